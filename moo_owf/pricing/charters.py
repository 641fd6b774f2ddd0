"""What a failure costs when its vessel comes on request, so that repairs share a mobilisation and a charter.

The simulator plays the repairs that need the vessel, with failures at random at their mean rates over the farm's
remaining life. Its log gives each repair's times, and each charter is shared among the repairs by their visits in it.
"""

import contextlib
import math
from typing import Any, NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_OF_DAY
from moo_owf.farm.description import MAX_COMPONENTS, TURBINE, Component, Vessel
from moo_owf.farm.site import USUAL_YEARS, Farm, once_per_farm
from moo_owf.farm.work import Step, Work
from moo_owf.pricing.access import energy_sums, is_chartered, sum_until, trial_instance, windows_for
from moo_owf.pricing.demand import failures_per_year, without_stock
from moo_owf.pricing.waiting import describe, lost_amount
from moo_owf.simulation.clock import DAY, HOUR, YEAR, YEAR_HOURS, rounded
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.limits import MAX_SLOTS, MAX_YEARS
from moo_owf.simulation.results import EVENTS
from moo_owf.simulation.simulator import Simulator

_FAILURES, _FAILURES_OF_A_ROW = 12_000, 500  # that a trial aims at
_MOST_FAILURES, _MOST_YEARS = 60_000, 25_000
_MOST_ASSETS = MAX_SLOTS // MAX_COMPONENTS  # more would hardly change how often a failure meets a stopped one
_SLIGHT_LOAD = 0.01  # the share of all time that the work of a rare row may take once its rate is raised
_REPAIR, _VISIT, _CHARTER = map(EVENTS.index, ("repair", "visit", "charter"))


class PlayedRepair(NamedTuple):
    """The means for one failure, for each of the 365 days of the year on which it may happen."""

    duration_days: np.ndarray
    downtime_days: np.ndarray
    lost_mwh: np.ndarray
    charters: dict[str, np.ndarray]  # by vessel on request, shape (2, 365): its share of mobilisations and paid days


class _Mode(NamedTuple):
    """Rows whose repairs take the same course fail as one mode of a trial."""

    rate: float  # a year, in the whole farm
    asset: str
    assets: int
    works: tuple[Work, ...]


class _Log(NamedTuple):
    """A trial's lifetimes one after the other, in order of start. Minutes are those of the repeating weather."""

    event: np.ndarray
    start: np.ndarray
    end: np.ndarray
    asset: np.ndarray
    mode: np.ndarray
    vessel: np.ndarray
    finished: np.ndarray

    def where(self, chosen: np.ndarray) -> "_Log":
        return _Log(*(column[chosen] for column in self))


@once_per_farm
def played_repair(farm: Farm, work: Work) -> PlayedRepair | None:
    """How a row's repair goes among the farm's others. None unless it needs a vessel on request.

    A row that would fail too seldom in the trial gets one of its own. There it fails more often, though still too
    seldom to change what the other repairs do, or to meet itself.
    """
    modes = [] if work.is_planned else _modes_sharing(farm, work)
    index = next((index for index, mode in enumerate(modes) if work in mode.works), None)
    if index is None:
        return None
    total = sum(mode.rate for mode in modes)
    years = min(_FAILURES / total, _MOST_YEARS)
    if modes[index].rate * years < _FAILURES_OF_A_ROW:
        slight = min(_FAILURES_OF_A_ROW / years, _SLIGHT_LOAD * YEAR_HOURS / max(work.hours, 1))
        # At a higher rate, a stock would run out more often.
        modes[index] = modes[index]._replace(rate=max(modes[index].rate, slight), works=(without_stock(farm, work),))
        years = min(_FAILURES_OF_A_ROW / modes[index].rate, _MOST_FAILURES / total, _MOST_YEARS)
    instance, log = _play(farm, (tuple(modes), years))
    return _means(farm, work, instance, log, index)


def _chartered(work: Work) -> list[Vessel]:
    return list(dict.fromkeys(step.vessel for step in work.steps if is_chartered(step.vessel)))


