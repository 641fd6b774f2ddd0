"""The state of a population search after a generation, as plain data."""

from typing import Any, Protocol

from pydantic import ConfigDict

from moo_owf.core.schema import Count, Index, Parameters


class Generation(Parameters):
    """The best objective vectors of one generation, as minimised, and the work done until then."""

    front: list[list[float]]
    rescored: bool  # on another sample than the generation before
    evaluations: Index
    simulations: Index


class SearchState(Parameters):
    """All that a population search needs to go on exactly as if it had never stopped."""

    # The crowding distance of an end point is infinite.
    model_config = ConfigDict(allow_inf_nan=True)

    generation: Count
    genes: list[list[float]]
    objectives: list[list[float]]
    violations: list[float]
    rank: list[float]
    crowding: list[float]
    generator: dict[str, Any]
    history: list[Generation]


class Checkpoints(Protocol):
    """Where a population search keeps its state between runs."""

    earlier_seconds: float  # spent on the state that `load` returned

    def load(self) -> SearchState | None: ...

    def save(self, state: SearchState) -> None: ...
