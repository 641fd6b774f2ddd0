"""The best plan, by comparing every eligible month and no visit at all."""

from moo_owf.problems.next_pm.problem import NextPMProblem
from moo_owf.problems.next_pm.report.fleet import fleet_gap
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings


def solve(problem: NextPMProblem, settings: ExactSettings) -> Outcome:
    """Find the lowest planning score by the backward recursion of `model.kernel`, which covers every plan.

    Within a month the score is a sum over components, so each is replaced if its real cost is at most its virtual
    cost. One pass takes milliseconds at the largest size allowed, so no time limit can cut it short.

    Returns
    -------
    The best visit, with its score per month as the bound. With campaigns the answer is their months, which come from a
    search, so the outcome is proven only if those meet their own bound.
    """
    planner = problem.planner
    visit = planner.best_visit()
    problem.evaluations += int(planner.eligible.sum())
    gap = fleet_gap(problem.campaign_scores) if problem.campaigns else 0
    if gap:
        claim = f"Not proven optimal: other months may lower the fleet's planning score by up to {gap:.2%}."
    elif problem.campaigns:
        claim = "Proven optimal for the fleet's planning score, among all months for the next visits."
    else:
        claim = "Proven optimal for the planning score of one turbine's next visit."
    return Outcome([visit], planner.score_of(visit), proven=not gap, proof=claim)
