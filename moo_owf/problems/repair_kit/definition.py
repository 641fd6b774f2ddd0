"""The names, algorithms and loaders of `repair_kit`."""

from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.repair_kit.model.instance import RepairKitInstance, parse_decision
from moo_owf.problems.repair_kit.model.settings import FixAndOptimizeSettings
from moo_owf.search.settings import ExactSettings


def _problem() -> ProblemType:
    from moo_owf.problems.repair_kit.problem import RepairKitProblem

    return RepairKitProblem


def _derive() -> Derive:
    from moo_owf.problems.repair_kit.derive import from_farm

    return from_farm


def _figures() -> Figures:
    from moo_owf.problems.repair_kit.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.repair_kit.report.tables import TABLES

    return TABLES


def _exact() -> Solver:
    from moo_owf.problems.repair_kit.solvers.exact import exact

    return exact


def _fix_and_optimize() -> Solver:
    from moo_owf.problems.repair_kit.solvers.fix_and_optimize import fix_and_optimize

    return fix_and_optimize


REPAIR_KIT = ProblemDefinition(
    name="repair_kit",
    title="Repair kit",
    paper="Neves-Moreira, Veldman and Teunter (2021)",
    package="repair_kit",
    default_instance="paper",
    instance_type=RepairKitInstance,
    parse_decision=parse_decision,
    load_problem=_problem,
    load_derive=_derive,
    load_figures=_figures,
    load_tables=_tables,
    own_algorithms={
        "exact": Algorithm(ExactSettings, _exact),
        "fix_and_optimize": Algorithm(FixAndOptimizeSettings, _fix_and_optimize),
    },
)
