"""A component's best blocks among the periods that a mask allows."""

import numpy as np

from moo_owf.core.kernels import INNER, kernel
from moo_owf.problems.seasonal.model.arrays import EVENTS, FRESH, INFINITE_AGE, LATE, PREVENTIVE, WAITING, Model
from moo_owf.problems.seasonal.model.rates_kernel import (
    block_rates,
    prices_among,
    quiet_with_visits,
    quiet_without_each,
    yearly_totals,
)

_RESCHEDULING_PASSES = 3


@kernel(**INNER)
def _arcs(renewal: np.ndarray, prices: np.ndarray, options: np.ndarray) -> np.ndarray:
    """The cost from just after one block up to and with the next: [next, one]."""
    periods, count = prices.shape[1], len(options)
    arcs = np.empty((count, count))
    for origin in range(count):
        repairs, target, t = 0.0, (origin + 1) % count, options[origin]
        for gap in range(1, periods + 1):
            t = t + 1 if t + 1 < periods else 0
            repairs += renewal[gap] * prices[FRESH, t]
            if t == options[target]:
                arcs[target, origin] = repairs + (1 - renewal[gap]) * prices[PREVENTIVE, t]
                target = (target + 1) % count
    return arcs


@kernel(**INNER)
def _arcs_with_delay(hazard: np.ndarray, max_wait: int, prices: np.ndarray, options: np.ndarray) -> np.ndarray:
    """As `_arcs`, with the best repairs among those that wait no longer than until the next block."""
    periods, count = prices.shape[1], len(options)
    arcs = np.empty((count, count))
    # The cost until the block of a new part and of a fresh failure, by the periods left.
    new, broken = np.zeros(periods + 1), np.empty(periods + 1)
    for target, end in enumerate(options):
        broken[0] = prices[FRESH, end]
        for left in range(1, periods + 1):
            alive, cost, waited = 1.0, 0.0, 0.0
            for age in range(left):
                cost += alive * hazard[age] * broken[left - 1 - age]
                alive *= 1 - hazard[age]
            new[left] = cost + alive * prices[PREVENTIVE, end]
            broken[left] = new[left] + prices[FRESH, (end - left) % periods]
            for then in range(left - 1, max(0, left - max_wait) - 1, -1):
                waited += prices[WAITING, (end - then - 1) % periods]
                broken[left] = min(broken[left], waited + prices[LATE, (end - then) % periods] + new[then])
        for origin, start in enumerate(options):
            arcs[target, origin] = new[(end - start - 1) % periods + 1]
    return arcs


@kernel(**INNER)
def _cost_without_blocks(mean_life: float, max_wait: int, prices: np.ndarray) -> float:
    """Over a cycle. With delay it is an estimate, which takes failures as spread evenly."""
    periods = prices.shape[1]
    total = waiting = 0.0
    for t in range(periods):
        cheapest, chosen, waited = prices[FRESH, t], 0, 0.0
        for delay in range(1, max_wait + 1):
            waited += prices[WAITING, (t + delay - 1) % periods]
            if waited + prices[LATE, (t + delay) % periods] < cheapest:
                cheapest, chosen = waited + prices[LATE, (t + delay) % periods], delay
        total, waiting = total + cheapest, waiting + chosen
    return total / (mean_life + waiting / periods)


@kernel
def best_blocks(model: Model, k: int, prices: np.ndarray, allowed: np.ndarray, ages: np.ndarray) -> tuple[float, float]:
    """Find component `k`'s best blocks among the allowed periods: a shortest path round the cycle.

    With u the renewal chances, the arc from a block in period s to the next in s + g costs
    Σ u(d) × repair(s + d) over d = 1..g, plus (1 - u(g)) × preventive(s + g). Each allowed period is tried as the
    cycle's first block. The model is the p-BRP of van Gelder (2023).

    Parameters
    ----------
    prices
        What each event costs: [event, period].
    allowed
        Where a block may lie, if the model lets it: [period].
    ages
        Filled with the critical ages of the blocks, or of running to failure if that is allowed and no dearer.

    Returns
    -------
    The yearly cost with blocks and without. Both are exact unless repairs may wait.
    """
    options, count = np.empty(len(allowed), np.int64), 0
    for t in range(len(allowed)):
        options[count] = t
        count += allowed[t] and model.plannable[k, t]
    if model.max_wait:
        arcs = _arcs_with_delay(model.hazard[k], model.max_wait, prices, options[:count])
    else:
        arcs = _arcs(model.renewal[k], prices, options[:count])
    best, distance, previous = np.inf, np.empty(count), np.empty(count, np.int64)
    ages[:] = INFINITE_AGE
    for first in range(count):
        distance[first] = 0.0
        for step in range(first + 1, count + 1):
            target = step if step < count else first
            shortest, through = np.inf, first
            for origin in range(first, step):
                if distance[origin] + arcs[target, origin] < shortest:
                    shortest, through = distance[origin] + arcs[target, origin], origin
            distance[target], previous[target] = shortest, through
        # Of rotations that tie, the earliest is kept, whatever the rounding.
        if distance[first] < best * (1 - 1e-12):
            best, block = distance[first], previous[first]
            ages[:] = INFINITE_AGE
            ages[options[first]] = 1
            while block != first:
                ages[options[block]], block = 1, previous[block]
    without = _cost_without_blocks(model.mean_life[k], model.max_wait, prices)
    if model.may_run_to_failure and without <= best * (1 + 1e-12):
        ages[:] = INFINITE_AGE
    return best / model.years, without / model.years


@kernel
def schedule(model: Model, masks: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """For each mask, every component's best blocks inside it, as critical ages.

    The first pass takes the set-up of every allowed period as paid. Further passes charge what the others' blocks
    and failures really leave to pay, and are kept while they lower the cost.
    """
    components, periods = model.preventive.shape
    chosen = np.empty((len(masks), components, periods), np.int64)
    ages, rates = np.empty((components, periods), np.int64), np.empty((1, components, EVENTS, periods))
    for row in range(len(masks)):
        best, visited, quiet = np.inf, quiet_with_visits(masks[row]), np.empty((0, 3, periods))
        for attempt in range(1 if model.max_wait else _RESCHEDULING_PASSES):
            for k in range(components):
                prices = prices_among(model, k, quiet[k] if attempt else visited, penalties[row])
                best_blocks(model, k, prices, masks[row], ages[k])
                rates[0, k] = 0.0
                block_rates(model.renewal[k], model.mean_life[k], ages[k], rates[0, k])
            cost, failures = yearly_totals(model, rates)[0]
            if cost + penalties[row] * failures >= best:
                break
            best, quiet = cost + penalties[row] * failures, quiet_without_each(model, rates[0])
            for k in range(components):
                for t in range(periods):
                    chosen[row, k, t] = ages[k, t]
    return chosen
