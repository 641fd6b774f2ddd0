"""A group's genes together with the actions that go with them."""

from dataclasses import dataclass

import numpy as np

from moo_owf.problems.routes.encoding import action_kernel
from moo_owf.problems.routes.encoding.groups import CLOSED, WIDEST, Group

GENE = np.int16
# Smaller shares of a group's revenue are rounding noise.
_NOISE = 1e-11


@dataclass(frozen=True)
class Schedule:
    """A group's plan: its genes [period, tour], the actions filled in for them, and the profit of both."""

    group: Group
    genes: np.ndarray
    filling: action_kernel.Filling
    profit: float  # -inf if the final state cannot be met

    def with_genes(self, genes: np.ndarray) -> "Schedule":
        """As `fill`, but quicker where turbines are unaffected."""
        return _refilled(self.group, genes, 1.0, action_kernel.Filling(*(each.copy() for each in self.filling)))

    def beats(self, other: "Schedule") -> bool:
        """Whether this earns more than `other` by more than rounding."""
        return self.profit > other.profit + other.noise

    @property
    def noise(self) -> float:
        """The rounding error of the profit, in money."""
        return _NOISE * (abs(self.profit) + float(self.filling.revenue.sum()))


def empty_filling(group: Group) -> action_kernel.Filling:
    """Room for the actions of a group, in which every turbine counts as not yet planned."""
    shape = (*group.arrays.initial_ages.shape, group.gene_shape[0])
    revenue, action_cost = np.zeros((2, len(group.turbines)))
    return action_kernel.Filling(
        np.zeros(shape, np.int16), np.zeros(shape, np.int8), revenue, action_cost, np.zeros(group.gene_shape, GENE)
    )


def fill(group: Group, genes: np.ndarray, action_cost_weight: float = 1.0) -> Schedule:
    """Fill in the actions for given routes.

    Parameters
    ----------
    group
        The turbines and their tours.
    genes
        [period, tour]: the variant sailed.
    action_cost_weight
        How much an action's cost weighs against the revenue that it saves. At 1 the actions aim at profit.

    Returns
    -------
    The schedule. Its actions are the best there are for one component. For several, no single component can do better.
    """
    return _refilled(group, np.ascontiguousarray(genes, GENE), action_cost_weight, empty_filling(group))


def repaired(group: Group, rows: np.ndarray) -> np.ndarray:
    """Rows of genes, with the tours opened that the final state needs."""
    rows = np.array(rows, GENE, order="C")
    action_kernel.repair_rows(group.arrays, rows)
    return rows


def regular_genes(group: Group, intervals: np.ndarray) -> np.ndarray:
    """A row of genes for each interval, which sails every tour that often from the first period on."""
    steps, tours = group.gene_shape
    sailing = np.arange(steps) % intervals[:, None] == 0
    return np.where(sailing, WIDEST, CLOSED).repeat(tours).reshape(-1, steps, tours).astype(GENE)


def _refilled(group: Group, genes: np.ndarray, action_cost_weight: float, filling: action_kernel.Filling) -> Schedule:
    revenue, spend = action_kernel.refill(group.arrays, genes, action_cost_weight, filling)
    return Schedule(group, genes, filling, revenue - spend)
