"""The farm cut into groups of turbines that can be planned apart, each as plain arrays.

A tour is a set of turbines. Its variants are the ways to sail it in one period: not at all, as one of the routes
through exactly those turbines, or as several of them at once. Variants that never pay are left out.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo_owf.problems.routes.model.plan import Plan, strongest
from moo_owf.problems.routes.model.thesis import ThesisModel

CLOSED, WIDEST = 0, 1  # the first two variants of every tour; the widest offers all that the others do
_MOST_VARIANTS = 100


class GroupArrays(NamedTuple):
    """What the kernels know of a group. Turbines, tours and variants are numbered within it."""

    initial_ages: np.ndarray  # [turbine, component]
    revenue: np.ndarray  # [turbine, period]
    survival: np.ndarray  # [component, age]
    next_age: np.ndarray  # [level, age]
    action_cost: np.ndarray  # [component, period, level]
    first_stop: np.ndarray  # [tour + 1], into stops
    stops: np.ndarray  # the turbines of each tour in turn
    first_variant: np.ndarray  # [tour + 1], into the variants of each tour in turn
    variant_levels: np.ndarray  # [variant, component], as bits
    variant_cost: np.ndarray  # [period, variant]
    strongest_tour: np.ndarray  # [turbine, component]: a tour that offers the highest level there


class Variant(NamedTuple):
    """One way to sail a tour in a period: a set of routes, with all that they offer and their summed cost."""

    routes: tuple[int, ...]
    offers: int  # the level bits of all components in one number
    cost: np.ndarray  # [period]

    def replaces(self, other: "Variant") -> bool:
        """Whether this variant offers all that `other` does, and is no dearer in any period."""
        return not other.offers & ~self.offers and bool((self.cost <= other.cost).all())


@dataclass(frozen=True)
class Group:
    """Its genes are [period, tour]: the variant sailed, counted within the tour."""

    turbines: np.ndarray
    variants: Sequence[Variant]
    hazard: np.ndarray  # [component, age]
    arrays: GroupArrays

    @property
    def gene_shape(self) -> tuple[int, int]:
        return len(self.arrays.variant_cost), len(self.arrays.first_stop) - 1

    @property
    def variant_counts(self) -> np.ndarray:
        return np.diff(self.arrays.first_variant)

    @property
    def states(self) -> int:
        """How many combinations of turbine, component, period and age there are."""
        return self.arrays.revenue.size * self.hazard.size

    def write(self, genes: np.ndarray, actions: np.ndarray, plan: Plan) -> None:
        """Enter this group's part in the plan of the whole farm."""
        plan.actions[self.turbines] = actions
        chosen = genes + self.arrays.first_variant[:-1]
        for variant in set(chosen[genes != CLOSED].tolist()):
            for route in self.variants[variant].routes:
                plan.sailed[:, route] |= (chosen == variant).any(axis=1)


def split_farm(model: ThesisModel) -> list[Group]:
    """Cut the farm into groups of turbines that share no route.

    Parameters
    ----------
    model
        The whole farm.

    Returns
    -------
    The groups. The best plan of the farm is the best plan of each, side by side.
    """
    routes_through = defaultdict(list)
    for route, turbines in enumerate(model.route_turbines):
        routes_through[tuple(sorted(turbines.tolist()))].append(route)
    linked = model.instance.linked_turbines
    group_of = {turbine: index for index, turbines in enumerate(linked) for turbine in turbines}
    tours: list[list[tuple[Sequence[int], list[Variant]]]] = [[] for _ in linked]
    for stops, routes in routes_through.items():
        singles = [
            Variant((route,), int.from_bytes(model.route_levels[route].tobytes()), model.route_cost[:, route])
            for route in routes
        ]
        variants = _worthwhile_variants(singles)
        # Tours may overlap, so routes with too many useful combinations can be a tour each.
        tours[group_of[stops[0]]] += [(stops, variants)] if variants else [(stops, [each]) for each in singles]
    return [_build_group(model, np.array(turbines), own) for turbines, own in zip(linked, tours, strict=True)]


def _worthwhile_variants(singles: list[Variant]) -> list[Variant] | None:
    """Combinations of routes that no other matches in offer and cost, widest first. None if they are too many."""
    kept: list[Variant] = []
    waiting = sorted(singles, key=lambda each: -each.offers.bit_count())
    useful = None
    while waiting:
        fresh = []
        for variant in waiting:
            if not any(other.replaces(variant) for other in kept):
                kept = [*(other for other in kept if not variant.replaces(other)), variant]
                fresh.append(variant)
                if len(kept) > _MOST_VARIANTS:
                    return None
        useful = useful or kept
        waiting = [
            Variant(variant.routes + single.routes, variant.offers | single.offers, variant.cost + single.cost)
            for variant in fresh
            for single in useful
            if single.offers & ~variant.offers
        ]
    return sorted(kept, key=lambda each: -each.offers.bit_count())


def _build_group(model: ThesisModel, turbines: np.ndarray, tours: list[tuple[Sequence[int], list[Variant]]]) -> Group:
    closed = Variant((), 0, np.zeros(model.steps))
    variants = [variant for _, own in tours for variant in (closed, *own)]
    levels = np.array([np.bitwise_or.reduce(model.route_levels[list(each.routes)]) for each in variants])
    first_variant = np.cumsum([0, *(len(own) + 1 for _, own in tours)])
    stops = [np.searchsorted(turbines, own) for own, _ in tours]
    initial_ages = model.initial_ages[turbines]
    ages = initial_ages.max() + model.instance.periods
    hazard = model.hazard[:, :ages]
    highest, strongest_tour = np.zeros((2, *initial_ages.shape), dtype=np.int64)
    for tour, own in enumerate(stops):
        offered = strongest(levels[first_variant[tour] + WIDEST])
        strongest_tour[own] = np.where(offered > highest[own], tour, strongest_tour[own])
        highest[own] = np.maximum(highest[own], offered)
    arrays = GroupArrays(
        initial_ages=initial_ages,
        revenue=model.revenue[turbines],
        survival=np.exp(-hazard),
        next_age=np.minimum(model.next_age[:, :ages], ages - 1),
        action_cost=model.action_cost,
        first_stop=np.cumsum([0, *map(len, stops)]),
        stops=np.concatenate(stops),
        first_variant=first_variant,
        variant_levels=levels,
        variant_cost=np.column_stack([each.cost for each in variants]),
        strongest_tour=strongest_tour,
    )
    return Group(turbines, variants, hazard, arrays)
