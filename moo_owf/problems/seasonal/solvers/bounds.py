"""Lower bounds without the joint state.

The set-ups of a period are at least a weighted sum of the components' own events. At those weights as prices the
components fall apart, and their separate optima add up to a bound.
"""

import math
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model import block_kernel
from moo_owf.problems.seasonal.model.arrays import (
    EVENTS,
    FRESH,
    LATE,
    MAX_RULE,
    NEVER,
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
    """Holds for every policy. Other work pays shares that add up to one set-up, less what fresh repairs pay more."""
    components, periods = model.preventive.shape
    if model.rule == MAX_RULE:
        shares = [(more + (1 - more) / components, (1 - more) / components) for more in (0.0, 0.5, 1.0)]
    else:
        shares = [(1 / components if model.rule == ONCE_RULE else 1.0, 1 / components)]
    bound = Bound(*np.zeros((2, len(shares), components)))
    always, never, latest = (np.full(periods, age) for age in (1, NEVER, max_age or NEVER))
    for choice, k in np.ndindex(bound.left.shape):
        if control.should_stop():
            break
        prices = _prices(model, k, *shares[choice])
        bound.maintained[choice, k] = max(0, respond(model, k, prices, always, latest, math.inf).lower)
        bound.left[choice, k] = max(0, respond(model, k, prices, never, never, math.inf).lower)
    return bound


def block_bound(model: Model, control: Control) -> Bound:
    """For blocks without delayed repair. A period with blocks needs a set-up unless a failure brings one.

    That set-up is shared out among the components. Each round raises the shares of those that use the period.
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
