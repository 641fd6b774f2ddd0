"""What a problem reports about a decision, and about a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import xarray as xr

from moo_owf.results.answer import Answer

# The label of a solution that was chosen on other samples than those reported, and so stays whatever they show.
RECOMMENDED = "recommended"


@dataclass(frozen=True)
class Quantity:
    """How one value of a solution is named and measured, and which way is better."""

    label: str
    unit: str
    best: str | None = None  # the label of the solution that does best on it, such as "lowest cost"
    maximised: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.maximised else 1


@dataclass(frozen=True)
class Solution:
    """A decision with all that the problem reports on it. `values` are keyed like its quantities."""

    decision: dict[str, Any]  # plain data that `evaluate` accepts
    description: str  # the decision in one short line
    values: Mapping[str, float]
    standard_errors: Mapping[str, float] = field(default_factory=dict)
    details: xr.Dataset | None = None  # arrays that gain the dimension `solution` in the result
    labels: tuple[str, ...] = ()
    violation: float = 0.0  # of all constraints, judged on `values`

    @property
    def feasible(self) -> bool:
        return self.violation == 0


@dataclass(frozen=True)
class Findings:
    """What a result holds once, whatever the number of solutions."""

    details: xr.Dataset | None = None
    notes: Sequence[str] = ()
    answer: Answer | None = None  # on the recommended solution, or else the first
