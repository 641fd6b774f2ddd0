"""The proven best actions for given routes, over all components of a turbine at once.

The ages of five components have too many combinations to list. A state is a period and the ages of all components.
With V the exact value earned on the way to it, and U_i(period, age) the most that component i can still add under
the rewards of separable.py, no plan through the state earns more than V + Σ U_i. The dynamic programme keeps only
the states where that exceeds the actions already known, and there are few of them. If there are more than
MOST_STATES, the greatest bound among those dropped is returned, so that nothing false is proven.
Reference: Morin and Marsten, Branch-and-Bound Strategies for Dynamic Programming (1976).
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.routes.encoding import action_kernel
from moo_owf.problems.routes.encoding.groups import Group
from moo_owf.problems.routes.encoding.schedule import Schedule
from moo_owf.problems.routes.solvers import tree_kernel
from moo_owf.problems.routes.solvers.separable import ages_under, allowed_costs, separable_reward, solve_apart

MOST_STATES = 2_000
_STATES_PER_CALL = 100  # what the overhead of one round of NumPy calls counts as


class Settled(NamedTuple):
    """The best actions found for fixed routes, and how much better any could be."""

    schedule: Schedule
    bound: float  # on any actions for the given genes; above the profit only if the search was cut short
    states: int  # how many were looked at


class _TurbineBound(NamedTuple):
    cost: np.ndarray  # [component, period, level]
    to_come: np.ndarray  # [component, period, age]: the bound on that period's revenue and all that follows


def settle(schedule: Schedule, shares: np.ndarray, floor: float, control: Control) -> Settled:
    """Improve the actions to the best there are, unless the genes are shown to earn no more than `floor`."""
    group = schedule.group
    filling = action_kernel.Filling(*(each.copy() for each in schedule.filling))
    reward = separable_reward(group, ages_under(group, filling.actions), shares)
    cost = allowed_costs(group, filling.allowed)
    bounds = solve_apart(group, reward, cost)[0].sum(axis=1)
    route_cost = np.take_along_axis(
        group.arrays.variant_cost, schedule.genes + group.arrays.first_variant[:-1], 1
    ).sum()
    known = filling.revenue - filling.action_cost
    noise = schedule.noise / len(known) / 2
    to_come, states = None, 0
    for turbine in np.argsort(known - bounds, kind="stable"):
        if bounds[turbine] <= known[turbine] + noise or bounds.sum() - route_cost <= floor or control.should_stop():
            break
        if to_come is None:
            to_come = reward + tree_kernel.look_ahead(group.arrays, reward, cost)
        own = _TurbineBound(cost[turbine], to_come[turbine])
        actions, value, dropped, seen = _best_jointly(group, turbine, own, known[turbine] + noise, control)
        if actions is not None:
            spent = np.take_along_axis(own.cost, actions[..., None], axis=2).sum()
            filling.actions[turbine], filling.action_cost[turbine] = actions, spent
            filling.revenue[turbine], known[turbine] = value + spent, value
        bounds[turbine] = min(bounds[turbine], max(known[turbine], dropped))
        states += seen
    profit = known.sum() - action_kernel.trim(group.arrays, schedule.genes, filling.actions, filling.trimmed)
    return Settled(Schedule(group, schedule.genes, filling, profit), bounds.sum() - route_cost, states)


def _best_jointly(
    group: Group, turbine: int, bound: _TurbineBound, to_beat: float, control: Control
) -> tuple[np.ndarray | None, float, float, int]:
    """Actions that earn more than `to_beat` (or None), their value, a bound on what was dropped, and the work."""
    next_age, revenue = group.arrays.next_age, group.arrays.revenue[turbine]
    components, steps, _ = bound.cost.shape
    each = np.arange(components)
    ages = group.arrays.initial_ages[turbine][None]
    values = revenue[0] * np.exp(-group.hazard[each, ages].sum(axis=1))
    trail: list[tuple[np.ndarray, np.ndarray]] = []  # for each choice: the state that it came from, and the level
    dropped, seen = -np.inf, 0
    for period in range(steps):
        if control.should_stop():
            return None, to_beat, np.inf, seen
        # [component, level, age], and [component, age] for the components whose action is yet to be chosen.
        outlook = bound.to_come[:, period + 1][:, next_age] - bound.cost[:, period, :, None]
        undecided = outlook.max(axis=1)
        state_bounds = values + undecided[each, ages].sum(axis=1)
        for component in each:
            age = ages[:, component]
            options = state_bounds - undecided[component, age] + outlook[component][:, age]
            levels, parents = np.nonzero(options > to_beat)
            seen += len(parents) + _STATES_PER_CALL
            if not len(parents):
                return None, to_beat, dropped, seen
            state_bounds, ages = options[levels, parents], ages[parents]
            ages[:, component] = next_age[levels, ages[:, component]]
            keep = _best_of_equals(ages, state_bounds)
            if len(keep) > MOST_STATES:
                keep = keep[np.argsort(-state_bounds[keep], kind="stable")]
                keep, dropped = keep[:MOST_STATES], max(dropped, state_bounds[keep[MOST_STATES]])
            levels, parents, state_bounds, ages = levels[keep], parents[keep], state_bounds[keep], ages[keep]
            values = values[parents] - bound.cost[component, period, levels]
            trail.append((parents.astype(np.int16), levels.astype(np.int8)))
        values += revenue[period + 1] * np.exp(-group.hazard[each, ages].sum(axis=1))
    state = int(values.argmax())
    value, actions = float(values[state]), []
    if value <= to_beat:
        return None, to_beat, dropped, seen
    for parents, levels in reversed(trail):
        actions.append(levels[state])
        state = parents[state]
    return np.array(actions[::-1]).reshape(steps, components).T, value, dropped, seen


def _best_of_equals(ages: np.ndarray, state_bounds: np.ndarray) -> np.ndarray:
    order = np.lexsort((-state_bounds, *ages.T))
    ordered = ages[order]
    return order[np.r_[True, (ordered[1:] != ordered[:-1]).any(axis=1)]]
