"""Policies as arrays, and what following one comes to."""

from typing import NamedTuple

import numpy as np

from moo_owf.problems.seasonal.model.arrays import FRESH, INFINITE_AGE, LATE, PREVENTIVE, WAITING, Model


class Policy(NamedTuple):
    """Tables of component by period. What they leave open is decided at best on the joint state."""

    ages: np.ndarray  # replacement is due from this age
    waits: np.ndarray | None = None  # open if None
    earliest: np.ndarray | None = None  # if given, replacement is open from this age until it is due

    @property
    def allowed_from(self) -> np.ndarray:
        return self.ages if self.earliest is None else self.earliest

    @property
    def maintained(self) -> np.ndarray:
        return self.allowed_from.min(axis=1) < INFINITE_AGE

    def first_year(self, years: int) -> "Policy":
        return Policy._make(None if table is None else np.hsplit(table, years)[0].copy() for table in self)

    @property
    def key(self) -> tuple[bytes | None, ...]:
        return tuple(None if table is None else table.tobytes() for table in self)


class Costing(NamedTuple):
    """A policy with the long-run chance of each event and the expected set-ups, from which its costs follow."""

    policy: Policy
    rates: np.ndarray  # [component, event, period]
    setups: np.ndarray  # [period]
    # For a policy on the joint state: [period, state of each component], where bit k replaces component k.
    # It spans a single year if the policy repeats yearly.
    actions: np.ndarray | None = None

    @property
    def repairs(self) -> np.ndarray:
        return self.rates[:, FRESH] + self.rates[:, LATE]

    def repeated(self, years: int) -> "Costing":
        """A costing of one year as one of the whole cycle."""
        policy = Policy._make(None if table is None else np.tile(table, years) for table in self.policy)
        return Costing(policy, np.tile(self.rates, years), np.tile(self.setups, years), self.actions)

    def turned(self, periods: int) -> "Costing":
        """The same plan so many periods later, which must be whole years. Not for a policy on the joint state."""
        policy = Policy._make(None if table is None else np.roll(table, periods, axis=1) for table in self.policy)
        return Costing(policy, np.roll(self.rates, periods, axis=2), np.roll(self.setups, periods))

    def cost_terms(self, model: Model) -> dict[str, float]:
        terms = {
            "preventive_cost": self.rates[:, PREVENTIVE] * model.preventive,
            "corrective_cost": self.repairs * model.corrective,
            "setup_cost": self.setups * model.setup,
            "waiting_cost": self.rates[:, WAITING] * model.waiting,
        }
        return {name: float(term.sum()) / model.years for name, term in terms.items()}

    def cost(self, model: Model) -> float:
        return sum(self.cost_terms(model).values())

    def failures(self, model: Model) -> float:
        return float((self.repairs * model.failure_weight[:, None]).sum()) / model.years


def running_to_failure(model: Model) -> np.ndarray:
    """The critical ages of no preventive work at all: [component, period]."""
    return np.full(model.preventive.shape, INFINITE_AGE)


def joint_age_policy(model: Model, maintained: np.ndarray, max_age: int | None) -> Policy:
    """The policy that leaves it open when to replace the `maintained` components, up to `max_age`."""
    rows = maintained[:, None] & model.plannable
    return Policy(np.where(rows, max_age or INFINITE_AGE, INFINITE_AGE), None, np.where(rows, 1, INFINITE_AGE))


def postponed(model: Model, ages: np.ndarray) -> np.ndarray:
    """The critical `ages` [component, period] once work that falls in a closed period waits for the next open one."""
    moved = running_to_failure(model)
    for row, own, closed in zip(moved, ages, model.closed, strict=True):
        if len(open_periods := np.flatnonzero(~closed)):
            following = np.searchsorted(open_periods, np.arange(len(row))) % len(open_periods)
            np.minimum.at(row, open_periods[following], own)
    return moved
