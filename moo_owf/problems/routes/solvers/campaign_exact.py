"""`algorithm=exact` for campaigns: a quick plan and a simple bound, then the integer programme."""

from contextlib import suppress

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.proofs import gap_is_closed
from moo_owf.core.wording import money
from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.problem.campaigns import CampaignProblem
from moo_owf.problems.routes.solvers.campaign_programme import CampaignProgramme
from moo_owf.search.local import local_search
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings, LocalSearchSettings

MOST_ARCS = 400_000  # of all parts together; a larger programme would not end in any useful time
# A large programme is left once its gap is this share of the spend, unless the run has no time limit.
_CLOSE_ENOUGH, _MOST_ARCS_TO_PERSIST = 0.005, 1_000
# Work is rationed by the nodes of the tree instead of timed, so that a run within its time limit repeats exactly.
_ARC_NODES_PER_SECOND = 1e5
_SHARE_FOR_QUICK_PLAN = 0.25  # of the time limit


def exact(problem: CampaignProblem, settings: ExactSettings) -> Outcome:
    """Find the most profitable campaigns, and bound what any plan can earn.

    Routes and campaigns never cost less than nothing, so the parts' best paths together give a first bound. Where no
    job pays even then, that proves the plan without work. Otherwise campaign_programme.py gives the bound.

    Parameters
    ----------
    problem
        The problem, with its seed and deadline.
    settings
        Without a time limit, the search goes on until the plan is proven.

    Returns
    -------
    The best plan found, and an upper bound on profit.
    """
    model, control, unplanned = problem.model, problem.control, problem.unplanned
    plans, tolerance = [model.no_work()], 0.0
    bound = unplanned["profit"] - float(np.minimum(problem.path_costs, 0).sum())
    if bound == unplanned["profit"]:
        problem.evaluations += 1
        return Outcome(plans, bound, proven=True)
    with control.at_most(_SHARE_FOR_QUICK_PLAN * (settings.time_limit or np.inf)):
        plans += local_search(problem, LocalSearchSettings(restarts=0)).decisions
    arcs = int(np.diff(problem.graph.first_arc)[problem.graph.kind_of].sum())
    if arcs <= MOST_ARCS and not control.should_stop():
        control.progress("integer programme", 0, 1)
        programme = CampaignProgramme(model, problem.graph)
        gap = _CLOSE_ENOUGH if settings.time_limit and arcs > _MOST_ARCS_TO_PERSIST else 0
        nodes = settings.time_limit and int(min(_ARC_NODES_PER_SECOND * settings.time_limit / arcs + 1, 1e9))
        quick = model.values(plans[-1])
        with suppress(Stopped):
            # With this offset, the objective of the quick plan is its spend.
            solved = programme.solve(
                control, quick["spend"] + quick["profit"] - unplanned["profit"], gap, nodes or None
            )
            problem.evaluations += solved.nodes
            plans += [solved.plan] if solved.plan and not model.violation(solved.plan) else []
            tolerance, claimed = programme.tolerance, unplanned["profit"] + solved.greatest_saving
            # A bound that a known plan exceeds is an error of the solver, and proves nothing.
            if all(model.values(each)["profit"] <= claimed + tolerance for each in plans):
                bound = min(bound, claimed)
    return _conclude(problem, plans, bound, tolerance, too_large=arcs > MOST_ARCS)


def _conclude(problem: CampaignProblem, plans: list[Plan], bound: float, tolerance: float, too_large: bool) -> Outcome:
    values, plan = max(((problem.model.values(each), each) for each in plans), key=lambda each: each[0]["profit"])
    if gap_is_closed(values["profit"], bound, tolerance):
        return Outcome([plan], values["profit"], proven=True)
    gap = bound - values["profit"]
    share = f", which is {gap / values['spend']:.2%} of the spend" if values["spend"] else ""
    remedy = "Fewer or longer periods allow a proof." if too_large else "algorithm.time_limit=null searches on."
    note = f"Another plan could earn at most {money(gap, problem.instance.currency)} more{share}. {remedy}"
    return Outcome([plan], bound, notes=[note])
