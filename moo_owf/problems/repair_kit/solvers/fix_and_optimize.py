"""The paper's own method, for comparison: fix-and-optimise on the whole tactical model."""

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.repair_kit.model.decomposition import improve
from moo_owf.problems.repair_kit.model.settings import FixAndOptimizeSettings
from moo_owf.problems.repair_kit.model.tactical.formulation import TacticalModel, column_estimate
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.search.outcome import Outcome

MAX_COLUMNS = 400_000


def fix_and_optimize(problem: RepairKitProblem, settings: FixAndOptimizeSettings) -> Outcome:
    """Improve on the empty kit by `decomposition.improve`, with a column for each failing turbine as in the paper.

    Returns
    -------
    The best kit found. It has a bound, and is proven, only if the last subproblem was the whole model.
    """
    vessel, trips = problem.vessel, problem.trips
    columns = column_estimate(vessel, trips, pooled=False)
    if columns > MAX_COLUMNS:
        raise InputError(
            f"algorithm=fix_and_optimize would need about {columns:,} columns, beyond its limit of {MAX_COLUMNS:,}. "
            "Use fewer problem.scenarios, or algorithm=exact."
        )
    model = TacticalModel(vessel, trips, range(trips.total), pooled=False)
    rng = generator(problem.seed, Stream.HEURISTIC)
    best, subproblems = improve(model.milp, None, settings, problem.control, rng)
    problem.evaluations += subproblems
    kit = np.zeros(problem.parts, np.int64) if best.values is None else model.kit_in(best.values)
    if problem.with_rule:
        note = (
            "fix_and_optimize lowers the tactical cost. For the cost under the reorder rule, use the default algorithm."
        )
        return Outcome([problem.decode(kit)], notes=[note])
    return Outcome([problem.decode(kit)], best.cost / trips.total if best.optimal else None, best.optimal)
