"""`algorithm=remove_reduce` for campaigns: the moves of remove_reduce.py, from the fullest plan that can be ordered."""

import numpy as np

from moo_owf.core.streams import Stream, generator
from moo_owf.problems.routes.model.campaigns import CampaignModel
from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.problem.campaigns import CampaignProblem
from moo_owf.problems.routes.solvers.settings import RemoveReduceSettings
from moo_owf.search.outcome import Outcome

_MOVES = ("remove route", "remove job", "reduce job")


def remove_reduce(problem: CampaignProblem, settings: RemoveReduceSettings) -> Outcome:
    """Book every job that pays and fits, with all routes open, and thin that plan out by random moves that gain.

    Parameters
    ----------
    problem
        The problem, with its seed and deadline.
    settings
        The number of moves, and when to turn from one kind of move to the next.

    Returns
    -------
    The last plan, or the plan without work if that earns more. There is no bound.
    """
    model, control, rng = problem.model, problem.control, generator(problem.seed, Stream.HEURISTIC)
    plan = problem.decode(problem.sample(2, rng)[1])
    profit, turn, failures = model.values(plan)["profit"], 0, 0
    refused: set[tuple[str, tuple[int, ...]]] = set()  # since the plan last changed
    while problem.evaluations < settings.iterations and plan.actions.any() and not control.should_stop():
        control.progress("iterations", problem.evaluations, settings.iterations)
        problem.evaluations += 1
        move = _MOVES[turn % len(_MOVES)]
        cells = np.argwhere(plan.sailed if move == "remove route" else plan.actions > (move == "reduce job"))
        cell = tuple(cells[rng.integers(len(cells))].tolist()) if len(cells) else ()
        if cell and (move, cell) not in refused:
            tried = _thinned(model, plan, move, cell)
            if not model.violation(tried) and (earned := model.values(tried)["profit"]) > profit:
                plan, profit, refused = tried, earned, set()
                continue
        refused.add((move, cell))
        if (failures := failures + 1) > settings.patience:
            turn, failures = turn + 1, 0
    return Outcome([plan if profit > problem.unplanned["profit"] else model.no_work()])


def _thinned(model: CampaignModel, plan: Plan, move: str, cell: tuple[int, ...]) -> Plan:
    """`cell` is a period and route, or a turbine, component and period. A route goes with its last job."""
    actions, sailed = plan.actions.copy(), np.zeros_like(plan.sailed)
    if move == "remove route":
        actions[model.route_of == cell[1], cell[0]] = 0
    else:
        actions[cell] = 0 if move == "remove job" else actions[cell] - 1
    turbines, components, periods = np.nonzero(actions)
    sailed[periods, model.route_of[turbines, components]] = True
    return Plan(sailed, actions)
