"""Relative value iteration on the joint state: the best policy among those that a `Policy` leaves open.

The values V are one flat array over all combinations of the components' states. A sweep T takes them back through
the cycle, and the least cost of a cycle lies between min(TV - V) and max(TV - V) (Puterman, Markov Decision
Processes, section 8.5). The model is the multi-component p-ARP of van Gelder (2023), who solves it as an LP.
"""

import math
from collections.abc import Sequence

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.problems.seasonal.model import joint_kernel
from moo_owf.problems.seasonal.model.arrays import EVENTS, INFINITE_AGE, PRECISION, Model
from moo_owf.problems.seasonal.model.policy import Costing, Policy
from moo_owf.problems.seasonal.model.single_component_kernel import DAMPING, greatest_age

# Five arrays of doubles over the states and a byte for each state and period stay under 400 MB.
MAX_STATES = 6_000_000
MAX_STATE_PERIODS = 80_000_000
MAX_JOINT_COMPONENTS = 8  # an action is a byte
_STATE_PERIODS_A_CALL = 4_000_000
_MOST_SWEEPS = 5_000
_SETTLED_CHANCES = 1e-10


def reach_of(policy: Policy) -> list[int]:
    """The greatest age that each component can reach under the policy; `INFINITE_AGE` if it has no limit."""
    return [greatest_age(row) for row in policy.ages]


def axis_sizes(model: Model, reach: Sequence[int]) -> list[int]:
    """The number of states of each component: the periods that it may wait, and its ages up to `reach`."""
    return [model.max_wait + 1 + int(age) for age in np.minimum(reach, model.oldest)]


def fits(model: Model, reach: Sequence[int], state_periods: int = MAX_STATE_PERIODS) -> bool:
    """Whether the joint state is small enough, if components get no older than `reach`."""
    states = math.prod(axis_sizes(model, reach))
    return len(reach) <= MAX_JOINT_COMPONENTS and states <= min(MAX_STATES, state_periods // len(model.setup))


def _options(model: Model, states: int, earliest: np.ndarray, latest: np.ndarray) -> np.ndarray:
    """`Space.options`, if replacement is allowed from the `earliest` ages and forced from the `latest`."""
    options, wait = np.empty((len(model.setup), len(latest), states, 2)), model.max_wait
    broken, working, ages = options[:, :, : wait + 1], options[:, :, wait + 1 :], np.arange(1, states - wait)
    broken[..., 0], broken[..., 1] = model.waiting.T[..., None], model.corrective.T[..., None]
    broken[:, :, wait, 0] = np.inf
    working[..., 0] = np.where(ages < latest.T[..., None], 0.0, np.inf)
    working[..., 1] = np.where(ages >= earliest.T[..., None], model.preventive.T[..., None], np.inf)
    return options


class JointProcess:
    """`lower` and `upper` bracket the best yearly cost at all times. Methods raise `Stopped` when time is up.

    Components get no older than `reach`, except the `capped` ones, whose older ages share its state: see age_caps.py.
    """

    def __init__(
        self, model: Model, policy: Policy, reach: Sequence[int], control: Control, capped: np.ndarray | None = None
    ) -> None:
        self.model, self.policy, self.control = model, policy, control
        self.sizes = axis_sizes(model, reach)
        oldest, capped = np.minimum(reach, model.oldest), np.zeros(len(reach), bool) if capped is None else capped
        hazard = model.hazard[:, : oldest.max() + 1].copy()
        for k, age in enumerate(oldest):
            older = model.hazard[k, age : model.oldest[k] if capped[k] else age]
            hazard[k, age] = older.min(initial=model.oldest_hazard[k])
        # No policy in question passes `reach`, so forcing a replacement there changes none of their costs.
        latest = np.minimum(policy.ages, np.where(capped, INFINITE_AGE, reach)[:, None])
        strides = np.array([math.prod(self.sizes[k + 1 :]) for k in range(len(oldest))])
        options = _options(model, max(self.sizes), np.minimum(policy.allowed_from, latest), latest)
        self.space = joint_kernel.Space(
            np.array(self.sizes), strides, model.max_wait, hazard, capped, options, model.setup, model.rule
        )
        self.values = np.zeros(math.prod(self.sizes))
        self.lower, self.upper = 0.0, math.inf
        self.kept_at_cap = np.zeros(len(reach))  # how often in a cycle, once `follow` has run

    def start_from(self, smaller: "JointProcess") -> None:
        """Take the values of a process with lower caps as the first guess."""
        added = [(0, size - before) for size, before in zip(self.sizes, smaller.sizes, strict=True)]
        self.values = np.pad(smaller.values.reshape(smaller.sizes), added, "edge").ravel()

    @property
    def settled(self) -> bool:
        return self.upper - self.lower <= PRECISION / 4 * abs(self.lower)

    def iterate(self, cutoff: float = math.inf, until_below: bool = False) -> None:
        """Sweep until the brackets meet or lie above `cutoff`; with `until_below`, also once they lie below it."""
        periods, scratch = len(self.model.setup), np.empty((2, len(self.values)))
        stride = max(1, _STATE_PERIODS_A_CALL // len(self.values))
        for _ in range(_MOST_SWEEPS):
            change = self.values.copy()
            for end in range(periods, 0, -stride):
                self._check_time()
                joint_kernel.step_back(self.space, max(0, end - stride), end, change, scratch)
            change -= self.values
            self.lower = max(self.lower, change.min() / self.model.years)
            self.upper = min(self.upper, change.max() / self.model.years)
            change -= change[0]
            change *= DAMPING
            self.values += change
            if self.settled or self.lower >= cutoff or (until_below and self.upper < cutoff):
                return

    def follow(self) -> Costing | None:
        """The long run under the policy that the values give, or None if its chances do not settle."""
        periods = len(self.model.setup)
        actions, values = np.empty((periods, len(self.values)), np.uint8), self.values.copy()
        for t in reversed(range(periods)):
            self._check_time()
            values = joint_kernel.decide(self.space, t, values, actions[t])
        start = np.zeros(len(values))
        start[0] = 1
        for _ in range(_MOST_SWEEPS):
            chances, rates, setups = start, np.zeros((periods, len(self.sizes), EVENTS)), np.empty(periods)
            self.kept_at_cap[:] = 0
            for t in range(periods):
                self._check_time()
                self._count_kept_at_caps(chances, actions[t])
                chances, setups[t] = joint_kernel.step_forward(self.space, actions[t], chances, rates[t])
            chances -= start
            if np.abs(chances).sum() < _SETTLED_CHANCES:
                return Costing(self.policy, rates.transpose(1, 2, 0), setups, actions.reshape(periods, *self.sizes))
            start = start + DAMPING * chances
        return None

    def _count_kept_at_caps(self, chances: np.ndarray, actions: np.ndarray) -> None:
        for k in np.flatnonzero(self.space.capped).tolist():
            at_cap, action = (each.reshape(self.sizes).take(-1, k) for each in (chances, actions))
            self.kept_at_cap[k] += (at_cap * (action >> k & 1 == 0)).sum()

    def _check_time(self) -> None:
        if self.control.should_stop():
            raise Stopped
