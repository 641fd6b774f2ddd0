"""What is known about a problem before anything heavy is imported.

Heavy parts come from loaders: functions that import when called. Bad input is thus refused before Numba is imported.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moo_owf.core.paths import PROBLEM_DATA_DIR
from moo_owf.core.schema import Parameters
from moo_owf.search.settings import AlgorithmSettings, LocalSearchSettings, OwnAlgorithmSettings, PopulationSettings

if TYPE_CHECKING:
    from moo_owf.farm.site import Farm
    from moo_owf.results.views import FigureView, TableView
    from moo_owf.search.outcome import Outcome
    from moo_owf.search.problem import Context, MaintenanceProblem

Solver = Callable[[Any, Any], "Outcome"]  # called as solver(problem, settings)
# Called as close(problem, settings, search), where search(settings) runs a common algorithm.
Closing = Callable[[Any, Any, Callable[[Any], "Outcome"]], "Outcome"]
ProblemType = Callable[[Any, "Context"], "MaintenanceProblem"]  # called with the instance
Derive = Callable[["Farm"], dict[str, Any]]  # returns the instance as plain data
Figures = Sequence["FigureView"]
Tables = Sequence["TableView"]


@dataclass(frozen=True)
class Algorithm:
    """One option of the `algorithm` group: its keys, its solver, and what kind of run it makes."""

    settings: type[AlgorithmSettings]
    load_solver: Callable[[], Solver] | None  # None scores the given decisions without a search
    front: bool = False  # whether it searches on the problem's pair by default, and takes several objectives
    resumable: bool = False
    any_goals: bool = False  # whether it takes other objectives than the problem's own, and constraints
    needs_front: bool = False
    takes_constraints: bool = True


def _evolve(name: str) -> Solver:
    from moo_owf.search.population import evolve

    return partial(evolve, name=name)


def _population(name: str, settings: type[PopulationSettings] = PopulationSettings, **kind: bool) -> Algorithm:
    return Algorithm(settings, partial(_evolve, name), resumable=True, any_goals=True, **kind)


def _local_search() -> Solver:
    from moo_owf.search.local import local_search

    return local_search


COMMON_ALGORITHMS = {
    "nsga2": _population("nsga2", front=True),
    **{name: _population(name, front=True, needs_front=True) for name in ("nsga3", "sms_emoa", "age_moea")},
    "moead": _population("moead", front=True, needs_front=True, takes_constraints=False),
    **{name: _population(name) for name in ("ga", "de", "cma_es")},
    "pymoo": _population("pymoo", OwnAlgorithmSettings, front=True),
    "local_search": Algorithm(LocalSearchSettings, _local_search, any_goals=True),
    "evaluate": Algorithm(AlgorithmSettings, None, any_goals=True),
}


@dataclass(frozen=True)
class ProblemDefinition:
    """One option of the `problem` group: its names, how its input is checked, and loaders for the rest."""

    name: str
    title: str
    package: str  # the folder's name, both under moo_owf/problems/ and under problems/
    default_instance: str | None
    instance_type: type[Parameters]
    # Called as parse_decision(instance, raw, key). It raises InputError, naming `key`, on a bad decision.
    parse_decision: Callable[[Any, Any, str], Any]
    load_problem: Callable[[], ProblemType]
    load_derive: Callable[[], Derive]
    load_figures: Callable[[], Figures]
    load_tables: Callable[[], Tables]
    paper: str = ""  # a short citation
    load_closing: Callable[[], Closing] | None = None  # the problem's own steps around any common algorithm
    own_algorithms: Mapping[str, Algorithm] = field(default_factory=dict)
    path_fields: tuple[str, ...] = ()  # instance fields that may name a file, relative to the instance file
    # Called as file_warnings(instance, path) for each such file, for doubts about how it was read.
    file_warnings: Callable[[Any, Path], Sequence[str]] = lambda instance, path: ()
    named_decisions: tuple[str, ...] = ()  # words that `parse_decision` takes, and that are thus no file names

    @property
    def algorithms(self) -> dict[str, Algorithm]:
        """All algorithms that serve the problem. One of its own replaces a common one of the same name."""
        return {**COMMON_ALGORITHMS, **self.own_algorithms}

    @property
    def data_dir(self) -> Path:
        """The folder of its bundled instances and published figures."""
        return PROBLEM_DATA_DIR / self.package
