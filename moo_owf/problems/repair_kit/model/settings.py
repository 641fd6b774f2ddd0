"""The keys of fix-and-optimise, which serves both as an algorithm and within the operational check."""

from typing import Annotated, Literal

from pydantic import Field

from moo_owf.core.schema import Count, Positive
from moo_owf.search.settings import ExactSettings

Decomposition = Literal["period", "turbine", "scenario"]


class FixAndOptimizeSettings(ExactSettings):
    """Along which indices the model is cut into subproblems, and when to give up."""

    decompositions: Annotated[tuple[Decomposition, ...], Field(min_length=1)] = ("period", "turbine", "scenario")
    patience: Count = 30  # subproblems in a row without a gain
    subproblem_seconds: Positive = 5
