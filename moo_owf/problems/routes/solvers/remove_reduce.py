"""`algorithm=remove_reduce`: the heuristic of chapter 8 of Tjøm's thesis.

It starts with every route sailed and every component renewed as far as possible in every period. A random route or
action is then removed, or an action weakened, and the change stays if the plan is feasible and earns more.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.problems.routes.model.plan import Plan, strongest
from moo_owf.problems.routes.model.thesis import ThesisModel
from moo_owf.problems.routes.problem.schedules import RoutesProblem
from moo_owf.problems.routes.solvers.settings import RemoveReduceSettings
from moo_owf.search.outcome import Outcome

Array = np.ndarray
_MOVE_COUNT = 3
_REMOVE_ROUTE, _REMOVE_ACTION, _REDUCE_ACTION = range(_MOVE_COUNT)
_WORK_PER_CALL = 20_000_000


class _Farm(NamedTuple):
    initial_ages: Array
    revenue: Array
    survival: Array
    next_age: Array
    action_cost: Array
    route_cost: Array
    route_levels: Array
    first_stop: Array  # [route + 1], into stops
    stops: Array


class _Pool(NamedTuple):
    """Flat indices to draw from. The first `size[0]` items are in the pool."""

    items: Array
    position: Array  # of each index among the items
    size: Array


class _State(NamedTuple):
    actions: Array  # [turbine, component, period]
    offers: Array  # [turbine, component, period, level]: by how many sailed routes
    earnings: Array  # [turbine]
    sailings: _Pool  # into [period, route]
    jobs: _Pool  # into the actions


def starting_plan(model: ThesisModel) -> Plan:
    """Every route sailed in every period, and every component given the strongest action on offer."""
    sailed = np.ones(model.route_cost.shape, dtype=bool)
    return Plan(sailed, strongest(model.allowed(sailed)))


def remove_reduce(problem: RoutesProblem, settings: RemoveReduceSettings) -> Outcome:
    """Thin out the starting plan by random moves that gain.

    Parameters
    ----------
    problem
        The problem, with its seed, workers and deadline.
    settings
        The number of moves, and when to turn from one kind of move to the next.

    Returns
    -------
    The last plan, which is feasible and the best seen, without a bound.
    """
    # The bare seed, because the figures compared with table 10.3 were measured on this stream.
    model, control, rng = problem.model, problem.control, np.random.default_rng(problem.seed)
    farm, state = _farm(model), _start(model)
    per_call = max(1, _WORK_PER_CALL // (state.actions[0].size * max(map(len, model.route_turbines))))
    move, failures = _REMOVE_ROUTE, 0
    while problem.evaluations < settings.iterations and not control.should_stop():
        control.progress("iterations", problem.evaluations, settings.iterations)
        count = min(per_call, settings.iterations - problem.evaluations)
        move, failures = _iterate(farm, state, rng, count, move, failures, settings.patience, settings.draws)
        problem.evaluations += count
    sailed = np.zeros(model.route_cost.shape, dtype=bool)
    sailed.flat[state.sailings.items[: state.sailings.size[0]]] = True
    return Outcome([Plan(sailed, state.actions)])


def _farm(model: ThesisModel) -> _Farm:
    return _Farm(
        initial_ages=model.initial_ages,
        revenue=model.revenue,
        survival=np.exp(-model.hazard),
        next_age=model.next_age,
        action_cost=model.action_cost,
        route_cost=model.route_cost,
        route_levels=model.route_levels,
        first_stop=np.cumsum([0, *map(len, model.route_turbines)]),
        stops=np.concatenate(model.route_turbines),
    )


def _start(model: ThesisModel) -> _State:
    def pool(size: int) -> _Pool:
        return _Pool(np.arange(size), np.arange(size), np.array([size]))

    sailed, actions = starting_plan(model)
    levels = np.arange(len(model.factors))
    offers = np.zeros((*actions.shape, len(levels)), dtype=np.int32)
    for turbines, bits in zip(model.route_turbines, model.route_levels, strict=True):
        offers[turbines] += bits[:, None, None] >> levels & 1
    earnings = (model.revenue * model.operating(actions)).sum(axis=1) - model.costs_of(actions).sum(axis=(1, 2))
    return _State(actions, offers, earnings, pool(sailed.size), pool(actions.size))


@kernel
def _draw(pool: _Pool, rng: np.random.Generator) -> int:
    return pool.items[int(rng.random() * pool.size[0])]


@kernel
def _discard(pool: _Pool, index: int) -> None:
    pool.size[0] -= 1
    last = pool.items[pool.size[0]]
    pool.items[pool.position[index]], pool.position[last] = last, pool.position[index]


@kernel
def _earnings(farm: _Farm, turbine: int, actions: Array) -> float:
    """A turbine's revenue less the cost of `actions` [component, period], or -inf if the final state is not met."""
    components, steps = actions.shape
    ages = farm.initial_ages[turbine].copy()
    total = 0.0
    for period in range(steps + 1):
        revenue = farm.revenue[turbine, period]
        for component in range(components):
            revenue *= farm.survival[component, ages[component]]
            if period < steps:
                total -= farm.action_cost[component, period, actions[component, period]]
                ages[component] = farm.next_age[actions[component, period], ages[component]]
            elif ages[component] > farm.initial_ages[turbine, component]:
                return -np.inf
        total += revenue
    return total