def _modes_sharing(farm: Farm, work: Work) -> list[_Mode]:
    """The repairs that compete with `work` for a vessel on request, directly or through each other.

    Their order decides their random numbers, so it follows neither their names nor their order in the file.
    """
    vessels = set(_chartered(work))
    if not vessels:
        return []
    _ = farm.turbines  # how many there are decides how much is shared
    rows: list[tuple[Component, Work]] = []
    for component in farm.description.components:
        # A row that lacks a key is refused by the problems that cover it, and must not stop the others.
        with contextlib.suppress(InputError):
            repair = farm.work(component, "corrective")
            if _chartered(repair) and not component.kit_only and farm.life(component):
                for step in repair.steps:
                    windows_for(farm, step, describe(repair))
                rows.append((component, repair))
    for _ in rows:
        vessels.update(*(_chartered(repair) for _, repair in rows if vessels.intersection(_chartered(repair))))
    alike: dict[str, list[tuple[Component, Work]]] = {}
    for component, repair in rows:
        if vessels.intersection(_chartered(repair)):
            shelf = component.name if repair.stock else None
            alike.setdefault(repr((component.asset, shelf, _mode_fields(repair))), []).append((component, repair))
    modes = []
    for group in alike.values():
        first, rate = group[0][0], math.fsum(failures_per_year(farm, component) for component, _ in group)
        assets = min(len(farm.ages_days[first.name]), _MOST_ASSETS)
        modes.append(_Mode(max(rate, 1e-12), first.asset, assets, tuple(repair for _, repair in group)))
    return sorted(modes, key=lambda mode: (-mode.rate, mode.works[0].hours, repr(_mode_fields(mode.works[0]))))


def _mode_fields(work: Work) -> dict[str, Any]:
    repair = {"steps": [*map(_step_fields, work.steps)], "stops": work.stops}
    return {"output": 1 - work.lost_share, "stock": work.stock, "repair": repair}


def _step_fields(step: Step) -> dict[str, Any]:
    vessel = step.vessel
    return {
        "hours": step.hours,
        "unbroken": step.unbroken,
        "in_port": step.in_port,
        "lead_days": max(step.lead_days, _notice(vessel)),
        "technicians": min(math.ceil(step.technicians), vessel.seats or 0),
        "vessels": vessel.name,
    }


def _notice(vessel: Vessel) -> int:
    """The simulator hires no vessel job by job, so a step waits for such a one as it would for a part."""
    return rounded(vessel.mobilisation_days) if vessel.is_called and not is_chartered(vessel) else 0


@once_per_farm
def _play(farm: Farm, trial: tuple[tuple[_Mode, ...], float]) -> tuple[LogisticsInstance, _Log]:
    """Simulate some modes for about so many years in all."""
    modes, years = trial
    lifetimes = math.ceil(years / MAX_YEARS)
    least = 2 + 2 * max(mode.works[0].lead_days for mode in modes) / DAYS_PER_YEAR  # so that repairs get done
    instance = _instance(farm, modes, min(math.ceil(max(years / lifetimes, least)), MAX_YEARS))
    simulator, decision, logs = Simulator(instance), current_decision(instance), []
    for lifetime in range(lifetimes):
        events = simulator.events(decision, 0, lifetime)
        log = _Log(*(getattr(events, name) for name in _Log._fields))
        # Each lifetime begins one year later in the weather. Whole rounds of it keep them apart.
        offset = lifetime * (MAX_YEARS * instance.weather.years + 1) * YEAR
        logs.append(log._replace(start=log.start + offset, end=log.end + offset))
    joined = _Log(*map(np.concatenate, zip(*logs, strict=True)))
    return instance, joined.where(np.isin(joined.event, (_REPAIR, _VISIT, _CHARTER)))


def _instance(farm: Farm, modes: tuple[_Mode, ...], years: int) -> LogisticsInstance:
    # A trigger that is never met leaves a turbine standing for the rest of the farm's life, and no longer.
    life_days = rounded(min(farm.description.remaining_years or USUAL_YEARS, MAX_YEARS / 2) * DAYS_PER_YEAR)
    vessels = [
        each if each.trigger_days is not None else each.model_copy(update={"trigger_days": life_days})
        for each in dict.fromkeys(step.vessel for mode in modes for step in mode.works[0].steps)
    ]

    def as_played(work: Work) -> Work:
        """No stock may shorten the wait for a vessel."""
        return without_stock(farm, work) if any(_notice(step.vessel) for step in work.steps) else work

    assets = {mode.asset: mode.assets for mode in modes}
    turbines = assets.pop(TURBINE, 1)
    kinds = [kind for kind, count in assets.items() for _ in range(count)]
    failures = [
        {"name": each.works[0].name, "asset": each.asset, "failures_per_year": min(each.rate / each.assets, 10_000)}
        | _mode_fields(as_played(each.works[0]))
        for each in modes
    ]
    plant = [{"name": index, "kind": kind, "cuts": ()} for index, kind in enumerate(kinds)]
    return trial_instance(farm, vessels, years=years, turbines=turbines, plant=plant, failures=failures)


