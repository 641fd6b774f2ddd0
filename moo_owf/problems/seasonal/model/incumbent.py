"""The best policy that an exact search has found, and the depth-first search that two of them share."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from moo_owf.core.control import Control, Stopped
from moo_owf.problems.seasonal.model.arrays import PRECISION, Model
from moo_owf.problems.seasonal.model.policy import Costing

Node = TypeVar("Node")


class Incumbent:
    """The cheapest policy offered so far, and its yearly cost."""

    def __init__(self, model: Model, first: Costing) -> None:
        self.model, self.costing, self.cost = model, first, first.cost(model)

    @property
    def cutoff(self) -> float:
        """What a policy must cost less than to count as better. Ties thus go to the one offered first."""
        return self.cost - PRECISION * self.cost

    def offer(self, costing: Costing) -> None:
        if (cost := costing.cost(self.model)) < self.cutoff:
            self.costing, self.cost = costing, cost


def depth_first(
    root: Node, expand: Callable[[Node], tuple[float, Sequence[Node]]], best: Incumbent, control: Control
) -> float:
    """Branch and bound. `expand` gives a node's bound and children, of which the last is searched first.

    Returns the least bound of the nodes that were left when time ran out, or infinity.
    """
    stack = [(0.0, root)]
    while stack and not control.should_stop():
        inherited, node = stack[-1]
        try:
            lower, children = expand(node) if inherited < best.cutoff else (inherited, ())
        except Stopped:
            break
        stack[-1:] = [(max(inherited, lower), child) for child in children if lower < best.cutoff]
    return min((lower for lower, _ in stack), default=math.inf)
