"""The names, algorithms and loaders of `logistics`."""

from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.logistics.model.choices import NAMED_DECISIONS, read_decision
from moo_owf.search.settings import GeneticSettings, LocalSearchSettings, PopulationSettings
from moo_owf.simulation.instance import LogisticsInstance


def _problem() -> ProblemType:
    from moo_owf.problems.logistics.problem import LogisticsProblem

    return LogisticsProblem


def _derive() -> Derive:
    from moo_owf.simulation.derive import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.logistics.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.logistics.report.tables import TABLES

    return TABLES


def _nsga2() -> Solver:
    from moo_owf.problems.logistics.solvers.searches import nsga2

    return nsga2


def _ga() -> Solver:
    from moo_owf.problems.logistics.solvers.searches import ga

    return ga


def _local_search() -> Solver:
    from moo_owf.problems.logistics.solvers.searches import local_search

    return local_search


LOGISTICS = ProblemDefinition(
    name="logistics",
    title="Fleet, crew and strategy",
    package="logistics",
    default_instance="dinwoodie",
    instance_type=LogisticsInstance,
    parse_decision=read_decision,
    load_problem=_problem,
    load_derive=_derive,
    load_figures=_figures,
    load_tables=_tables,
    own_algorithms={
        "nsga2": Algorithm(PopulationSettings, _nsga2, front=True, resumable=True),
        "ga": Algorithm(GeneticSettings, _ga, resumable=True),
        "local_search": Algorithm(LocalSearchSettings, _local_search),
    },
    named_decisions=NAMED_DECISIONS,
)
