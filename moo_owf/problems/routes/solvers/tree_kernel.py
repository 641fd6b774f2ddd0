"""Branch and bound over route openings in time order, on a relaxation with prices.

Each component pays a price for an action, and a tour that is sailed collects the prices of what it offers. Then
components and tours can be optimised apart, and for any prices >= 0 the sum bounds the profit. Once a tour's
variant in a period is fixed, its true cost counts instead and its actions are free.

`choice_cost` is [period, variant]: the cost of each variant that may be chosen, and inf for the others.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.problems.routes.encoding.groups import GroupArrays

Array = np.ndarray
LEAF, PAUSED, EXHAUSTED = range(3)


class Priced(NamedTuple):
    """A relaxation at fixed prices, with the tables from which a node's bound is updated."""

    choice_cost: Array
    reward: Array  # [turbine, component, period, age]
    cost: Array  # [turbine, component, period, level], with the price; inf where no choice offers the action
    ahead: Array  # [turbine, component, period, age]: the most that the later periods can add
    gains: Array  # [period, tour]: the most that a variant collects beyond its cost


class Tree(NamedTuple):
    """The path to the current node. Its depth counts the tours of each period in turn."""

    chosen: Array  # [depth]: the variant, or -1 before the first
    bound: Array  # [depth]: before the choice at that depth
    earlier_stop: Array  # [stop]: the same turbine on an earlier tour, or -1
    is_last_stop: Array  # [stop]
    free: Array  # [period, stop, component]: the levels that the tours up to this stop offer
    stop_value: Array  # [period, stop]: the turbine's part of the bound
    # A label is an age and the value earned on the way to it. Those still worth following, youngest first:
    kept: Array  # [turbine, component, period]
    ages: Array  # [turbine, component, period, label]
    values: Array  # [turbine, component, period, label]
    best: Array  # [turbine, component, period]: the component's part of the bound


@kernel
def collect(group: GroupArrays, choice_cost: Array, prices: Array, gains: Array, offered: Array) -> None:
    """Find each tour's best variant. Its dearest actions go into `offered`, as slopes of the gains in the prices."""
    stops, variant_levels = group.stops, group.variant_levels
    _, components, steps, levels = prices.shape
    for period in range(steps):
        for tour in range(gains.shape[1]):
            best, best_gain = -1, -np.inf
            for variant in range(group.first_variant[tour], group.first_variant[tour + 1]):
                gain = -choice_cost[period, variant]
                for component in range(components):
                    bits = variant_levels[variant, component]
                    if bits and gain > -np.inf:
                        for stop in range(group.first_stop[tour], group.first_stop[tour + 1]):
                            dearest = 0.0
                            for level in range(1, levels):
                                dearest = max(
                                    dearest, prices[stops[stop], component, period, level] * (bits >> level & 1)
                                )
                            gain += dearest
                if gain > best_gain:
                    best, best_gain = variant, gain
            gains[period, tour] = best_gain
            for stop in range(group.first_stop[tour], group.first_stop[tour + 1]):
                for component in range(components):
                    bits, dearest, ties = variant_levels[best, component], 0.0, 0
                    for level in range(1, levels):
                        price = prices[stops[stop], component, period, level]
                        if bits >> level & 1 and price >= dearest:
                            dearest, ties = price, ties + 1 if price == dearest else 1
                    for level in range(1, levels):
                        if bits >> level & 1 and prices[stops[stop], component, period, level] == dearest:
                            offered[stops[stop], component, period, level] += 1 / ties


@kernel
def look_ahead(group: GroupArrays, reward: Array, cost: Array) -> Array:
    """The `ahead` of `Priced`, by dynamic programming from the last period back."""
    next_age = group.next_age
    turbines, components, steps, levels = cost.shape
    ahead = np.full(reward.shape, -np.inf)
    for turbine in range(turbines):
        for component in range(components):
            own, earned = ahead[turbine, component], reward[turbine, component]
            initial_age = group.initial_ages[turbine, component]
            for age in range(initial_age + 1):
                own[steps, age] = 0.0
            for period in range(steps - 1, -1, -1):
                for level in range(levels):
                    paid = cost[turbine, component, period, level]
                    if paid < np.inf:
                        for age in range(initial_age + period + 1):
                            after = next_age[level, age]
                            own[period, age] = max(
                                own[period, age], earned[period + 1, after] + own[period + 1, after] - paid
                            )
    return ahead


@kernel
def next_leaf(
    group: GroupArrays, priced: Priced, tree: Tree, depth: int, floor: float, most_work: int
) -> tuple[int, int, int]:
    """Search on from `depth` for a full choice whose bound is above `floor`. Returns the outcome, depth and work."""
    choice_cost, reward, cost, ahead, gains = priced
    chosen, bound, earlier_stop, is_last_stop, free, stop_value, kept, ages, values, best = tree
    next_age, action_cost, stops = group.next_age, group.action_cost, group.stops
    _, components, steps, levels = cost.shape
    tours = gains.shape[1]
    reached = np.empty(next_age.shape[1])
    work = 0
    while depth >= 0:
        if work >= most_work:
            return PAUSED, depth, work
        period, tour = divmod(depth, tours)
        variant = max(chosen[depth] + 1, group.first_variant[tour])
        while variant < group.first_variant[tour + 1] and choice_cost[period, variant] == np.inf:
            variant += 1
        if variant == group.first_variant[tour + 1] or bound[depth] <= floor:
            chosen[depth] = -1
            depth -= 1
            continue
        chosen[depth] = variant
        total = bound[depth] - gains[period, tour] - choice_cost[period, variant]
        slack = bound[period * tours] - floor
        for stop in range(group.first_stop[tour], group.first_stop[tour + 1]):
            turbine, earlier = stops[stop], earlier_stop[stop]
            before = after = 0.0
            for component in range(components):
                bits = group.variant_levels[variant, component] | (
                    free[period, earlier, component] if earlier >= 0 else 1
                )
                free[period, stop, component] = bits
                before += best[turbine, component, period]
                labels = kept[turbine, component, period]
                oldest = ages[turbine, component, period, labels - 1] + 1
                for age in range(oldest + 1):
                    reached[age] = -np.inf
                for level in range(levels):
                    paid = np.inf if is_last_stop[stop] else cost[turbine, component, period, level]
                    if bits >> level & 1:
                        paid = action_cost[component, period, level]
                    if paid < np.inf:
                        for label in range(labels):
                            age = next_age[level, ages[turbine, component, period, label]]
                            reached[age] = max(reached[age], values[turbine, component, period, label] - paid)
                # The bound at the start of the period shows which labels can no longer lead above the floor.
                labels, leading, greatest = 0, -np.inf, -np.inf
                for age in range(oldest + 1):
                    value = reached[age] + reward[turbine, component, period + 1, age]
                    if value > leading:
                        leading = value
                        label_bound = value + ahead[turbine, component, period + 1, age]
                        if label_bound > best[turbine, component, period] - slack:
                            ages[turbine, component, period + 1, labels] = age
                            values[turbine, component, period + 1, labels] = value
                            labels, greatest = labels + 1, max(greatest, label_bound)
                kept[turbine, component, period + 1], best[turbine, component, period + 1] = labels, greatest
                after += greatest
            work += components
            total += after - (stop_value[period, earlier] if earlier >= 0 else before)
            stop_value[period, stop] = after
            if after == -np.inf:
                break
        if total > floor:
            bound[depth + 1] = total
            if depth + 1 == steps * tours:
                return LEAF, depth, work
            depth += 1
    return EXHAUSTED, depth, work
