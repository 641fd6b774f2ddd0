"""Algorithm 1 of Neves-Moreira et al.: free a few periods, turbines or scenarios, solve, and keep any gain."""

import math
from contextlib import suppress

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.deadline import Deadline
from moo_owf.problems.repair_kit.model.milp import FREE, Answer, Milp, Tags, tolerance
from moo_owf.problems.repair_kit.model.settings import FixAndOptimizeSettings

# The share of periods, turbines or scenarios that is freed at first, and its factor after each subproblem.
_FIRST_SHARE = 0.15
_GROWTH_IF_IDLE, _GROWTH_AFTER_GAIN, _SHRINKAGE_IF_UNSOLVED = 1.3, 1.3**0.3, 0.6


def improve(
    milp: Milp, start: Answer | None, settings: FixAndOptimizeSettings, control: Control, rng: np.random.Generator
) -> tuple[Answer, int]:
    """Fix most integer columns at the best solution, solve for the rest, and repeat.

    The share that is freed grows while subproblems close in time, and shrinks when one does not. The result is
    optimal only if a subproblem freed every column and was solved to the end.

    Parameters
    ----------
    milp
        A model whose columns are tagged by period, turbine and scenario.
    start
        A solution to improve; None starts from doing nothing.
    settings, control, rng
        When to stop, and the random numbers that choose what to free.

    Returns
    -------
    The best solution found, and the number of subproblems solved.
    """
    tags, shares = np.array(milp.tags), dict.fromkeys(settings.decompositions, _FIRST_SHARE)
    best = start or Answer(None, math.inf, 0, False)
    until, solved, idle = Deadline.after(settings.time_limit or None), 0, 0
    with suppress(Stopped):
        if best.values is None:
            best = milp.solve(control, free=(tags == FREE).any(axis=1), fixed_at=np.zeros(len(tags)))
            best = best._replace(optimal=False)
        while idle <= settings.patience and control.seconds_left(until) > 0 and not best.optimal:
            control.progress("fix and optimise", idle, settings.patience + 1)
            name = settings.decompositions[rng.integers(len(settings.decompositions))]
            index = tags[:, Tags._fields.index(name)]
            free = (index == FREE) | np.isin(index, _choose(index, shares[name], name == "period", rng))
            found = milp.solve(
                control, min(settings.subproblem_seconds, control.seconds_left(until)), None, free, best.values
            )
            gained = found.cost < best.cost - tolerance(found.cost)
            solved, idle = solved + 1, 0 if gained else idle + 1
            if gained:
                best = found
            best = best._replace(optimal=found.optimal and bool(free.all()))
            growth = _GROWTH_AFTER_GAIN if gained else _GROWTH_IF_IDLE
            shares[name] = min(1, shares[name] * (growth if found.optimal else _SHRINKAGE_IF_UNSOLVED))
    return best, solved


def _choose(index: np.ndarray, share: float, adjacent: bool, rng: np.random.Generator) -> np.ndarray:
    values = np.unique(index[index >= 0])
    count = math.ceil(share * len(values))
    if adjacent:
        first = rng.integers(len(values) - count + 1)
        return values[first : first + count]
    return rng.permutation(values)[:count]
