"""Algorithm 1 of Neves-Moreira et al.: free a few periods, turbines or scenarios, solve, and keep any gain."""

import math
import time
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.errors import InputError
from moo_owf.problems.repair_kit.costs import tolerance
from moo_owf.problems.repair_kit.definition import FixAndOptimizeSettings
from moo_owf.problems.repair_kit.milp import FREE, Answer, Milp, Tags
from moo_owf.problems.repair_kit.tactical import TacticalModel, column_estimate
from moo_owf.search.outcome import Outcome

if TYPE_CHECKING:
    from moo_owf.problems.repair_kit.problem import RepairKitProblem

MAX_COLUMNS = 400_000
_FIRST_SHARE, _GROWTH = 0.15, 1.3


def fix_and_optimize(problem: "RepairKitProblem", settings: FixAndOptimizeSettings) -> Outcome:
    problem.require_tactical("fix_and_optimize")
    vessel, trips = problem.vessel, problem.trips
    columns = column_estimate(vessel, trips, pooled=False)
    if columns > MAX_COLUMNS:
        raise InputError(
            f"algorithm=fix_and_optimize would need about {columns:,} columns, beyond its limit of {MAX_COLUMNS:,}. "
            "Use fewer problem.scenarios, or algorithm=exact."
        )
    model = TacticalModel(vessel, trips, range(trips.total), pooled=False)
    best, subproblems = improve(model.milp, None, settings, problem.control, np.random.default_rng(problem.seed))
    problem.evaluations += subproblems
    kit = np.zeros(problem.parts, np.int64) if best.values is None else model.kit_in(best.values)
    return Outcome([problem.decode(kit)], best.cost / trips.total if best.optimal else None, best.optimal)


def improve(
    milp: Milp, start: Answer | None, settings: FixAndOptimizeSettings, control: Control, rng: np.random.Generator
) -> tuple[Answer, int]:
    """The best solution found from `start`, or from doing nothing, and the number of subproblems solved.

    The share that is freed grows while subproblems close in time, and shrinks when one does not.
    """
    tags, shares = np.array(milp.tags), dict.fromkeys(settings.decompositions, _FIRST_SHARE)
    best = start or Answer(None, math.inf, 0, False)
    began, solved, idle = time.monotonic(), 0, 0
    limit = settings.time_limit or math.inf

    def seconds_left() -> float:
        return min(control.seconds_left(), began + limit - time.monotonic())

    with suppress(Stopped):
        if best.values is None:
            best = milp.solve(control, free=(tags == FREE).any(axis=1), fixed_at=np.zeros(len(tags)))
            best = best._replace(optimal=False)
        while idle <= settings.patience and seconds_left() > 0 and not best.optimal:
            control.progress("fix and optimise", idle, settings.patience + 1)
            name = settings.decompositions[rng.integers(len(settings.decompositions))]
            index = tags[:, Tags._fields.index(name)]
            free = (index == FREE) | np.isin(index, _choose(index, shares[name], name == "period", rng))
            found = milp.solve(control, min(settings.subproblem_seconds, seconds_left()), None, free, best.values)
            gained = found.cost < best.cost - tolerance(found.cost)
            solved, idle = solved + 1, 0 if gained else idle + 1
            if gained:
                best = found
            best = best._replace(optimal=found.optimal and bool(free.all()))
            shares[name] = min(1, shares[name] * (_GROWTH ** (0.3 if gained else 1) if found.optimal else 0.6))
    return best, solved


def _choose(index: np.ndarray, share: float, adjacent: bool, rng: np.random.Generator) -> np.ndarray:
    values = np.unique(index[index >= 0])
    count = math.ceil(share * len(values))
    if adjacent:
        first = rng.integers(len(values) - count + 1)
        return values[first : first + count]
    return rng.permutation(values)[:count]
