"""The names, algorithms and loaders of `routes`."""

from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.routes.model.decision import parse_plan
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.solvers.settings import MiqlpSettings, RemoveReduceSettings
from moo_owf.search.settings import ExactSettings, LocalSearchSettings


def _problem() -> ProblemType:
    from moo_owf.problems.routes.problem.campaigns import CampaignProblem
    from moo_owf.problems.routes.problem.schedules import RoutesProblem

    return lambda instance, context: (CampaignProblem if instance.campaigns else RoutesProblem)(instance, context)


def _derive() -> Derive:
    from moo_owf.problems.routes.derive.instance import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.routes.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.routes.report.tables import TABLES

    return TABLES


def _exact() -> Solver:
    from moo_owf.problems.routes.solvers.choice import solve_exactly

    return solve_exactly


def _local_search() -> Solver:
    from moo_owf.problems.routes.solvers.choice import search_locally

    return search_locally


def _miqlp() -> Solver:
    from moo_owf.problems.routes.solvers.choice import solve_miqlp

    return solve_miqlp


def _remove_reduce() -> Solver:
    from moo_owf.problems.routes.solvers.choice import thin_out

    return thin_out


ROUTES = ProblemDefinition(
    name="routes",
    title="Route and action schedule",
    paper="Tjøm (2022)",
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
        "local_search": Algorithm(LocalSearchSettings, _local_search, any_goals=True),
        "miqlp": Algorithm(MiqlpSettings, _miqlp),
        "remove_reduce": Algorithm(RemoveReduceSettings, _remove_reduce),
    },
)
