"""Plays decisions on lifetimes of a farm, spread over the workers."""

from collections.abc import Sequence

import numpy as np

from moo_owf.core.control import Control
from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.problems.logistics.model import arrays
from moo_owf.problems.logistics.model.arrays import World
from moo_owf.problems.logistics.model.clock import HOUR
from moo_owf.problems.logistics.model.decision import Decision
from moo_owf.problems.logistics.model.feasibility import feasibility_fault
from moo_owf.problems.logistics.model.instance import LogisticsInstance
from moo_owf.problems.logistics.model.kernels.lifetime import simulate
from moo_owf.problems.logistics.model.limits import MAX_LOGGED_EVENTS
from moo_owf.problems.logistics.model.preparation import empty_world
from moo_owf.problems.logistics.model.results import EventLog, Lifetimes
from moo_owf.problems.logistics.model.schedule import with_decision
from moo_owf.problems.logistics.model.windows import climate_of, hourly_weather
from moo_owf.search.workers import Workers

_CHANGING = ("farm", "assets", "slots", "modes", "steps", "vessels", "trees", "days")
_TOTALS = ("farm", "modes", "vessels")
# Work is counted in jobs and days. A block is about a tenth of a second, and a joblib call costs a tenth of that.
_WORK_PER_BLOCK = 500_000
_WORK_WORTH_SPREADING = 200_000


