"""The best plan, by comparing every eligible month and no visit at all."""

from moo_owf.problems.next_pm.problem import NextPMProblem
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings


def solve(problem: NextPMProblem, settings: ExactSettings) -> Outcome:
    """One pass takes milliseconds at the largest size allowed, so no time limit can cut it short."""
    planner = problem.planner
    visit = planner.best_visit()
    problem.evaluations += int(planner.eligible.sum())
    return Outcome([visit], bound=planner.score_of(visit), proven=True)
