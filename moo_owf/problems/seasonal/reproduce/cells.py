"""The cells of the thesis's tables, and what our solvers give for their cases."""

import csv
from functools import cache
from typing import NamedTuple

from moo_owf.core.streams import Stream, generator
from moo_owf.problems.instances import load_instance
from moo_owf.problems.published import CellKey
from moo_owf.problems.seasonal.definition import ARP, BRP, MBRP
from moo_owf.problems.seasonal.model.incumbent import Incumbent
from moo_owf.problems.seasonal.problem import SeasonalProblem
from moo_owf.problems.seasonal.solvers.exact import prove
from moo_owf.problems.seasonal.solvers.genetic import Evolved, evolve
from moo_owf.problems.seasonal.solvers.settings import PaperGeneticSettings
from moo_owf.search.problem import Context

_DEFINITIONS = {each.name: each for each in (BRP, ARP, MBRP)}
_ADDED_IN_TABLE_7 = 0.5  # to the genetic algorithm's figures, as section 4.3 states


class Case(NamedTuple):
    """A problem on a bundled instance, with the fields that the thesis varies."""

    problem: str
    instance: str
    cycle_years: int
    seasonality: float
    max_wait: int = 0


class Cell(NamedTuple):
    """A row of published.csv."""

    table: int
    case: Case
    method: str  # exact, genetic, or the order of the sequential heuristic
    quantity: str
    printed: str

    def key(self, variant: str = "") -> CellKey:
        """Its names in the output and in expected.csv, with the `variant` of the method if there are several."""
        case = self.case
        return (
            f"Table {self.table}",
            f"{case.instance}, {case.cycle_years}-year cycle, seasonality {case.seasonality:g}",
            f"{case.problem}{' with delay' if case.max_wait else ''}, {self.method} {self.quantity}"
            + (f" ({variant})" if variant else ""),
        )

    @property
    def printed_step(self) -> float:
        """The value of the last printed digit."""
        return 10.0 ** -len(self.printed.partition(".")[2])

    @property
    def added(self) -> float:
        """What the thesis says that it added to its result."""
        return _ADDED_IN_TABLE_7 if (self.table, self.method) == (7, "genetic") else 0.0


def published_cells() -> list[Cell]:
    """Every cell of Tables 1 to 5 and 7 but the computing times. A column for several orders counts for each."""
    with (BRP.data_dir / "published.csv").open(encoding="utf-8", newline="") as file:
        return [
            Cell(int(table), Case(problem, instance, int(years), float(swing), int(wait)), method, quantity, printed)
            for table, instance, years, swing, problem, wait, method, quantity, printed in list(csv.reader(file))[1:]
        ]


def problem_of(case: Case) -> SeasonalProblem:
    """The case as in the thesis, whose models give every component preventive work."""
    definition = _DEFINITIONS[case.problem]
    fields = {"cycle_years": case.cycle_years, "seasonality": case.seasonality, "max_wait": case.max_wait}
    instance = load_instance(definition, case.instance, {**fields, "allow_run_to_failure": False})
    return definition.load_problem()(instance, Context())


@cache
def optimum(case: Case) -> Incumbent:
    """The proven cheapest policy of a case."""
    proof = prove(problem_of(case))
    if not proof.closed:
        raise RuntimeError(f"the optimum of {case} was not proven")
    return proof.best


@cache
def genetic_runs(case: Case, fitness: str, seeds: range) -> list[Evolved]:
    """What `+algorithm=ga_paper` finds with this fitness, for each of the seeds."""
    problem, settings = problem_of(case), PaperGeneticSettings.model_validate({"fitness": fitness})
    return [evolve(problem, settings, generator(seed, Stream.HEURISTIC)) for seed in seeds]
