"""Lower bounds without the joint state.

The set-ups of a period are at least a weighted sum of the components' own events. At those weights as prices the
components fall apart, and their separate optima add up to a bound: a Lagrangian decomposition.
"""

import math
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model import block_kernel
from moo_owf.problems.seasonal.model.arrays import (
    EVENTS,
    FRESH,
    INFINITE_AGE,
    LATE,
    MAX_RULE,
    ONCE_RULE,
    PREVENTIVE,
    WAITING,
    Model,
)
from moo_owf.problems.seasonal.model.single_component_kernel import respond

_MOST_ROUNDS = 150
_PATH_WORK = 2e9  # components * periods^3, summed over the rounds


class Bound(NamedTuple):
    """Each component's part of the bound, with and without preventive work: [choice of weights, component]."""

    maintained: np.ndarray
    left: np.ndarray

    def given(self, maintained: np.ndarray) -> float:
        return float(np.where(maintained, self.maintained, self.left).sum(axis=1).max())

    def overall(self, model: Model) -> float:
        parts = np.minimum(self.maintained, self.left) if model.may_run_to_failure else self.maintained
        return float(parts.sum(axis=1).max())


def _prices(model: Model, k: int, fresh_share: float, other_share: float | np.ndarray) -> np.ndarray:
    prices = np.empty((EVENTS, len(model.setup)))
    prices[FRESH] = model.corrective[k] + fresh_share * model.setup
    prices[LATE] = model.corrective[k] + other_share * model.setup
    prices[PREVENTIVE] = model.preventive[k] + other_share * model.setup
    prices[WAITING] = model.waiting[k]
    return prices


def age_bound(model: Model, max_age: int | None, control: Control) -> Bound:
    """A bound on every policy, from each component's best age policy at a share of the set-up.

    Of n components, let f have a fresh repair in a period and r any replacement. Then r / n is at most 1 if r > 0.
    So the set-ups are at least r / n under `once`, and f + (r - f) / n under `separate`. Under `max` they are at
    least f and at least r / n, hence at least w f + (1 - w) r / n for any w from 0 to 1; three values are tried.

    Parameters
    ----------
    model, max_age
        The instance's arrays, and the age that no maintained component may pass.
    control
        If time runs out, the remaining components count as 0.

    Returns
    -------
    Each component's part, for each choice of weights.
    """
    components, periods = model.preventive.shape
    if model.rule == MAX_RULE:
        shares = [(more + (1 - more) / components, (1 - more) / components) for more in (0.0, 0.5, 1.0)]
    else:
        shares = [(1 / components if model.rule == ONCE_RULE else 1.0, 1 / components)]
    bound = Bound(*np.zeros((2, len(shares), components)))
    always, never, latest = (np.full(periods, age) for age in (1, INFINITE_AGE, max_age or INFINITE_AGE))
    for choice, k in np.ndindex(bound.left.shape):
        if control.should_stop():
            break
        prices = _prices(model, k, *shares[choice])
        bound.maintained[choice, k] = max(0, respond(model, k, prices, always, latest, math.inf).lower)
        bound.left[choice, k] = max(0, respond(model, k, prices, never, never, math.inf).lower)
    return bound


def block_bound(model: Model, control: Control) -> Bound:
    """A bound on block schedules without delayed repair, from each component's shortest path.

    Component k is found broken with a chance b(k) of at most B(k), whatever its blocks, and independently of the
    others. So none is broken with a chance q of at least Q = Π (1 - B). The expected set-ups of a period are:

    - `max`: Σ b, plus q >= Q if there is a block.
    - `separate`: Σ b, plus the chance that a component with a block works, which is at least 1 - max B.
    - `once`: 1 - q, plus q >= Q if there is a block. The ratio (1 - q) / Σ b falls as any b grows, because
      1 - q >= q Σ b holds for the others. So it is least at B, and 1 - q >= Σ b × (1 - Q) / Σ B.

    The term for blocks is shared out among the components by shares that add up to 1 in each period, so that they
    never pay more than it together. Each round raises the shares of those that use the period.

    Parameters
    ----------
    model
        The instance's arrays.
    control
        If time runs out, the best whole round counts.

    Returns
    -------
    Each component's part in the best round.
    """
    components, periods = model.preventive.shape
    most_broken = np.maximum(model.renewal[:, 1:].max(axis=1), 1 / model.mean_life)
    none_broken = np.prod(1 - most_broken)
    fresh_share = min(1, (1 - none_broken) / most_broken.sum()) if model.rule == ONCE_RULE else 1.0
    block_share = none_broken if model.rule in (MAX_RULE, ONCE_RULE) else 1 - most_broken.max()
    shares = np.full((components, periods // model.years), 1 / components)
    best, ages = Bound(*np.zeros((2, 1, components))), np.empty((components, periods), int)
    for done in range(int(np.clip(_PATH_WORK / (components * periods**3), 1, _MOST_ROUNDS))):
        bound = Bound(*np.zeros((2, 1, components)))
        for k in range(components):
            if control.should_stop():
                return best if done else bound
            prices = _prices(model, k, fresh_share, block_share * np.tile(shares[k], model.years))
            costs = block_kernel.best_blocks(model, k, prices, np.ones(periods, bool), ages[k])
            bound.maintained[0, k], bound.left[0, k] = costs
        best = max(best, bound, key=lambda each: each.overall(model))
        use = (ages == 1).reshape(components, model.years, -1).mean(axis=1)
        shares *= np.exp(use / (use.max() or 1) / math.sqrt(1 + done))
        shares /= shares.sum(axis=0)
    return best
