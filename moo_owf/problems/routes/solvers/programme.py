"""What the programmes of `routes` share: costs scaled for HiGHS, and a gap relative to the whole plan."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from moo_owf.core.control import Control
from moo_owf.search.programme import Matrices, Programme, run_highs

Terms = list[tuple[int, float]]  # columns with their coefficients
# HiGHS takes a number within 1e-6 of an integer for one, so its figures hold to that share of the largest cost.
_SOLVER_PRECISION = 2e-6
_LARGEST_SCALED_COST = 1e4


class Minimum(NamedTuple):
    """The best values that HiGHS found for the columns, if any, and a cost below which there are none."""

    values: np.ndarray | None
    bound: float
    nodes: int


class ScaledProgramme(Programme):
    """A programme whose costs are sums of money too large for HiGHS as they stand."""

    @property
    def tolerance(self) -> float:
        """The rounding error of the bound, in money."""
        return _SOLVER_PRECISION * self._largest_cost

    @property
    def _largest_cost(self) -> float:
        return max(map(abs, self.costs), default=0) or 1

    def minimise(self, control: Control, gap: float, offset: float = 0, nodes: int | None = None) -> Minimum:
        """Search until the gap is at most the share `gap` of the cost plus `offset`, or for that many `nodes`.

        The search ends at the deadline of `control`. If the user asks to stop, it is abandoned for `Stopped`.
        """
        costs, integer, bounds, matrix, sides = self.matrices()
        unit = self._largest_cost / _LARGEST_SCALED_COST
        # One more column is fixed at 1. It only gives the relative gap its scale.
        widened = Matrices(
            np.append(costs, offset) / unit,
            np.append(integer, False),
            np.vstack([bounds, (1, 1)]),
            sparse.hstack([matrix, sparse.csc_array((len(sides), 1))], format="csc"),
            sides,
        )
        found = run_highs(widened, control, control.seconds_left(), gap, nodes)
        if found.x is None:
            return Minimum(None, -math.inf, 0)
        return Minimum(found.x[:-1], unit * found.mip_dual_bound - offset, found.mip_node_count)
