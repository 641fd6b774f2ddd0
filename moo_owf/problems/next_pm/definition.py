"""The names, algorithms and loaders of `next_pm`."""

from pathlib import Path

from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.next_pm.model.instance import NextPMInstance, parse_decision
from moo_owf.search.settings import ExactSettings


def _problem() -> ProblemType:
    from moo_owf.problems.next_pm.problem import NextPMProblem

    return NextPMProblem


def _derive() -> Derive:
    from moo_owf.problems.next_pm.derive import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.next_pm.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.next_pm.report.tables import TABLES

    return TABLES


def _exact() -> Solver:
    from moo_owf.problems.next_pm.solvers import solve

    return solve


def _file_warnings(instance: NextPMInstance, path: Path) -> list[str]:
    from moo_owf.problems.next_pm.model.fleet_file import code_page_warnings

    return code_page_warnings(path, [turbine.name for turbine in instance.fleet or ()])


NEXT_PM = ProblemDefinition(
    name="next_pm",
    title="Next preventive maintenance",
    paper="Yu, Carlson and Sagitov (2023)",
    package="next_pm",
    default_instance="four_components",
    instance_type=NextPMInstance,
    parse_decision=parse_decision,
    load_problem=_problem,
    load_derive=_derive,
    load_figures=_figures,
    load_tables=_tables,
    own_algorithms={"exact": Algorithm(ExactSettings, _exact)},
    path_fields=("fleet",),
    file_warnings=_file_warnings,
)
