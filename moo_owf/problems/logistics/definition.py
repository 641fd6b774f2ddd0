"""The names and loaders of `logistics`."""

from moo_owf.problems.definition import Closing, Derive, Figures, ProblemDefinition, ProblemType, Tables
from moo_owf.problems.logistics.model.choices import NAMED_DECISIONS, read_decision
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


def _closing() -> Closing:
    from moo_owf.problems.logistics.solvers.searches import search_and_select

    return search_and_select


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
    paper="Dinwoodie et al. (2015) and Smart et al. (2016), for its bundled farms",
    load_closing=_closing,
    named_decisions=NAMED_DECISIONS,
)
