"""The `algorithm.*` keys of the algorithms that serve every problem."""

from typing import Annotated, Literal

from pydantic import Field

from moo_owf.core.schema import Count, Index, Parameters, Positive, Share


class AlgorithmSettings(Parameters):
    """What every algorithm takes: a limit on the search, in seconds."""

    time_limit: Positive | None = None


class ExactSettings(AlgorithmSettings):
    """An exact method has a time limit by default, at which it returns a solution and a bound."""

    time_limit: Positive | None = 60


class PopulationSettings(AlgorithmSettings):
    """The size, length and operators of a population search."""

    pop_size: Annotated[Count, Field(ge=2, le=5_000)] = 60
    generations: Annotated[Count, Field(le=1_000_000)] = 50
    # "tuned" are the problem's own operators; "paper" are those that Li et al. used.
    operators: Literal["tuned", "paper"] = "tuned"
    crossover_probability: Share | None = None
    mutation_probability: Share | None = None


class GeneticSettings(PopulationSettings):
    """The keys of `ga`, which may end with a descent from its best row."""

    closing_search: bool = True


class LocalSearchSettings(AlgorithmSettings):
    """The keys of `local_search`: how often it descends again from a disturbed copy of its best row."""

    restarts: Annotated[Index, Field(le=1_000_000)] = 5
