"""The names, algorithms and loaders of `routes`."""

from typing import Annotated

from pydantic import Field

from moo_owf.core.schema import Count, Index
from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.routes.instance import RoutesInstance
from moo_owf.problems.routes.plan import parse_plan
from moo_owf.search.settings import AlgorithmSettings, ExactSettings, LocalSearchSettings


class RemoveReduceSettings(AlgorithmSettings):
    """In the thesis these are N, maxnotImproved and maxDraw."""

    iterations: Annotated[Index, Field(le=1_000_000_000)] = 5_000
    patience: Annotated[Index, Field(le=1_000_000_000)] = 100
    draws: Annotated[Count, Field(le=1_000)] = 20


def _problem() -> ProblemType:
    from moo_owf.problems.routes.problem import RoutesProblem

    return RoutesProblem


def _derive() -> Derive:
    from moo_owf.problems.routes.derive import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.routes.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.routes.tables import TABLES

    return TABLES


def _exact() -> Solver:
    from moo_owf.problems.routes.exact import exact

    return exact


def _local_search() -> Solver:
    from moo_owf.problems.routes.local import local_search

    return local_search


def _remove_reduce() -> Solver:
    from moo_owf.problems.routes.remove_reduce import remove_reduce

    return remove_reduce


ROUTES = ProblemDefinition(
    name="routes",
    title="Route and action schedule",
    package="routes",
    default_instance="case1.2",
    instance_type=RoutesInstance,
    parse_decision=parse_plan,
    load_problem=_problem,
    load_derive=_derive,
    load_figures=_figures,
    load_tables=_tables,
    own_algorithms={
        "exact": Algorithm(ExactSettings, _exact),
        "local_search": Algorithm(LocalSearchSettings, _local_search),
        "remove_reduce": Algorithm(RemoveReduceSettings, _remove_reduce),
    },
)
