"""The names, algorithms and loaders of `strategy`."""

from moo_owf.problems.definition import Derive, Figures, ProblemDefinition, ProblemType, Tables
from moo_owf.problems.strategy.model.decision import parse_decision
from moo_owf.problems.strategy.model.instance import StrategyInstance


def _problem() -> ProblemType:
    from moo_owf.problems.strategy.problem import StrategyProblem

    return StrategyProblem


def _derive() -> Derive:
    from moo_owf.problems.strategy.derive import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.strategy.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.strategy.report.tables import TABLES

    return TABLES


STRATEGY = ProblemDefinition(
    name="strategy",
    title="Maintenance strategy",
    paper="Li, Jiang, Carroll and Negenborn (2022)",
    package="strategy",
    default_instance="north_sea",
    instance_type=StrategyInstance,
    parse_decision=parse_decision,
    load_problem=_problem,
    load_derive=_derive,
    load_figures=_figures,
    load_tables=_tables,
    named_decisions=("run_to_failure",),
)
