"""The `algorithm.*` keys of the algorithms that serve every problem."""

from typing import Annotated, Literal

from pydantic import Field

from moo_owf.core.schema import Count, Index, Parameters, Positive, Share


class AlgorithmSettings(Parameters):
    time_limit: Positive | None = None


class ExactSettings(AlgorithmSettings):
    time_limit: Positive | None = 60


class PopulationSettings(AlgorithmSettings):
    pop_size: Annotated[Count, Field(ge=2, le=5_000)] = 60
    generations: Annotated[Count, Field(le=1_000_000)] = 50
    # "tuned" are the problem's own operators; "paper" are those that Li et al. used.
    operators: Literal["tuned", "paper"] = "tuned"
    crossover_probability: Share | None = None
    mutation_probability: Share | None = None


class GeneticSettings(PopulationSettings):
    closing_search: bool = True


class LocalSearchSettings(AlgorithmSettings):
    restarts: Annotated[Index, Field(le=1_000_000)] = 5
