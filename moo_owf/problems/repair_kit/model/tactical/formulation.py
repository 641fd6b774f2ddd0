"""The tactical model as a MILP: equations (1)-(9) of Neves-Moreira et al., with three corrections.

The kit itself must fit in the hold, nothing lands before the lead time has passed, and a part is only used
on a failure. Only failing turbines get columns, and those that fail once can be pooled by part.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from moo_owf.problems.repair_kit.model.arrays import KitVessel, Trips
from moo_owf.problems.repair_kit.model.milp import FREE, NONE, Milp, Tags

_Terms = list[tuple[int, float]]


def useful_units(vessel: KitVessel, trips: Trips) -> np.ndarray:
    """The most of each part that fits in the hold and that some trip needs."""
    return np.minimum(trips.demand.max(axis=0), vessel.most_units(vessel.hold))


def column_estimate(vessel: KitVessel, trips: Trips, pooled: bool) -> int:
    """About how many columns the model over all trips has."""
    explicit = ((trips.following >= 0) | (trips.first != np.arange(len(trips.day)))) if pooled else slice(None)
    return int(3 * vessel.days * np.count_nonzero(trips.demand) + 3 * (vessel.days + 1 - trips.day[explicit]).sum())


class TacticalModel:
    """Minimises the sum of the chosen trips' costs, over all kits or for a given one."""

    def __init__(
        self, vessel: KitVessel, trips: Trips, chosen: Sequence[int], kit: np.ndarray | None = None, pooled: bool = True
    ) -> None:
        self.vessel, self.milp, self._pooled = vessel, Milp(), pooled
        self._least = np.zeros(len(vessel.volume), int) if kit is None else kit
        most = useful_units(vessel, trips) if kit is None else kit
        # A trip without a failure of the part holds it throughout, and needs no columns for that.
        idle = (trips.demand[list(chosen)] == 0).sum(axis=0) * vessel.days * vessel.holding
        self.kit = [
            self.milp.column(cost, up, True, lower=low) for cost, up, low in zip(idle, most, self._least, strict=True)
        ]
        self._flights: list[int] = []
        self._down: list[int] = []
        self._holding = dict(zip(self.kit, idle, strict=True))  # by column
        self._cargo: list[_Terms] = []  # the volume on board at the start, and on each evening that can raise it
        self._limit_hold(list(zip(self.kit, vessel.volume, strict=True)))
        for trip in chosen:
            self._add_trip(trip, trips.failures(trip).tolist(), trips.demand[trip])

    def ignore_holding(self) -> None:
        for column in self._holding:
            self.milp.costs[column] = 0

    def confine_penalty(self, least: float, most: float) -> None:
        """Tell the solver a range that the cost of flights and downtime is known to lie in."""
        if scale := max(self.vessel.flight_cost, self.vessel.downtime_cost):
            terms = [(column, self.milp.costs[column] / scale) for column in self._flights + self._down]
            self.milp.row(terms, least / scale - 1e-9, most / scale + 1e-9)

    def kit_in(self, values: np.ndarray) -> np.ndarray:
        return np.rint(values[self.kit]).astype(np.int64)

    def totals(self, values: np.ndarray) -> np.ndarray:
        """Holding cost, flights and turbine-days down."""
        holding = np.rint(values[list(self._holding)]) @ list(self._holding.values())
        return np.array([holding, np.rint(values[self._flights]).sum(), np.rint(values[self._down]).sum()])

    def peak_volume(self, values: np.ndarray) -> float:
        return max(sum(values[column] * volume for column, volume in terms) for terms in self._cargo)

    def _limit_hold(self, terms: _Terms) -> None:
        self._cargo.append(terms)
        if np.isfinite(self.vessel.hold):
            self.milp.row(terms, most=self.vessel.hold)

    def _add_trip(self, trip: int, failures: list[list[int]], demand: np.ndarray) -> None:
        vessel, milp = self.vessel, self.milp
        self._used: dict[tuple[int, int], _Terms] = defaultdict(list)  # by day and part
        self._jobs: dict[int, _Terms] = defaultdict(list)
        limited = len({turbine for _, turbine, _ in failures}) > vessel.jobs
        # Without a job limit, a part that cannot run short is fitted at once and keeps no turbine down.
        tangles = (demand > self._least) | limited
        counts = Counter(turbine for _, turbine, part in failures if tangles[part])
        pools: dict[tuple[int, int], list[int]] = defaultdict(list)
        several: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for day, turbine, part in failures:
            if tangles[part] and counts[turbine] > 1:
                several[turbine][part].append(day)
            else:
                pools[part, NONE if self._pooled else turbine].append(day)
        for (part, turbine), days in pools.items():
            for day, used, backlog, _ in self._add_backlog(trip, turbine, part, days, vessel.downtime_cost):
                self._down.append(backlog)
                self._jobs[day].append((used, 1))
        for turbine, parts in several.items():
            self._add_turbine(trip, turbine, parts, limited)
        if limited:
            for terms in self._jobs.values():
                milp.row(terms, most=vessel.jobs)
        self._add_stock(trip, demand)

    def _add_backlog(
        self, trip: int, turbine: int, part: int, days: list[int], cost: float
    ) -> list[tuple[int, int, int, int]]:
        """For each day from the first failure: the day, the columns of parts used and owed, and failures so far."""
        milp, arrivals = self.milp, Counter(days)
        found, so_far = [], 0
        owed: _Terms = []
        for day in range(days[0], self.vessel.days + 1):
            so_far += arrivals[day]
            used, backlog = milp.column(0, so_far, True, Tags(day, turbine, trip)), milp.column(cost, so_far)
            milp.row([(backlog, 1), (used, 1), *owed], arrivals[day], arrivals[day])
            self._used[day, part].append((used, 1))
            found.append((day, used, backlog, so_far))
            owed = [(backlog, -1.0)]
        return found

    def _add_turbine(self, trip: int, turbine: int, parts: dict[int, list[int]], limited: bool) -> None:
        """A turbine with several failures counts once a day, both as down and as a job."""
        milp = self.milp
        days = range(min(each[0] for each in parts.values()), self.vessel.days + 1)
        down = {day: milp.binary(self.vessel.downtime_cost, Tags(FREE, turbine, trip)) for day in days}
        self._down += down.values()
        job = {day: milp.binary(0, Tags(day, turbine, trip)) for day in days if limited}
        for day, column in job.items():
            self._jobs[day].append((column, 1))
        for part, failed_on in parts.items():
            for day, used, backlog, so_far in self._add_backlog(trip, turbine, part, failed_on, 0):
                milp.row([(backlog, 1), (down[day], -so_far)], most=0)
                if limited:
                    milp.row([(used, 1), (job[day], -so_far)], most=0)

    def _add_stock(self, trip: int, demand: np.ndarray) -> None:
        vessel, milp = self.vessel, self.milp
        per_flight = np.minimum(demand - self._least, vessel.most_units(vessel.flight_volume))
        stock, flown_parts = list(self.kit), np.flatnonzero(per_flight > 0).tolist()
        for day in range(1, vessel.days + 1):
            landed: dict[int, int] = {}
            if flown_parts and day in vessel.landing_days:
                tags = Tags(day, NONE, trip)
                flight = milp.binary(vessel.flight_cost, tags)
                self._flights.append(flight)
                landed = {part: milp.column(0, per_flight[part], True, tags) for part in flown_parts}
                load = [(column, vessel.volume[part]) for part, column in landed.items()]
                milp.row([*load, (flight, -vessel.flight_volume)], most=0)
                for part, column in landed.items():
                    milp.row([(column, 1), (flight, -per_flight[part])], most=0)
            for part in np.flatnonzero(demand).tolist():
                drawn = [*self._used[day, part], (stock[part], -1)]
                stock[part] = milp.column(vessel.holding[part])
                self._holding[stock[part]] = vessel.holding[part]
                if part in landed:
                    milp.row(drawn, most=0)
                    drawn = [*drawn, (landed[part], -1)]
                milp.row([(stock[part], 1), *drawn], 0, 0)
            if landed:
                self._limit_hold(list(zip(stock, vessel.volume, strict=True)))
