from typing import Annotated

from pydantic import Field

from moo_owf.problems.definition import Algorithm, ProblemDefinition
from moo_owf.problems.routes.instance import RoutesInstance
from moo_owf.problems.routes.plan import parse_plan
from moo_owf.schema import Count, Index
from moo_owf.search.settings import AlgorithmSettings, ExactSettings, LocalSearchSettings


class RemoveReduceSettings(AlgorithmSettings):
    """In the thesis these are N, maxnotImproved and maxDraw."""

    iterations: Annotated[Index, Field(le=1_000_000_000)] = 5_000
    patience: Annotated[Index, Field(le=1_000_000_000)] = 100
    draws: Annotated[Count, Field(le=1_000)] = 20


ROUTES = ProblemDefinition(
    name="routes",
    title="Route and action schedule",
    package="routes",
    default_instance="case1.2",
    instance_type=RoutesInstance,
    parse_decision=parse_plan,
    problem_class="RoutesProblem",
    own_algorithms={
        "exact": Algorithm(ExactSettings, "moo_owf.problems.routes.exact:exact"),
        "local_search": Algorithm(LocalSearchSettings, "moo_owf.problems.routes.local:local_search"),
        "remove_reduce": Algorithm(RemoveReduceSettings, "moo_owf.problems.routes.remove_reduce:remove_reduce"),
    },
)
