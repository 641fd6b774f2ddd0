"""An upper bound on a group's profit from prices on actions, and the search tree that it prunes.

An action x[turbine, component, period, level] is allowed only if a sailed variant offers it. Charge each action a
price p >= 0, and let each tour collect, for each component that it visits, the dearest price among the levels that
its variant offers. A feasible plan collects at least what it pays, so for any prices

    profit <= Σ over components of max(reward - action cost - prices paid)
            + Σ over periods and tours of max over variants (prices collected - variant cost).

The rewards are those of separable.py. The first maxima are dynamic programmes, and the second are short lists.
Subgradient steps lower the bound. Reference: Fisher, The Lagrangian Relaxation Method for Solving Integer Programming
Problems (1981).
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.routes.encoding.groups import Group
from moo_owf.problems.routes.encoding.schedule import GENE, Schedule
from moo_owf.problems.routes.solvers import tree_kernel
from moo_owf.problems.routes.solvers.separable import (
    ages_under,
    allowed_costs,
    normalised,
    separable_reward,
    solve_apart,
)

_WORK_BETWEEN_CHECKS = 100_000
_MOMENTUM = 0.7
_PATIENCE = 10  # steps without a lower bound before the step is shortened
_STEP_SHRINKAGE = 0.6
_SHARE_ROUNDS = 6
_WORK_PER_CALL = 1_000  # the overhead of computing one bound


class Duals(NamedTuple):
    """Any values give a valid bound; good ones give a low one."""

    prices: np.ndarray  # [turbine, component, period, level]
    shares: np.ndarray  # [turbine, component], see separable.py


class Relaxation:
    """The bound for the schedules whose variants have a finite `choice_cost` [period, variant].

    It is tightest near the reference schedule. `work` counts the steps of one component through one period.
    """

    def __init__(self, reference: Schedule, choice_cost: np.ndarray, duals: Duals, control: Control) -> None:
        self.group, self.choice_cost, self.control = reference.group, choice_cost, control
        self.prices, self.shares = duals
        self._reference_ages = ages_under(self.group, reference.filling.actions)
        self._reward = separable_reward(self.group, self._reference_ages, self.shares)
        self._cost = allowed_costs(self.group, _possible_actions(self.group, choice_cost))
        self.work = 0
        self.bound = self._bound_and_slope(self.prices)[0]

    @property
    def duals(self) -> Duals:
        return Duals(self.prices, self.shares)

    def tune_prices(self, target: float, steps: int, by_level: bool, enough: float = -np.inf) -> None:
        """Subgradient steps towards `target`, a profit that is known to be reached, until the bound is low enough."""
        prices, direction, length, stalled = self.prices, np.zeros_like(self.prices), 1.0, 0
        for _ in range(steps):
            if self.bound <= max(target, enough) or self.control.should_stop():
                return
            bound, slope = self._bound_and_slope(prices)
            stalled += 1
            if bound < self.bound:
                self.bound, self.prices, stalled = bound, prices, 0
            elif stalled % _PATIENCE == 0:
                length *= _STEP_SHRINKAGE
            if not by_level:
                slope[..., 1:] = slope.sum(axis=3, keepdims=True)
            direction = _MOMENTUM * direction + slope
            direction[(prices <= 0) & (direction > 0)] = 0
            size = np.square(direction if by_level else direction[..., 1]).sum()
            if size < 1e-9:
                return
            prices = np.maximum(prices - length * (bound - target) / size * direction, 0)

    def tune_shares(self) -> None:
        """Move each turbine's shares towards the components that stray from the reference, while that helps."""
        if self.shares.shape[1] == 1:
            return
        cost = self._cost + self.prices
        lowest, best_shares = np.full(len(cost), np.inf), self.shares.copy()
        shares, reference = self.shares, np.take_along_axis(self.group.hazard[None], self._reference_ages, axis=2)
        for turn in range(_SHARE_ROUNDS):
            values, _, ages = solve_apart(self.group, separable_reward(self.group, self._reference_ages, shares), cost)
            lower = values.sum(axis=1) < lowest
            lowest[lower], best_shares[lower] = values.sum(axis=1)[lower], shares[lower]
            self.work += 4 * ages.size
            if self.control.should_stop():
                break
            # For small deviations the excess is sum(deviation^2 / share), which is least for shares in proportion.
            deviation = np.minimum(np.abs(np.take_along_axis(self.group.hazard[None], ages, axis=2) - reference), 1)
            distance = np.sqrt(np.square(deviation).sum(axis=2)) + 1e-12
            shares = normalised(shares + distance / distance.sum(axis=1, keepdims=True) / (turn + 2))
        self.shares = best_shares
        self._reward = separable_reward(self.group, self._reference_ages, self.shares)
        self.bound = self._bound_and_slope(self.prices)[0]

    def leaves(self, floor: Callable[[], float]) -> Iterator[np.ndarray | None]:
        """The genes whose bound is above the floor, which may rise meanwhile. None marks a pause between them."""
        arrays = self.group.arrays
        cost = self._cost + self.prices
        ahead = tree_kernel.look_ahead(arrays, self._reward, cost)
        priced = tree_kernel.Priced(self.choice_cost, self._reward, cost, ahead, self._collect(self.prices)[0])
        tree, depth = _root(self.group, priced), 0
        self.work += ahead.size // 10
        while True:
            outcome, depth, work = tree_kernel.next_leaf(arrays, priced, tree, depth, floor(), _WORK_BETWEEN_CHECKS)
            self.work += work
            if outcome == tree_kernel.EXHAUSTED:
                return
            genes = tree.chosen.reshape(self.group.gene_shape) - arrays.first_variant[:-1]
            yield genes.astype(GENE) if outcome == tree_kernel.LEAF else None

    def _collect(self, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        gains, offered = np.empty(self.group.gene_shape), np.zeros_like(prices)
        tree_kernel.collect(self.group.arrays, self.choice_cost, prices, gains, offered)
        return gains, offered

    def _bound_and_slope(self, prices: np.ndarray) -> tuple[float, np.ndarray]:
        values, actions, _ = solve_apart(self.group, self._reward, self._cost + prices)
        gains, slope = self._collect(prices)
        slope.reshape(actions.size, -1)[np.arange(actions.size), actions.ravel()] -= 1
        slope[..., 0] = 0
        self.work += 3 * actions.size + _WORK_PER_CALL
        return float(values.sum() + gains.sum()), slope


def even_prices(group: Group, choice_cost: np.ndarray) -> np.ndarray:
    """Each tour's cheapest cost, split evenly over the components that it visits."""
    arrays = group.arrays
    prices = np.full((*arrays.initial_ages.shape, len(choice_cost), len(arrays.next_age)), np.inf)
    for tour, stops in enumerate(np.split(arrays.stops, arrays.first_stop[1:-1])):
        cheapest = choice_cost[:, arrays.first_variant[tour] + 1 : arrays.first_variant[tour + 1]].min(axis=1)
        prices[stops] = np.minimum(prices[stops], cheapest[:, None] / prices[stops, :, 0, 0].size)
    prices[..., 0] = 0
    return prices


def _possible_actions(group: Group, choice_cost: np.ndarray) -> np.ndarray:
    arrays = group.arrays
    possible = np.ones((*arrays.initial_ages.shape, len(choice_cost)), np.int16)
    for tour, stops in enumerate(np.split(arrays.stops, arrays.first_stop[1:-1])):
        own = slice(*arrays.first_variant[tour : tour + 2])
        possible[stops] |= np.bitwise_or.reduce(
            arrays.variant_levels[own].T[:, None] * (choice_cost[:, own] < np.inf), axis=2
        )
    return possible


def _root(group: Group, priced: tree_kernel.Priced) -> tree_kernel.Tree:
    stops, initial_ages = group.arrays.stops, group.arrays.initial_ages
    earlier_stop, latest = np.empty(len(stops), int), np.full(len(initial_ages), -1)
    for stop, turbine in enumerate(stops):
        earlier_stop[stop], latest[turbine] = latest[turbine], stop
    shape, steps = priced.reward.shape, len(priced.choice_cost)
    tree = tree_kernel.Tree(
        chosen=np.full(priced.gains.size, -1),
        bound=np.empty(priced.gains.size + 1),
        earlier_stop=earlier_stop,
        is_last_stop=latest[stops] == np.arange(len(stops)),
        free=np.empty((steps, len(stops), shape[1]), np.int16),
        stop_value=np.empty((steps, len(stops))),
        kept=np.ones(shape[:3], int),
        ages=np.empty(shape, np.int16),
        values=np.empty(shape),
        best=np.empty(shape[:3]),
    )
    start = (*np.indices(initial_ages.shape), 0, initial_ages)
    tree.ages[:, :, 0, 0], tree.values[:, :, 0, 0] = initial_ages, priced.reward[start]
    tree.best[:, :, 0] = priced.reward[start] + priced.ahead[start]
    tree.bound[0] = tree.best[:, :, 0].sum() + priced.gains.sum()
    return tree
