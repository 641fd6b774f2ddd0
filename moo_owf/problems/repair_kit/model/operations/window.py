"""One window of the operational model as a MILP: equations (10)-(26) of Neves-Moreira et al.

Only the vessel's position and the turbines with a part that is due in the window are routed. Days past the
window have stock but no routes, so that a flight can be ordered in time for them.
"""

from collections import defaultdict
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from moo_owf.problems.repair_kit.model.arrays import KitVessel
from moo_owf.problems.repair_kit.model.milp import NONE, Milp, Tags

# A leg must take some time, or the rows that order the stops would allow a loop.
_SHORTEST_LEG_DAYS = 1e-4


class Site(NamedTuple):
    """Where the turbines stand, as [turbine, 2] in metres, and what sailing and service take."""

    coordinates: np.ndarray
    service_days: np.ndarray  # by part
    metres_a_day: float
    docking_days: float
    travel_cost: float

    def metres(self, origin: int, target: int) -> float:
        return float(np.hypot(*(self.coordinates[origin] - self.coordinates[target])))


class Task(NamedTuple):
    """A part that is due. The turbine is down from day `due` until it is replaced, which may be done earlier."""

    due: int
    turbine: int
    part: int
    earliest: int


class Situation(NamedTuple):
    """What the crew knows on the first morning of a window."""

    days: range  # of the window
    horizon: int  # the last day looked at
    position: int
    stock: np.ndarray
    arriving: np.ndarray  # by day and part
    tasks: list[Task]


class DayPlan(NamedTuple):
    """One day of a solved window. `ordered` and `turned_back` are units by part."""

    stops: list[int]  # from the morning's position on
    done: list[Task]
    ordered: np.ndarray
    turned_back: np.ndarray  # what lands but does not fit in the hold


