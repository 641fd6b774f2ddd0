"""The names, algorithms and loaders of `routes`."""

from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.routes.model.decision import parse_plan
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.solvers.settings import RemoveReduceSettings
from moo_owf.search.settings import ExactSettings, LocalSearchSettings


def _problem() -> ProblemType:
    from moo_owf.problems.routes.problem import RoutesProblem

    return RoutesProblem


def _derive() -> Derive:
    from moo_owf.problems.routes.derive import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.routes.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.routes.report.tables import TABLES

    return TABLES


def _exact() -> Solver:
    from moo_owf.problems.routes.solvers.exact import exact

    return exact


def _local_search() -> Solver:
    from moo_owf.problems.routes.solvers.local import local_search

    return local_search


def _remove_reduce() -> Solver:
    from moo_owf.problems.routes.solvers.remove_reduce import remove_reduce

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