@kernel
def _remove_route(farm: _Farm, state: _State, rng: np.random.Generator) -> bool:
    """The actions that no other route offers go with it."""
    _, components, steps, levels = state.offers.shape
    sailing = _draw(state.sailings, rng)
    period, route = divmod(sailing, farm.route_cost.shape[1])
    stops = farm.stops[farm.first_stop[route] : farm.first_stop[route + 1]]
    earnings, kept = np.empty(len(stops)), np.empty((len(stops), components), np.int8)
    gain = farm.route_cost[period, route]
    for stop, turbine in enumerate(stops):
        actions = state.actions[turbine].copy()
        for component in range(components):
            level = actions[component, period]
            if (
                farm.route_levels[route, component] >> level & 1
                and state.offers[turbine, component, period, level] == 1
            ):
                actions[component, period] = 0
            kept[stop, component] = actions[component, period]
        earnings[stop] = _earnings(farm, turbine, actions)
        gain += earnings[stop] - state.earnings[turbine]
    if gain <= 0:
        return False
    _discard(state.sailings, sailing)
    for stop, turbine in enumerate(stops):
        state.earnings[turbine] = earnings[stop]
        for component in range(components):
            if kept[stop, component] != state.actions[turbine, component, period]:
                state.actions[turbine, component, period] = 0
                _discard(state.jobs, (turbine * components + component) * steps + period)
            for level in range(levels):
                state.offers[turbine, component, period, level] -= farm.route_levels[route, component] >> level & 1
    return True


@kernel
def _weaken_action(farm: _Farm, state: _State, rng: np.random.Generator, remove: bool, draws: int) -> bool:
    """Remove an action, or reduce one that is not of the weakest kind by a level."""
    _, components, steps = state.actions.shape
    for _ in range(draws):
        job = _draw(state.jobs, rng)
        turbine, component, period = job // (components * steps), job // steps % components, job % steps
        old = state.actions[turbine, component, period]
        if not remove and old == 1:
            continue
        new = 0 if remove else old - 1
        if not remove and state.offers[turbine, component, period, new] == 0:
            return False
        state.actions[turbine, component, period] = new
        earnings = _earnings(farm, turbine, state.actions[turbine])
        if earnings <= state.earnings[turbine]:
            state.actions[turbine, component, period] = old
            return False
        state.earnings[turbine] = earnings
        if remove:
            _discard(state.jobs, job)
        return True
    return False


@kernel
def _iterate(
    farm: _Farm,
    state: _State,
    rng: np.random.Generator,
    count: int,
    move: int,
    failures: int,
    patience: int,
    draws: int,
) -> tuple[int, int]:
    """The pools never run empty, because the final state needs an action on every component."""
    for _ in range(count):
        if move == _REMOVE_ROUTE:
            improved = _remove_route(farm, state, rng)
        else:
            improved = _weaken_action(farm, state, rng, move == _REMOVE_ACTION, draws)
        failures += not improved
        if failures > patience:
            move, failures = (move + 1) % _MOVE_COUNT, 0
    return move, failures
