"""The programmes of the repair kit, which HiGHS solves whole or in part."""

import math
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.core.proofs import gap_is_closed
from moo_owf.search.programme import Matrices, Programme, run_highs

# In a column's tags: the column has no such index and stays fixed, or it follows the others and is always free.
NONE, FREE = -1, -2
_OPTIMAL = 0


def tolerance(cost: np.ndarray | float) -> np.ndarray:
    """Differences below this are the solver's rounding. Holding can be a millionth of a cost, and still counts."""
    return 1e-6 + 1e-10 * np.abs(cost)


def is_proven(bound: float, cost: float) -> bool:
    """Whether a lower bound meets the cost of a solution, up to the solver's rounding."""
    return gap_is_closed(bound, cost, float(tolerance(cost)))


class Tags(NamedTuple):
    """Where a column lies in each decomposition of fix-and-optimise."""

    period: int = NONE
    turbine: int = NONE
    scenario: int = NONE


ALWAYS_FREE = Tags(FREE, FREE, FREE)


class Answer(NamedTuple):
    """What HiGHS returned: the columns' values and their cost, a lower bound, and whether it closed the gap."""

    values: np.ndarray | None  # None if no solution was found
    cost: float
    bound: float
    optimal: bool


class Milp(Programme):
    """A programme whose columns carry tags. Rows and columns may be added between solves."""

    def __init__(self) -> None:
        super().__init__()
        self.tags: list[Tags] = []

    def column(
        self,
        cost: float = 0,
        upper: float = math.inf,
        integer: bool = False,
        tags: Tags = ALWAYS_FREE,
        lower: float = 0,
    ) -> int:
        self.tags.append(tags)
        return super().column(cost, upper, integer, lower=lower)

    def binary(self, cost: float = 0, tags: Tags = ALWAYS_FREE) -> int:
        """Add a variable that is 0 or 1, and return its number."""
        return self.column(cost, 1, True, tags)

    def solve(
        self,
        control: Control,
        seconds: float = math.inf,
        nodes: int | None = None,
        free: np.ndarray | None = None,
        fixed_at: np.ndarray | None = None,
        gap: float = 0,
    ) -> Answer:
        """Solve to a relative `gap`. With `free`, the other columns keep their values in `fixed_at`."""
        costs, integer, bounds, matrix, sides = self.matrices()
        if free is None or fixed_at is None:
            free, fixed_at = np.ones(len(costs), bool), np.zeros(len(costs))
        values = np.where(free, 0, fixed_at)
        offset = float(costs @ values)
        part = Matrices(costs[free], integer[free], bounds[free], matrix[:, free], sides - (matrix @ values)[:, None])
        found = run_highs(part, control, seconds, gap, nodes)
        if found.x is None:
            return Answer(None, math.inf, offset, False)
        values[free] = found.x
        cost, optimal = float(costs @ values), found.status == _OPTIMAL and not gap
        return Answer(values, cost, cost if optimal else offset + (found.get("mip_dual_bound") or 0), optimal)
