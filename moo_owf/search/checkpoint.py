"""The state of a population search after a generation, as plain data."""

from typing import Any, Protocol

from pydantic import ConfigDict

from moo_owf.core.schema import Count, Index, Parameters


class Generation(Parameters):
    """The best objective vectors of one generation, as minimised, and the work done until then."""

    model_config = ConfigDict(allow_inf_nan=True)

    front: list[list[float]]
    rescored: bool  # on another sample than the generation before
    evaluations: Index
    simulations: Index
    feasible: bool = True
    # The rows behind `front`, in the generations that are kept for anytime curves.
    genes: list[list[float]] | None = None


class SearchState(Parameters):
    """The population of a search. Most algorithms need no more to go on exactly as if they had never stopped."""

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
    genes_format: Count = 1  # raised by a problem whose genes change their meaning


class Checkpoints(Protocol):
    """Where a population search keeps its state between runs."""

    earlier_seconds: float  # spent on the state that `load` returned

    def load(self) -> SearchState | None: ...

    def save(self, state: SearchState) -> None: ...
