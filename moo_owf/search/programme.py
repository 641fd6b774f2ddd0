"""A mixed-integer linear programme that is built a column and a row at a time, and the call of HiGHS on it."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.search.quiet import silenced_stdout

_LEAST_SECONDS = 0.01


class Matrices(NamedTuple):
    """Minimise costs · x, with x within `bounds` and matrix · x within `sides`."""

    costs: np.ndarray  # (columns,)
    integer: np.ndarray  # (columns,) whether each is an integer
    bounds: np.ndarray  # (columns, 2)
    matrix: Any  # (rows, columns), sparse by column
    sides: np.ndarray  # (rows, 2)


class Programme:
    """Columns, each with a cost and bounds, and the rows that constrain them."""

    def __init__(self) -> None:
        self.costs: list[float] = []
        self._bounds: list[tuple[float, float]] = []
        self._integer: list[bool] = []
        self._entries: list[tuple[int, float]] = []
        self._row_ends = [0]
        self._sides: list[tuple[float, float]] = []
        self._built: Matrices | None = None

    @property
    def size(self) -> int:
        """The number of columns so far, which is also the number of the next."""
        return len(self.costs)

    def column(self, cost: float = 0, upper: float = math.inf, integer: bool = False, *, lower: float = 0) -> int:
        """Add a variable, and return its number."""
        self.costs.append(cost)
        self._bounds.append((lower, upper))
        self._integer.append(integer)
        return self.size - 1

    def row(self, terms: Iterable[tuple[int, float]], least: float = -math.inf, most: float = math.inf) -> None:
        """Add the constraint least <= Σ coefficient × column <= most. A term is a column and its coefficient."""
        self._entries.extend(terms)
        self._row_ends.append(len(self._entries))
        self._sides.append((least, most))

    def matrices(self) -> Matrices:
        """The programme as it stands. It is built again only after columns or rows were added."""
        from scipy.sparse import csr_array

        shape = len(self._sides), self.size
        if self._built is None or self._built.matrix.shape != shape:
            columns, factors = np.array(self._entries, dtype=float).reshape(-1, 2).T
            matrix = csr_array((factors, columns.astype(np.int32), np.array(self._row_ends, np.int32)), shape).tocsc()
            matrix.sum_duplicates()
            bounds, sides = (np.array(each, dtype=float).reshape(-1, 2) for each in (self._bounds, self._sides))
            self._built = Matrices(np.array(self.costs, dtype=float), np.array(self._integer), bounds, matrix, sides)
        return self._built


def run_highs(programme: Matrices, control: Control, seconds: float, gap: float, nodes: int | None) -> Any:
    """Minimise with HiGHS.

    Parameters
    ----------
    programme
        From `Programme.matrices`, whole or in part.
    control
        If the user asks to stop, the search is abandoned for `Stopped`.
    seconds, gap, nodes
        The search ends after this time, at this relative gap, or after this many nodes.

    Returns
    -------
    The result of `scipy.optimize.milp`, with the integers of its `x` rounded.
    """
    from scipy.optimize import milp

    costs, integer, bounds, matrix, sides = programme
    options = {"mip_rel_gap": gap, "time_limit": max(seconds, _LEAST_SECONDS), "node_limit": nodes}
    with silenced_stdout():
        found = control.wait_for(
            lambda: milp(
                costs, integrality=integer, bounds=(*bounds.T,), constraints=(matrix, *sides.T), options=options
            )
        )
    if found.x is not None:
        found.x = np.where(integer, np.rint(found.x), found.x)
    return found