def _means(farm: Farm, work: Work, instance: LogisticsInstance, log: _Log, mode: int) -> PlayedRepair:
    repairs, visits = log.where((log.event == _REPAIR) & (log.mode == mode)), log.where(log.event == _VISIT)
    if not repairs.finished.any():
        vessel = _chartered(work)[0]
        raise InputError(
            f"{farm.path}: vessels.{vessel.name} never finishes {describe(work)} within "
            f"charter_days={vessel.charter_days}; give it more, or extension_days"
        )
    # An asset has one repair of a mode at a time, so a visit belongs to the last that opened there.
    is_own, span = visits.mode == mode, log.end.max() + 1
    keys = repairs.asset * span + repairs.start
    order = np.argsort(keys)
    owners = order[np.searchsorted(keys[order], (visits.asset * span + visits.start)[is_own], side="right") - 1]

    def by_repair(by_visit: np.ndarray) -> np.ndarray:
        return np.bincount(owners, by_visit[is_own], len(keys))

    def by_day(values: np.ndarray) -> np.ndarray:
        return _through_the_year(repairs.start[repairs.finished], values[repairs.finished])

    begun = repairs.end.copy()
    np.minimum.at(begun, owners, visits.start[is_own])
    minutes = (repairs.start, begun, repairs.end, visits.start, visits.end)
    energy = energy_sums(farm, any(step.vessel.has_limits for step in work.steps))
    downtime, lost = (
        lost_amount(work, end - opened, end - first, by_repair(leaves - boards))
        for opened, first, end, boards, leaves in (minutes, [sum_until(energy, HOUR, times) for times in minutes])
    )
    indices, charters = {vessel.name: index for index, vessel in enumerate(instance.vessels)}, {}
    for vessel in _chartered(work):
        shares = _charter_shares(log, visits, indices[vessel.name])
        charters[vessel.name] = np.array([by_day(by_repair(each)) for each in shares])
    return PlayedRepair(by_day((repairs.end - repairs.start) / DAY), by_day(downtime / DAY), by_day(lost), charters)


def _charter_shares(log: _Log, visits: _Log, vessel: int) -> np.ndarray:
    """The mobilisations and paid days of one class that each visit bears, by its length. Shape (2, visits)."""
    stays, is_own = log.where((log.event == _CHARTER) & (log.vessel == vessel)), visits.vessel == vessel
    stay = np.searchsorted(stays.start, visits.start[is_own], side="right") - 1
    # A vessel is paid past its charter for as long as its teams are out.
    ends = stays.end.copy()
    np.maximum.at(ends, stay, -(-visits.end[is_own] // DAY) * DAY)
    # A stay without a visit is borne by the next that has one.
    used, stay = np.unique(stay, return_inverse=True)
    calls, days = np.diff(used, prepend=-1), np.diff(np.cumsum(ends - stays.start)[used], prepend=0) / DAY
    minutes, shares = (visits.end - visits.start)[is_own], np.zeros((2, len(is_own)))
    shares[:, is_own] = np.array([calls, days])[:, stay] * minutes / np.bincount(stay, minutes)[stay]
    return shares


def _through_the_year(times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The mean of `values` in the month of each of the 365 days, with the noise of the sample filtered out.

    Each harmonic of the monthly means is shrunk by the share of its power that noise alone would give (Wiener's
    filter). So a large sample keeps all its seasons, and a small one only those that stand out.
    """
    month_of_day = np.array(MONTH_OF_DAY)
    months = month_of_day[times // DAY % DAYS_PER_YEAR]
    counts = np.bincount(months, minlength=12)
    if counts.min() < 2 or not values.any():
        return np.full(DAYS_PER_YEAR, values.mean())
    means = np.bincount(months, values) / counts
    noise = np.sum(np.bincount(months, (values - means[months]) ** 2) / counts / (counts - 1))
    harmonics = np.fft.rfft(means)
    harmonics[1:] *= 1 - noise / np.maximum(np.abs(harmonics[1:]) ** 2, max(noise, 1e-300))
    return np.maximum(np.fft.irfft(harmonics), 0)[month_of_day]
