"""The best kit for the tactical model: kits are taken in the order of their bounds until none can win."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.problems.repair_kit.model.milp import is_proven, tolerance
from moo_owf.problems.repair_kit.model.tactical.costs import THOROUGH_STEPS, TripCosts
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.problems.repair_kit.solvers.cost_tables import CostTables, smallest, tables_fit
from moo_owf.problems.repair_kit.solvers.many_parts import search_and_bound
from moo_owf.problems.repair_kit.solvers.rule_search import search_under_rule
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings

_FIRST_BATCH, _LARGEST_BATCH = 100, 20_000
_JOB_LIMIT_SHARE = 0.3  # of the time left


def exact(problem: RepairKitProblem, settings: ExactSettings) -> Outcome:
    """Find the kit with the least mean tactical cost over the scenarios.

    `CostTables` gives a lower bound L(n) for every kit n that fits. Kits are tried by rising L, and each is either
    ruled out by a tighter bound or costed in full. So at any moment the optimum is at least the smaller of L for the
    next kit and the bounds of the kits tried. The best kit is proven once that meets its cost. More units than any
    trip needs only add holding, so such kits are left out.

    Returns
    -------
    The best kit and the lower bound. After a stop it is proven only if the two have met.
    For the objective `rule_cost`, which has no exact method, it is the outcome of `search_under_rule`.
    """
    if problem.with_rule:
        return search_under_rule(problem)
    if not tables_fit(problem.vessel, problem.trips):
        return search_and_bound(problem)
    search = _BestFirst(problem)
    with suppress(Stopped):
        search.run()
    bound = min(search.bound, search.tried_bound, search.best_cost)
    if is_proven(bound, search.best_cost):
        return problem.proven(search.best_kit, search.best_cost)
    return Outcome([problem.decode(search.best_kit)], max(bound, 0.0))


class _BestFirst:
    def __init__(self, problem: RepairKitProblem) -> None:
        self.problem, self.costs = problem, problem.costs
        self.best_kit, self.best_cost = problem.moves.likely_kit(), math.inf
        self.bound = 0.0  # on the kits not yet tried
        self.tried_bound = math.inf
        self._order_is_stale = False

    def run(self) -> None:
        problem, control = self.problem, self.problem.control
        control.progress("cost tables", 0, 1)
        self.tables = CostTables(problem.vessel, problem.trips, problem.workers, control)
        if problem.vessel.limits_jobs:
            self._lift_for_job_limit()
        for bound, kit in self._kits_by_bound():
            self.bound = bound
            if not self._can_win(bound) or (control.should_stop() and math.isfinite(self.best_cost)):
                return
            control.progress("closing the gap", bound, min(self.best_cost, 2 * bound + 1))
            self._try(kit)
        self.bound = math.inf

    def _can_win(self, bound: float) -> bool:
        return bool(bound + tolerance(bound) < self.best_cost)

    def _lift_for_job_limit(self) -> None:
        """The downtime that is left with every part on board holds for all kits."""
        trips, control = self.problem.trips, self.problem.control
        bracket = TripCosts(self.problem.vessel.with_hold(math.inf), trips, control).bracket(trips.demand.max(axis=0))
        with control.at_most_share(_JOB_LIMIT_SHARE):
            for trip in bracket.open_trips():
                if not control.should_stop():
                    self._lift(trip, trips.demand[trip])

    def _kits_by_bound(self) -> Iterator[tuple[float, np.ndarray]]:
        """In batches, each from the tables as lifted until then."""
        tried: list[int] = []
        batch = _FIRST_BATCH
        while True:
            self._order_is_stale = False
            bounds = self.tables.all_kits().ravel()
            bounds[tried] = np.inf
            indices = smallest(bounds, batch)
            bounds = bounds[indices]
            if not len(indices):
                return
            for index, bound in zip(indices.tolist(), bounds.tolist(), strict=True):
                tried.append(index)
                yield bound, np.array(np.unravel_index(index, self.tables.shape), np.int64)
                if self._order_is_stale:
                    break
            else:
                batch = min(4 * batch, _LARGEST_BATCH)

    def _try(self, kit: np.ndarray) -> None:
        """Bounds of rising price are tried in turn, and only a kit that passes them all is settled."""
        self.problem.evaluations += 1
        control, from_tables = self.problem.control, self.tables.by_trip(kit)
        if not self._can_win(from_tables.mean()):
            return
        bracket = self.costs.bracket(kit, THOROUGH_STEPS)
        self.problem.simulations += len(bracket.lower)

        def bound() -> float:
            return float(np.maximum(bracket.lower, from_tables).mean())

        for trip in bracket.open_trips():
            if self._can_win(bound()) and not control.should_stop():
                # Under a job limit kits take long enough for a new order to pay.
                self._order_is_stale |= self._lift(trip, kit) and self.problem.vessel.limits_jobs
                from_tables = self.tables.by_trip(kit)
        for trip in bracket.open_trips():
            if self._can_win(bound()):
                self.costs.settle(bracket, trip, kit)
        if bracket.upper.mean() < self.best_cost:
            self.best_kit, self.best_cost = kit, float(bracket.upper.mean())
        self.tried_bound = min(self.tried_bound, bound())

    def _lift(self, trip: int, kit: np.ndarray) -> bool:
        return self.tables.lift(trip, kit, self.costs.least_penalty(trip, kit))
