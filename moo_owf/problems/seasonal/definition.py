"""The names, algorithms and loaders of `brp`, `arp` and `mbrp`."""

from functools import partial

from moo_owf.problems.definition import Algorithm, Derive, Figures, ProblemDefinition, ProblemType, Solver, Tables
from moo_owf.problems.seasonal.model.decision import parse_ages, parse_blocks, parse_modified_blocks
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.solvers.settings import PaperGeneticSettings, SequentialSettings
from moo_owf.search.settings import ExactSettings


def _block_problem() -> ProblemType:
    from moo_owf.problems.seasonal.problem import BlockProblem

    return BlockProblem


def _age_problem() -> ProblemType:
    from moo_owf.problems.seasonal.problem import AgeProblem

    return AgeProblem


def _modified_block_problem() -> ProblemType:
    from moo_owf.problems.seasonal.problem import ModifiedBlockProblem

    return ModifiedBlockProblem


def _derive() -> Derive:
    from moo_owf.problems.seasonal.derive import from_farm

    return from_farm


def _derive_ages() -> Derive:
    from moo_owf.problems.seasonal.derive import ages_from_farm

    return ages_from_farm


def _figures() -> Figures:
    from moo_owf.problems.seasonal.report.plots import FIGURES

    return FIGURES


def _tables() -> Tables:
    from moo_owf.problems.seasonal.report.tables import TABLES

    return TABLES


def _exact() -> Solver:
    from moo_owf.problems.seasonal.solvers.exact import exact

    return exact


def _sequential() -> Solver:
    from moo_owf.problems.seasonal.solvers.sequential import sequential

    return sequential


def _paper_genetic() -> Solver:
    from moo_owf.problems.seasonal.solvers.genetic import paper_genetic

    return paper_genetic


_EXACT = Algorithm(ExactSettings, _exact)
_SEQUENTIAL = Algorithm(SequentialSettings, _sequential)
_seasonal = partial(
    ProblemDefinition,
    paper="van Gelder (2023)",
    package="seasonal",
    default_instance="single",
    instance_type=SeasonalInstance,
    load_derive=_derive,
    load_figures=_figures,
    load_tables=_tables,
)

BRP = _seasonal(
    name="brp",
    title="Block replacement",
    parse_decision=parse_blocks,
    load_problem=_block_problem,
    own_algorithms={
        "exact": _EXACT,
        "sequential": _SEQUENTIAL,
        "ga_paper": Algorithm(PaperGeneticSettings, _paper_genetic),
    },
)
ARP = _seasonal(
    name="arp",
    title="Age replacement",
    parse_decision=parse_ages,
    load_problem=_age_problem,
    load_derive=_derive_ages,
    own_algorithms={"exact": _EXACT},
)
MBRP = _seasonal(
    name="mbrp",
    title="Modified block replacement",
    parse_decision=parse_modified_blocks,
    load_problem=_modified_block_problem,
    own_algorithms={"exact": _EXACT, "sequential": _SEQUENTIAL},
)
