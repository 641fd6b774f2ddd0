"""The exact cost of any policy, with the repairs that it leaves open decided as well as its size allows."""

import math

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model import joint, rates_kernel
from moo_owf.problems.seasonal.model.age_caps import CappedSearch
from moo_owf.problems.seasonal.model.arrays import CAMPAIGN_RULE, INFINITE_AGE, Model, coarse, one_year, repeats_yearly
from moo_owf.problems.seasonal.model.policy import Costing, Policy
from moo_owf.problems.seasonal.model.single_component_kernel import respond

# Up to this size, repairs that a policy leaves open are decided on the joint state.
JOINT_REPAIR_STATE_PERIODS = 8_000_000


def marginal_prices(model: Model, ages: np.ndarray, penalty: float = 0.0) -> list[np.ndarray]:
    """For each component, what its events add to the cost while the others follow `ages` and never wait."""
    return [rates_kernel.prices_among(model, k, quiet, penalty) for k, quiet in enumerate(quiet_beside(model, ages))]


def quiet_beside(model: Model, ages: np.ndarray) -> np.ndarray:
    """For each component, the chances that the others need no work under `ages`: [component, 3, period]."""
    return rates_kernel.quiet_without_each(model, rates_kernel.policy_rates(model, ages, np.zeros_like(ages)))


def own_waits(model: Model, ages: np.ndarray) -> np.ndarray:
    """Each component's best waits if it cannot see the others' states."""
    waits = np.zeros_like(ages)
    if model.max_wait:
        simplified = coarse(model) if len(ages) > 1 else model
        for k, prices in enumerate(marginal_prices(model, ages)):
            waits[k] = respond(simplified, k, prices, ages[k], ages[k], math.inf).waits
    return waits


def cost_independently(model: Model, ages: np.ndarray, waits: np.ndarray | None = None) -> Costing:
    """The exact cost of a policy under which each component follows its own state.

    Parameters
    ----------
    model
        The instance's arrays.
    ages, waits
        The policy, each [component, period]. Without `waits`, each component gets its own best.

    Returns
    -------
    The policy with its waits, and the long-run chances of its events.
    """
    waits = own_waits(model, ages) if waits is None else waits
    rates = rates_kernel.policy_rates(model, ages, waits)
    return Costing(Policy(ages, waits), rates, rates_kernel.expected_setups(model, rates))


def cost_jointly(
    model: Model, policy: Policy, control: Control, state_periods: int = joint.MAX_STATE_PERIODS
) -> Costing | None:
    """The best way to settle what a policy leaves open, by value iteration on the joint state, and its cost.

    Parameters
    ----------
    model, policy
        The instance's arrays, and the policy.
    control
        Raises `Stopped` when time is up.
    state_periods
        The most states times periods to take on.

    Returns
    -------
    None if the joint state is too large, or the iteration does not settle.
    """
    if model.years > 1 and all(repeats_yearly(table, model.years) for table in (policy.ages, policy.allowed_from)):
        yearly = cost_jointly(one_year(model), policy.first_year(model.years), control, state_periods)
        return yearly.repeated(model.years) if yearly else None
    return CappedSearch(model, policy, control).solve(state_periods=state_periods)


def cost_policy(model: Model, policy: Policy, control: Control) -> Costing | None:
    """The cost of any policy, on the joint state only where that is needed and affordable.

    Parameters
    ----------
    model, policy
        The instance's arrays, and the policy.
    control
        Raises `Stopped` when time is up.

    Returns
    -------
    None only for a joint age policy that cannot be computed.
    """
    if policy.earliest is not None:
        return cost_jointly(model, policy, control)
    # For a single component its own waits are the best, and easier to read.
    # Under the campaign rule repairs share nothing, and the joint state lacks the ages of what is not searched.
    independent = (
        len(policy.ages) == 1 or model.rule == CAMPAIGN_RULE or (policy.ages[~model.plannable] < INFINITE_AGE).any()
    )
    if policy.waits is None and model.max_wait and not independent:
        costing = cost_jointly(model, policy, control, JOINT_REPAIR_STATE_PERIODS)
        if costing:
            return costing
    return cost_independently(model, policy.ages, policy.waits)
