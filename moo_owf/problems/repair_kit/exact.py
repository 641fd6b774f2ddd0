"""The best kit for the tactical model: kits are taken in the order of their bounds until none can win."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from moo_owf.problems.repair_kit.cost_tables import CostTables, tables_fit
from moo_owf.problems.repair_kit.costs import THOROUGH_STEPS, tolerance
from moo_owf.problems.repair_kit.many_parts import search_and_bound
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.search.control import Stopped
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings

_FIRST_BATCH, _LARGEST_BATCH = 100, 20_000


def exact(problem: RepairKitProblem, settings: ExactSettings) -> Outcome:
    problem.require_tactical("exact")
    if not tables_fit(problem.vessel, problem.trips):
        return search_and_bound(problem)
    search = _BestFirst(problem)
    with suppress(Stopped):
        search.run()
    bound = min(search.bound, search.unsettled_bound, search.best_cost)
    proven = math.isfinite(search.best_cost) and bool(bound >= search.best_cost - tolerance(search.best_cost))
    return Outcome([problem.decode(search.best_kit)], search.best_cost if proven else max(bound, 0.0), proven)


class _BestFirst:
    def __init__(self, problem: RepairKitProblem) -> None:
        self.problem, self.costs = problem, problem.costs
        self.best_kit, self.best_cost = problem.moves.likely_kit(), math.inf
        self.bound = 0.0  # on the kits not yet tried
        self.unsettled_bound = math.inf  # on those whose MILPs ran out of nodes
        self._lifted: set[tuple[int, bytes]] = set()

    def run(self) -> None:
        problem = self.problem
        problem.control.progress("cost tables", 0, 1)
        self.tables = CostTables(problem.vessel, problem.trips, problem.workers, problem.control)
        for bound, kit in self._kits_by_bound():
            self.bound = bound
            if not self._can_win(bound):
                return
            if problem.control.should_stop() and math.isfinite(self.best_cost):
                return
            problem.control.progress("closing the gap", self.bound, min(self.best_cost, 2 * self.bound + 1))
            self._try(kit)
        self.bound = math.inf

    def _can_win(self, bound: float) -> bool:
        return bool(bound + tolerance(bound) < self.best_cost)

    def _kits_by_bound(self) -> Iterator[tuple[float, np.ndarray]]:
        """In batches, each from the tables as lifted until then."""
        tried, batch = np.empty(0, np.int64), _FIRST_BATCH
        while True:
            bounds = self.tables.all_kits().ravel()
            bounds[tried] = np.inf
            places = _smallest(bounds, batch)
            bounds = bounds[places]
            for place, bound in zip(places, bounds, strict=True):
                yield float(bound), np.array(np.unravel_index(place, self.tables.shape), np.int64)
            if len(places) < batch:
                return
            tried, batch = np.r_[tried, places], min(4 * batch, _LARGEST_BATCH)

    def _try(self, kit: np.ndarray) -> None:
        self.problem.evaluations += 1
        from_tables = self.tables.by_trip(kit)
        if not self._can_win(from_tables.mean()):
            return
        bracket = self.costs.bracket(kit, THOROUGH_STEPS)
        self.problem.simulations += len(from_tables)
        try:
            for trip in bracket.open_trips():
                if not self._can_win(np.maximum(bracket.lower, from_tables).mean()):
                    return
                self.costs.settle(bracket, trip, kit, timed=True)
                self._lift(trip, np.minimum(kit, self.costs.trips.demand[trip]))
                if self.problem.vessel.limits_jobs:
                    # Delay that the job limit causes with every part on board holds for all kits.
                    self._lift(trip, self.costs.trips.demand[trip])
        finally:
            if bracket.upper.mean() < self.best_cost:
                self.best_kit, self.best_cost = kit, float(bracket.upper.mean())
        self.unsettled_bound = min(self.unsettled_bound, float(np.maximum(bracket.lower, from_tables).mean()))

    def _lift(self, trip: int, kit: np.ndarray) -> None:
        if (trip, kit.tobytes()) not in self._lifted:
            self._lifted.add((trip, kit.tobytes()))
            self.tables.lift(trip, kit, self.costs.without_hold(trip, kit, timed=True).lower)


def _smallest(values: np.ndarray, count: int) -> np.ndarray:
    """The places of up to `count` smallest finite values, in order."""
    finite = values[np.isfinite(values)]
    count = min(count, len(finite))
    if not count:
        return np.empty(0, np.int64)
    finite.partition(count - 1)
    largest = finite[count - 1]
    del finite
    places = np.r_[np.flatnonzero(values < largest), np.flatnonzero(values == largest)[:count]]
    return places[np.argsort(values[places], kind="stable")[:count]]
