"""The best joint policy, on only the ages that it lets parts reach.

The joint state has an index for every age up to the longest life, but a good policy replaces parts long before. So each
component gets a cap, a little above the age that its own best policy reaches, and all older ages share the cap's state.
In that state nothing is forced, and the policy may choose any chance of failure that an older part could have. That
only widens the choice, so the least cost with caps bounds the true one from below, with or without `max_age`. If the
policy found never keeps a part at its cap, it costs just that in the true model, and is optimal. Otherwise those caps
are raised.
"""

import math

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model import joint
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, Model
from moo_owf.problems.seasonal.model.policy import Costing, Policy
from moo_owf.problems.seasonal.model.rates_kernel import prices_among
from moo_owf.problems.seasonal.model.single_component_kernel import greatest_age, respond

_FEW_STATES = 200_000  # are solved in a second or two as they are
_HEADROOM = 1.3
_NEVER_KEPT = 1e-9  # a chance in a cycle that changes no cost within the precision of a proof


class CappedSearch:
    """Settles what a policy leaves open. Only a joint age policy with many states gets caps."""

    def __init__(self, model: Model, policy: Policy, control: Control) -> None:
        self.model, self.policy, self.control = model, policy, control
        self.full_reach = np.array(joint.reach_of(policy))
        self.caps = np.full(len(model.oldest), INFINITE_AGE)
        self.process: joint.JointProcess | None = None
        self._earlier_lower = 0.0
        if policy.earliest is not None and math.prod(joint.axis_sizes(model, self.reach)) > _FEW_STATES:
            self.caps = np.array([self._first_cap(k) for k in range(len(self.caps))])

    @property
    def capped(self) -> np.ndarray:
        """For each component, whether its cap leaves out any age."""
        return self.caps < np.minimum(self.full_reach, self.model.oldest)

    @property
    def reach(self) -> list[int]:
        return np.where(self.capped, self.caps, self.full_reach).tolist()

    @property
    def lower(self) -> float:
        """A bound on the yearly cost of the policy's choices. It holds even after `Stopped`."""
        return max(self._earlier_lower, self.process.lower if self.process else 0.0)

    def solve(self, cutoff: float = math.inf, state_periods: int = joint.MAX_STATE_PERIODS) -> Costing | None:
        """The best policy, or None if it cannot beat `cutoff`, does not settle, or outgrows `state_periods`."""
        while joint.fits(self.model, self.reach, state_periods):
            self._earlier_lower, earlier = self.lower, self.process
            self.process = joint.JointProcess(self.model, self.policy, self.reach, self.control, self.capped)
            if earlier:
                self.process.start_from(earlier)
            self.process.iterate(cutoff)
            if self.lower >= cutoff or not self.process.settled or not (costing := self.process.follow()):
                break
            too_low = self.process.kept_at_cap > _NEVER_KEPT
            if not too_low.any():
                return self._forced_at_caps(costing)
            self.caps = np.where(too_low, np.ceil(_HEADROOM * self.caps).astype(int), self.caps)
        return None

    def _first_cap(self, k: int) -> int:
        """From the component's best policy if it pays for every set-up itself."""
        prices = prices_among(self.model, k, np.ones((3, len(self.model.setup))), 0.0)
        own = respond(self.model, k, prices, self.policy.allowed_from[k], self.policy.ages[k], math.inf)
        return math.ceil(_HEADROOM * greatest_age(own.ages))

    def _forced_at_caps(self, costing: Costing) -> Costing:
        """A cap stands for `max_age` too. No part is kept there in the long run, so obeying it changes no cost."""
        assert costing.actions is not None
        for k in np.flatnonzero(self.capped).tolist():
            np.moveaxis(costing.actions, k + 1, 1)[self.policy.ages[k] < INFINITE_AGE, -1] |= 1 << k
        return costing
