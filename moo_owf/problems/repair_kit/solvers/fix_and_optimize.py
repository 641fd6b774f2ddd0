"""Algorithm 1 of Neves-Moreira et al.: start from nothing, free a few variables at random, solve, and keep any gain.

The paper frees the repairs and flights of a few days, turbines or scenarios. The fixed ones then hold on to every unit
that they use, so the kit can hardly trade one part for another. The decomposition `part` fixes most of the kit instead,
and frees the units of a few parts with all repairs and flights.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.errors import InputError
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.repair_kit.model.decomposition import improve
from moo_owf.problems.repair_kit.model.milp import is_proven, tolerance
from moo_owf.problems.repair_kit.model.settings import FixAndOptimizeSettings
from moo_owf.problems.repair_kit.model.tactical.costs import CAREFUL_STEPS
from moo_owf.problems.repair_kit.model.tactical.formulation import TacticalModel, column_estimate
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.problems.repair_kit.solvers.cost_tables import CostTables, smallest, tables_fit
from moo_owf.problems.repair_kit.solvers.relaxation import MOST_FAILURES, Relaxation, relaxation_fits
from moo_owf.search.outcome import Outcome

MAX_COLUMNS = 400_000
_FEWEST_FREED, _IDLE_BEFORE_ONE_MORE = 2, 10  # parts, and subproblems without a gain
_KITS_A_SUBPROBLEM = 10


def fix_and_optimize(problem: RepairKitProblem, settings: FixAndOptimizeSettings) -> Outcome:
    """Improve on the empty kit, one subproblem after another, until `patience` of them in a row bring no gain.

    Returns
    -------
    The best kit found. It has a bound, and is proven, only if a subproblem was the whole model.
    """
    rng = generator(problem.seed, Stream.HEURISTIC)
    search = _by_parts if settings.decompositions == ("part",) else _as_printed
    kit, optimum = search(problem, settings, rng)
    if problem.with_rule:
        note = (
            "fix_and_optimize lowers the tactical cost. For the cost under the reorder rule, use the default algorithm."
        )
        return Outcome([problem.decode(kit)], notes=[note])
    return Outcome([problem.decode(kit)]) if optimum is None else problem.proven(kit, optimum)


def _as_printed(
    problem: RepairKitProblem, settings: FixAndOptimizeSettings, rng: np.random.Generator
) -> tuple[np.ndarray, float | None]:
    """HiGHS solves each subproblem, with a column for each failing turbine as in the paper."""
    vessel, trips = problem.vessel, problem.trips
    columns = column_estimate(vessel, trips, pooled=False)
    if columns > MAX_COLUMNS:
        raise InputError(
            f"algorithm=fix_and_optimize would need about {columns:,} columns, beyond its limit of {MAX_COLUMNS:,}. "
            "Use fewer problem.scenarios, 'algorithm.decompositions=[part]' or algorithm=exact."
        )
    model = TacticalModel(vessel, trips, range(trips.total), pooled=False)
    best, subproblems = improve(model.milp, None, settings, problem.control, rng)
    problem.evaluations += subproblems
    kit = np.zeros(problem.parts, np.int64) if best.values is None else model.kit_in(best.values)
    return kit, best.cost / trips.total if best.optimal else None


def _by_parts(
    problem: RepairKitProblem, settings: FixAndOptimizeSettings, rng: np.random.Generator
) -> tuple[np.ndarray, float | None]:
    """Two parts are freed at first, and up to half of them while nothing is gained."""
    control, parts = problem.control, problem.parts

    @cache
    def cost_of(*units: int) -> float:
        costs, kit = problem.costs, np.array(units, np.int64)
        problem.simulations += problem.trips.total
        return float((costs.settled(kit) if problem.settles_scores else costs.bracket(kit, CAREFUL_STEPS)).upper.mean())

    kit, cost, idle = np.zeros(parts, np.int64), np.inf, 0
    with suppress(Stopped):
        subproblems = _Subproblems(problem)
        while idle <= settings.patience and not control.should_stop():
            control.progress("fix and optimise", idle, settings.patience + 1)
            freed = min(_FEWEST_FREED + idle // _IDLE_BEFORE_ONE_MORE, max(_FEWEST_FREED, (parts + 1) // 2))
            free, idle, problem.evaluations = rng.permutation(parts) < freed, idle + 1, problem.evaluations + 1
            with control.at_most(settings.subproblem_seconds):
                for index, (bound, other) in enumerate(subproblems.kits_by_bound(kit, free)):
                    if cost_of(*other) < cost - tolerance(cost_of(*other)):
                        kit, cost, idle = other, cost_of(*other), 0
                    if free.all() and index == 0 and is_proven(bound, cost):
                        return kit, cost
                    if is_proven(bound, cost) or control.should_stop():
                        break
    return kit, None


class _Subproblems:
    """The most promising kits of a subproblem: from the cost tables where they fit, or else from the relaxation."""

    def __init__(self, problem: RepairKitProblem) -> None:
        vessel, trips, self._control = problem.vessel, problem.trips, problem.control
        self._bounds: np.ndarray | Relaxation
        if tables_fit(vessel, trips):
            self._bounds = CostTables(vessel, trips, problem.workers, problem.control).all_kits()
        elif relaxation_fits(trips):
            self._bounds = Relaxation(vessel, trips, problem.control)
        else:
            raise InputError(
                f"algorithm=fix_and_optimize takes at most {MOST_FAILURES:,} failures, and these scenarios hold "
                f"{len(trips.day):,}. Use fewer problem.scenarios, or algorithm=local_search."
            )

    def kits_by_bound(self, kit: np.ndarray, free: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
        """Kits that differ from `kit` in the `free` parts alone, each with a lower bound on its cost, lowest first."""
        if isinstance(self._bounds, Relaxation):
            proposal = self._bounds.solve(self._control.seconds_left(), kit, free)
            if proposal.kit is not None:
                with suppress(Stopped):
                    self._bounds.tighten(proposal.kit, proposal.penalties)
                yield proposal.bound, proposal.kit
            return
        bounds = self._bounds[
            tuple(slice(None) if is_free else units for units, is_free in zip(kit, free, strict=True))
        ]
        for index in smallest(bounds.ravel(), _KITS_A_SUBPROBLEM).tolist():
            other = kit.copy()
            other[free] = np.unravel_index(index, bounds.shape)
            yield float(bounds.flat[index]), other