class WindowModel:
    """Minimises holding, flights, downtime and travel over one window. Legs are ordered by arrival times."""

    def __init__(self, vessel: KitVessel, site: Site, now: Situation) -> None:
        self.vessel, self.site, self.now, self.milp = vessel, site, now, Milp()
        self._legs: dict[tuple[int, int, int], int] = {}
        self._done: dict[int, list[tuple[Task, int]]] = defaultdict(list)
        self._ordered: dict[tuple[int, int], int] = {}
        self._turned_back: dict[tuple[int, int], int] = {}
        self._add_tasks()
        self._add_routes()
        self._add_stock()

    def plans(self, values: np.ndarray) -> list[DayPlan]:
        plans, position, parts = [], self.now.position, range(len(self.now.stock))
        for day in self.now.days:
            legs = {origin: to for (when, origin, to), leg in self._legs.items() if when == day and values[leg]}
            stops = [position]
            while position in legs:
                position = legs.pop(position)
                stops.append(position)
            ordered, turned_back = (
                np.array([round(values[columns[day, part]]) if (day, part) in columns else 0 for part in parts])
                for columns in (self._ordered, self._turned_back)
            )
            plans.append(DayPlan(stops, [task for task, done in self._done[day] if values[done]], ordered, turned_back))
        return plans

    def _add_tasks(self) -> None:
        vessel, now, milp = self.vessel, self.now, self.milp
        down: dict[tuple[int, int], int] = {}
        for task in now.tasks:
            first = max(now.days[0], task.earliest) if task.due <= now.days[-1] else max(now.days.stop, task.earliest)
            service = vessel.downtime_cost * self.site.service_days[task.part]
            done = {day: milp.binary(service, Tags(day, task.turbine)) for day in range(first, now.horizon + 1)}
            milp.row([(column, 1) for column in done.values()], most=1)
            for day, column in done.items():
                self._done[day].append((task, column))
            for day in range(max(task.due, now.days[0]), now.horizon + 1):
                if (day, task.turbine) not in down:
                    # Left down at the horizon, a turbine is charged for the rest of the trip.
                    days = vessel.days - day + 1 if day == now.horizon else 1
                    down[day, task.turbine] = milp.column(days * vessel.downtime_cost, 1)
                so_far = [(column, 1) for when, column in done.items() if when <= day]
                milp.row([(down[day, task.turbine], 1), *so_far], least=1)

    def _add_routes(self) -> None:
        site, now, milp = self.site, self.now, self.milp
        stops = sorted({now.position, *(task.turbine for task in now.tasks if task.due <= now.days[-1])})
        morning = {stop: milp.column(lower=stop == now.position, upper=stop == now.position) for stop in stops}
        for day in now.days:
            evening, visit, arrival = ({stop: milp.column(upper=1) for stop in stops} for _ in range(3))
            legs = {
                pair: milp.binary(site.travel_cost * site.metres(*pair), Tags(day, pair[0]))
                for pair in permutations(stops, 2)
            }
            work: dict[int, list[tuple[int, float]]] = defaultdict(list)
            for task, done in self._done[day]:
                milp.row([(done, 1), (visit[task.turbine], -1)], most=0)
                work[task.turbine].append((done, site.service_days[task.part]))
            for stop in stops:
                others = [other for other in stops if other != stop]
                milp.row([*((legs[stop, other], 1) for other in others), (evening[stop], 1), (visit[stop], -1)], 0, 0)
                milp.row([*((legs[other, stop], 1) for other in others), (morning[stop], 1), (visit[stop], -1)], 0, 0)
                milp.row(work[stop], most=1)
            for (origin, target), leg in legs.items():
                sailing = max(site.metres(origin, target) / site.metres_a_day + site.docking_days, _SHORTEST_LEG_DAYS)
                slack = 1 + min(1, sum(days for _, days in work[origin]))
                timing = [(arrival[origin], 1), *work[origin], (leg, sailing + slack), (arrival[target], -1)]
                milp.row(timing, most=slack)
                self._legs[day, origin, target] = leg
            # Implied by the timing rows, but far stronger in the relaxation.
            for one, other in combinations(stops, 2):
                for stop in (one, other):
                    milp.row([(legs[one, other], 1), (legs[other, one], 1), (visit[stop], -1)], most=0)
            morning = evening

    def _add_stock(self) -> None:
        vessel, now, milp = self.vessel, self.now, self.milp
        stock = [milp.column(lower=units, upper=units) for units in now.stock]
        wanted = np.bincount([task.part for task in now.tasks], minlength=len(stock))
        per_flight = np.minimum(wanted, vessel.most_units(vessel.flight_volume))
        # Dearer than anything that the room could be used for.
        refusal = 1 + vessel.flight_cost + vessel.days * (vessel.downtime_cost + vessel.holding.max())
        for day in range(now.days[0], now.horizon + 1):
            if day in now.days and day + vessel.lead_days <= now.horizon and per_flight.any():
                self._add_flight(day, per_flight)
            for part, before in enumerate(stock):
                change = [(done, 1.0) for task, done in self._done[day] if task.part == part]
                if (day - vessel.lead_days, part) in self._ordered:
                    change.append((self._ordered[day - vessel.lead_days, part], -1))
                arriving = now.arriving[day, part]
                if arriving:
                    self._turned_back[day, part] = milp.column(refusal, arriving, True)
                    change.append((self._turned_back[day, part], 1))
                stock[part] = milp.column(vessel.holding[part])
                milp.row([(stock[part], 1), (before, -1), *change], arriving, arriving)
            milp.row(zip(stock, vessel.volume, strict=True), most=vessel.hold)

    def _add_flight(self, day: int, per_flight: np.ndarray) -> None:
        vessel, milp, tags = self.vessel, self.milp, Tags(day, NONE)
        flight, load = milp.binary(vessel.flight_cost, tags), []
        for part in np.flatnonzero(per_flight).tolist():
            units = self._ordered[day, part] = milp.column(0, per_flight[part], True, tags)
            milp.row([(units, 1), (flight, -per_flight[part])], most=0)
            load.append((units, vessel.volume[part]))
        milp.row([*load, (flight, -vessel.flight_volume)], most=0)
