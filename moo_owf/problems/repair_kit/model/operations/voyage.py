"""The operational check: a trip is sailed window by window, each planned by the routing MILP."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.problems.repair_kit.model.arrays import Trips, vessel_of
from moo_owf.problems.repair_kit.model.decomposition import improve
from moo_owf.problems.repair_kit.model.instance import RepairKitInstance
from moo_owf.problems.repair_kit.model.operations.window import DayPlan, Site, Situation, Task, WindowModel
from moo_owf.problems.repair_kit.model.settings import FixAndOptimizeSettings

OPERATIONAL_TERMS = ("holding", "resupply", "downtime", "travel")
_GRID_METRES = 150
_MOST_TURBINES_A_WINDOW = 40
_MOST_NODES = 200
_HARD_GAP = 0.1  # from which the paper turns to fix-and-optimise


class Stop(NamedTuple):
    """A call at a turbine, and the parts replaced there."""

    day: int
    turbine: int
    parts: list[int]


@dataclass
class Voyage:
    """The log of one sailed trip. `hard_windows` counts those that needed fix-and-optimise."""

    costs: dict[str, float] = field(default_factory=lambda: dict.fromkeys(OPERATIONAL_TERMS, 0.0))
    flights: int = 0
    units_flown: int = 0
    hard_windows: int = 0
    route: list[Stop] = field(default_factory=list)


def site_of(instance: RepairKitInstance) -> Site:
    """The turbines' positions and the vessel's pace. Without coordinates, turbines stand on a square grid."""
    side, operations = math.ceil(math.sqrt(instance.turbines)), instance.operations
    grid = _GRID_METRES * np.column_stack(np.divmod(np.arange(instance.turbines), side)[::-1])
    return Site(
        coordinates=np.array(grid if instance.coordinates is None else instance.coordinates, dtype=float),
        service_days=np.array([part.service_days for part in instance.parts], dtype=float),
        metres_a_day=operations.speed * 86_400,
        docking_days=operations.docking_minutes / 1_440,
        travel_cost=operations.travel_cost,
    )


def spread_sample(trips: Trips, count: int, rng: np.random.Generator) -> np.ndarray:
    """Trips at even steps from the quietest to the busiest, so that a few stand for all."""
    count = min(count, trips.total)
    order = np.lexsort((rng.random(trips.total), trips.demand.sum(axis=1)))
    return order[((np.arange(count) + rng.random(count)) / max(count, 1) * trips.total).astype(int)]


class VoyageSimulator:
    """Sails trips on a rolling horizon, carrying stock, position and flights from one window to the next."""

    def __init__(self, instance: RepairKitInstance, control: Control) -> None:
        self.operations, self.site, self.control = instance.operations, site_of(instance), control
        self.vessel = vessel_of(instance)._replace(days=self.operations.days or instance.days)
        lead_days = self.vessel.lead_days if self.vessel.lead_days < self.vessel.days else 0
        self.look_ahead = lead_days if self.operations.look_ahead_days is None else self.operations.look_ahead_days

    def sail(self, kit: np.ndarray, failures: np.ndarray) -> Voyage:
        """Raises `Stopped` when time is up."""
        vessel, tasks, stock = self.vessel, _tasks_of(failures, self.vessel.days), kit.copy()
        # The paper lets the vessel start anywhere.
        voyage = Voyage(route=[Stop(1, tasks[0].turbine if tasks else 0, [])])
        arriving = np.zeros((vessel.days + 1, len(kit)), np.int64)
        for first in range(1, vessel.days + 1, self.operations.window_days):
            days = range(first, min(first + self.operations.window_days, vessel.days + 1))
            horizon = min(days[-1] + self.look_ahead, vessel.days)
            now = Situation(days, horizon, voyage.route[-1].turbine, stock, arriving, tasks)
            for day, plan in zip(days, self._plan(now._replace(tasks=self._in_reach(now)), voyage), strict=True):
                if plan.ordered.any():
                    arriving[day + vessel.lead_days] += plan.ordered
                    voyage.flights += 1
                    voyage.units_flown += int(plan.ordered.sum())
                stock += arriving[day] - plan.turned_back
                for task in plan.done:
                    tasks.remove(task)
                    stock[task.part] -= 1
                self._log(voyage, day, plan, stock, len({task.turbine for task in tasks if task.due <= day}))
        voyage.costs["resupply"] = voyage.flights * vessel.flight_cost
        return voyage

    def _in_reach(self, now: Situation) -> list[Task]:
        """The tasks in view, less those of turbines that lack a part for good; the longest waits first."""
        vessel = self.vessel
        can_fly = now.days[0] + vessel.lead_days <= now.horizon
        available = (now.stock + now.arriving[now.days[0] :].sum(axis=0) > 0) | (
            can_fly & (vessel.volume <= vessel.flight_volume)
        )
        in_view = [task for task in now.tasks if task.due <= now.horizon]
        lost_on: dict[int, int] = {}
        for task in in_view:
            if not available[task.part]:
                lost_on.setdefault(task.turbine, max(task.due, now.days[0]))
        in_view = [task for task in in_view if lost_on.get(task.turbine) != now.days[0]]
        reachable = [task.turbine for task in in_view if task.due < lost_on.get(task.turbine, math.inf)]
        turbines = set(list(dict.fromkeys(reachable))[:_MOST_TURBINES_A_WINDOW])
        return [task for task in in_view if task.turbine in turbines]

    def _plan(self, now: Situation, voyage: Voyage) -> list[DayPlan]:
        wanted = np.bincount([task.part for task in now.tasks], minlength=len(now.stock))
        is_quiet = all(task.due > now.days[-1] for task in now.tasks) and (wanted <= now.stock).all()
        if is_quiet and not now.arriving[now.days[0] :].any():
            return [DayPlan([now.position], [], 0 * wanted, 0 * wanted) for _ in now.days]
        control, seconds = self.control, self.operations.window_seconds
        model = WindowModel(self.vessel, self.site, now)
        self._check_time()
        answer = model.milp.solve(control, min(seconds, control.seconds_left() + 0.05), _MOST_NODES)
        self._check_time()
        if answer.values is None or answer.cost - answer.bound > _HARD_GAP * answer.cost:
            voyage.hard_windows += 1
            settings = FixAndOptimizeSettings(
                time_limit=2 * seconds,
                decompositions=("period", "turbine"),
                patience=10,
                subproblem_seconds=seconds / 4,
            )
            # Seeded by the day and not by the run, so that a voyage depends on its kit and failures alone.
            answer, _ = improve(model.milp, answer, settings, control, np.random.default_rng(now.days[0]))
            self._check_time()
        assert answer.values is not None, "doing nothing is always feasible"
        return model.plans(answer.values)

    def _check_time(self) -> None:
        if self.control.should_stop():
            raise Stopped

    def _log(self, voyage: Voyage, day: int, plan: DayPlan, stock: np.ndarray, down: int) -> None:
        site, costs = self.site, voyage.costs
        service = sum(site.service_days[task.part] for task in plan.done)
        costs["holding"] += float(stock @ self.vessel.holding)
        costs["downtime"] += self.vessel.downtime_cost * float(down + service)
        costs["travel"] += site.travel_cost * sum(map(site.metres, plan.stops, plan.stops[1:]))
        for index, turbine in enumerate(plan.stops):
            parts = [task.part for task in plan.done if task.turbine == turbine]
            if parts and (day, index) == (1, 0):
                voyage.route.clear()  # the start is this stop
            if index or parts:
                voyage.route.append(Stop(day, turbine, parts))


def _tasks_of(failures: np.ndarray, days: int) -> list[Task]:
    """In order of day. A part's second failure on a turbine cannot be forestalled before its first."""
    tasks = []
    last_due: dict[tuple[int, int], int] = {}
    for day, turbine, part in failures[failures[:, 0] <= days].tolist():
        tasks.append(Task(day, turbine, part, min(day, last_due.get((turbine, part), 0) + 1)))
        last_due[turbine, part] = day
    return tasks
