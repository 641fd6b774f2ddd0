"""What the frame knows about a problem before anything heavy is imported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from moo_owf.paths import PROBLEM_DATA_DIR
from moo_owf.schema import Parameters
from moo_owf.search.settings import (
    AlgorithmSettings,
    GeneticSettings,
    LocalSearchSettings,
    PopulationSettings,
)


@dataclass(frozen=True)
class Algorithm:
    settings: type[AlgorithmSettings]
    solver: str | None  # "module:function", called as solver(problem, settings) -> Outcome
    front: bool = False
    resumable: bool = False


COMMON_ALGORITHMS = {
    "nsga2": Algorithm(PopulationSettings, "moo_owf.search.population:nsga2", front=True, resumable=True),
    "ga": Algorithm(GeneticSettings, "moo_owf.search.population:ga", resumable=True),
    "local_search": Algorithm(LocalSearchSettings, "moo_owf.search.local:local_search"),
    "evaluate": Algorithm(AlgorithmSettings, None),
}


@dataclass(frozen=True)
class ProblemDefinition:
    """Heavy parts are named as "module:attribute", so that bad input is refused before Numba is imported."""

    name: str
    title: str
    package: str  # the folder's name, both under moo_owf/problems/ and under problems/
    default_instance: str
    instance_type: type[Parameters]
    # Called as parse_decision(instance, raw, key). It raises InputError, naming `key`, on a bad decision.
    parse_decision: Callable[[Any, Any, str], Any]
    problem_class: str  # in the package's problem.py
    own_algorithms: Mapping[str, Algorithm] = field(default_factory=dict)
    path_fields: tuple[str, ...] = ()  # instance fields that may name a file, relative to the instance file

    @property
    def algorithms(self) -> dict[str, Algorithm]:
        return {**COMMON_ALGORITHMS, **self.own_algorithms}

    @property
    def data_dir(self) -> Path:
        return PROBLEM_DATA_DIR / self.package

    def part(self, name: str) -> Any:
        """A part of the problem's package, such as "plots:FIGURES"."""
        return resolve_name(f"moo_owf.problems.{self.package}.{name}")