class Simulator:
    """The simulator of one farm. Its windows are worked out once, so keep it for all the decisions to be played.

    A lifetime's random numbers follow from the seed and its own number alone. So all decisions meet the same lives
    and weather, and no figure depends on the workers or on how the lifetimes are divided. Threads may share it.

    Parameters
    ----------
    instance
        The farm. For the other dispatch preset, make another simulator of `instance.under(preset)`.
    workers
        By default, all runs in the caller's thread.
    control
        If its user asks to stop, a run raises Stopped before its next lifetime.
    """

    def __init__(
        self, instance: LogisticsInstance, workers: Workers | None = None, control: Control | None = None
    ) -> None:
        self.instance = instance
        self.workers = workers or Workers()
        self.control = control or Control()
        self._climate = climate_of(instance)
        self._empty = empty_world(instance, self._climate)
        self._work_per_lifetime = instance.jobs_per_lifetime + instance.days + len(self._empty.slots)

    @property
    def wave(self) -> np.ndarray:
        """The wave height in m for each hour of the weather's whole years. Lifetime r starts in year r modulo those."""
        return hourly_weather(self.instance.weather)[1]

    def fault(self, decision: Decision) -> str | None:
        """Why `decision` cannot be played, or None. The other methods raise it as an InputError."""
        return feasibility_fault(self.instance, decision, self._climate)

    def run(self, decision: Decision, seed: int, lifetimes: range) -> Lifetimes:
        """The totals of one decision in each of `lifetimes`. Fresh lifetimes have other numbers or another seed."""
        return self.run_many([decision], seed, lifetimes)[0]

    def run_many(self, decisions: Sequence[Decision], seed: int, lifetimes: range) -> list[Lifetimes]:
        """As `run`, for several decisions on the same lifetimes, all checked before any is played."""
        if not lifetimes:
            raise InputError(f"lifetimes={lifetimes} is empty; simulate at least one")
        for decision in decisions:
            self._require_feasible(decision)
        spread = self._work_per_lifetime * len(lifetimes) * len(decisions) > _WORK_WORTH_SPREADING
        workers = self.workers if spread else Workers()
        most = max(1, int(_WORK_PER_BLOCK / self._work_per_lifetime))
        sharing = workers if len(decisions) < 4 * workers.count else Workers()
        blocks = [lifetimes[block.start : block.stop] for block in sharing.split(len(lifetimes), most)]
        tasks = [(decision, block) for decision in decisions for block in blocks]
        parts = workers.map(lambda task: self._play(task[0], seed, task[1]), tasks)
        return [Lifetimes.joined(parts[first : first + len(blocks)]) for first in range(0, len(parts), len(blocks))]

    def events(self, decision: Decision, seed: int, lifetime: int) -> EventLog:
        """All that happens in one lifetime: the same one that `run` gives for this seed and number."""
        self._require_feasible(decision)
        start = with_decision(self.instance, self._empty, decision)
        start.farm["logging"] = True
        count = int(self._simulate(start, seed, range(lifetime, lifetime + 1))[0]["logged"][0, 0])
        if count > MAX_LOGGED_EVENTS:
            raise InputError(
                f"this lifetime has {count:,} events, past the limit of {MAX_LOGGED_EVENTS:,} for a log; "
                f"simulate fewer than years={self.instance.years:g}"
            )
        log = np.zeros(count, arrays.LOG_RECORD)
        self._simulate(start._replace(log=log), seed, range(lifetime, lifetime + 1))
        log = log[np.lexsort((log["mode"], log["asset"], log["event"], log["start"]))]
        return EventLog(self.instance, **{name: log[name].copy() for name in log.dtype.names or ()})

    def _require_feasible(self, decision: Decision) -> None:
        if fault := self.fault(decision):
            raise InputError(fault)

    def _simulate(self, start: World, seed: int, lifetimes: range) -> list[np.ndarray]:
        """The records of _TOTALS at the end of each lifetime."""
        world = start._replace(**{name: np.empty_like(getattr(start, name)) for name in _CHANGING})
        totals = [np.empty((len(lifetimes), len(getattr(start, name))), getattr(start, name).dtype) for name in _TOTALS]
        # NumPy copies records field by field, and bytes all at once.
        resets = [(_bytes(getattr(world, name)), _bytes(getattr(start, name))) for name in _CHANGING]
        saves = [(_bytes(total), _bytes(getattr(world, name))) for total, name in zip(totals, _TOTALS, strict=True)]
        world, key = world._replace(farm=world.farm[0]), np.uint64(seed % 2**64)
        for row, lifetime in enumerate(lifetimes):
            self.control.raise_if_stopped()
            for target, source in resets:
                target[:] = source
            simulate(world, key, lifetime, self._climate.offset(self.instance, lifetime))
            for target, source in saves:
                target[row] = source
        return totals

    def _play(self, decision: Decision, seed: int, lifetimes: range) -> Lifetimes:
        instance, energy = self.instance, self._climate.energy
        farms, modes, vessels = self._simulate(with_decision(instance, self._empty, decision), seed, lifetimes)
        farm, years = farms[:, 0], instance.days / DAYS_PER_YEAR
        first_hours = np.array([self._climate.offset(instance, lifetime) // HOUR for lifetime in lifetimes])
        potential = instance.turbines * (energy[first_hours + 24 * instance.days] - energy[first_hours])
        day_rates = vessels["days"] * [vessel.day_rate for vessel in instance.vessels]
        mobilisations = vessels["mobilisations"] * [vessel.mobilisation_cost for vessel in instance.vessels]
        costs = np.empty((len(lifetimes), 5))
        costs[:, :3] = np.transpose([each.sum(axis=1) for each in (day_rates, mobilisations, modes["material"])])
        costs[:, 3:] = decision.technicians * instance.technician_year_cost * years, instance.fixed_year_cost * years
        views = {
            "downtime_by_cause": farm["downtime_by_cause"],
            "downtime_by_month": farm["downtime_by_month"],
            "backlog_by_year": farm["backlog_by_year"][:, : -(-instance.days // DAYS_PER_YEAR)],
            "vessel_days": vessels["days"],
            "vessel_days_used": vessels["days_used"],
            **{name: vessels[name] for name in ("mobilisations", "charters", "visits")},
            **{name: modes[name] for name in ("due", "done", "missed", "replacements", "major_repairs", "material")},
            "downtime_by_mode": modes["downtime"],
            "backlog": modes["backlog"],
            "overdue": modes["overdue"],
        }
        return Lifetimes(
            instance,
            costs=costs,
            lost_energy=np.clip(farm["lost_energy"], 0, potential),  # against rounding in the running sum
            potential_energy=potential,
            vessel_costs=day_rates + mobilisations,
            **{name: view.copy() for name, view in views.items()},
        )


def _bytes(records: np.ndarray) -> np.ndarray:
    return records.view(np.uint8)
