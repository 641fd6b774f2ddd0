"""The best plan, by comparing every eligible month and no visit at all."""

from moo_owf.problems.next_pm.problem import NextPMProblem
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings


def solve(problem: NextPMProblem, settings: ExactSettings) -> Outcome:
    """Find the lowest planning score by the backward recursion of `model.kernel`, which covers every plan.

    Within a month the score is a sum over components, so each is replaced if its real cost is at most its virtual
    cost. One pass takes milliseconds at the largest size allowed, so no time limit can cut it short.

    Returns
    -------
    The best visit, proven, with its score per month as the bound.
    """
    planner = problem.planner
    visit = planner.best_visit()
    problem.evaluations += int(planner.eligible.sum())
    return Outcome([visit], bound=planner.score_of(visit), proven=True)
