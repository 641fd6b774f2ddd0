"""An upper bound on a turbine's revenue that is a sum over its components.

A turbine works with probability exp(-sum H_i), where H_i is the cumulative hazard of component i. For reference
hazards h_i and weights w_i > 0 that add up to 1, Jensen's inequality gives

    exp(-sum H_i) <= exp(-sum h_i) * sum w_i exp(-(H_i - h_i) / w_i).

Both sides are equal at H = h, and so are their slopes. With one component they are equal everywhere.
It follows from the convexity of exp: exp(-sum w_i x_i) <= sum w_i exp(-x_i), with x_i = (H_i - h_i) / w_i.
"""

import numpy as np

from moo_owf.problems.routes.encoding import action_kernel
from moo_owf.problems.routes.encoding.groups import Group

_LEAST_SHARE = 1e-3
# Lower exponents add nothing, and would give subnormal numbers, which are slow.
_LEAST_EXPONENT = -200.0


def ages_under(group: Group, actions: np.ndarray) -> np.ndarray:
    """[turbine, component, period]: the ages that actions lead to, the last period included."""
    ages = [group.arrays.initial_ages]
    for levels in np.moveaxis(actions, 2, 0):
        ages.append(group.arrays.next_age[levels, ages[-1]])
    return np.stack(ages, axis=2)


def first_shares(group: Group) -> np.ndarray:
    """[turbine, component]. The bound lets a neglected component lose only its share of the revenue, so dear
    components need large shares."""
    cost = group.arrays.action_cost[:, :, -1].mean(axis=1)
    shares = cost / cost.sum() if cost.any() else np.zeros_like(cost)
    return normalised(np.broadcast_to(shares + 0.5 / len(cost), group.arrays.initial_ages.shape))


def normalised(shares: np.ndarray) -> np.ndarray:
    """Shares [turbine, component] that are above zero and add up to 1 for each turbine, as the inequality needs."""
    shares = np.maximum(shares, _LEAST_SHARE)
    return shares / shares.sum(axis=1, keepdims=True)


def separable_reward(group: Group, reference_ages: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """[turbine, component, period, age]: rewards whose sum is at least the revenue, and equal at the reference."""
    reference = np.take_along_axis(group.hazard[None], reference_ages, axis=2)
    total = reference.sum(axis=1, keepdims=True)
    # Weights that grow with the reference hazard keep every exponent below 1.
    weights = (shares[:, :, None] + reference) / (1 + total)
    reward = reference[..., None] - group.hazard[:, None]
    reward /= weights[..., None]
    reward -= total[..., None]
    np.exp(np.maximum(reward, _LEAST_EXPONENT, out=reward), out=reward)
    reward *= (weights * group.arrays.revenue[:, None])[..., None]
    return reward


def allowed_costs(group: Group, allowed: np.ndarray) -> np.ndarray:
    """[turbine, component, period, level]: the cost of each action, and inf where `allowed` lacks it."""
    levels = np.arange(len(group.arrays.next_age), dtype=allowed.dtype)
    return np.where(allowed[..., None] >> levels & 1, group.arrays.action_cost, np.inf)


def solve_apart(group: Group, reward: np.ndarray, cost: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The best value of each component alone, with the actions and ages that give it."""
    values, actions, ages = np.empty(cost.shape[:2]), np.zeros(cost.shape[:3], np.int8), np.zeros(reward.shape[:3], int)
    action_kernel.plan_components_apart(group.arrays, reward, cost, values, actions, ages)
    return values, actions, ages
