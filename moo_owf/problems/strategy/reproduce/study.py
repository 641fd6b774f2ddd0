"""The paper's farm under its cases, its six solutions, and how our figures are set against its own."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from moo_owf.core.paths import CONFIG_DIR
from moo_owf.core.workers import Workers
from moo_owf.files.structured import read_structured
from moo_owf.problems.instances import load_instance
from moo_owf.problems.published import CellKey, Expected, KnownDifference, read_expected
from moo_owf.problems.strategy.definition import STRATEGY
from moo_owf.problems.strategy.model.decision import Strategy
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.problem import StrategyProblem
from moo_owf.problems.strategy.report.measures import yearly_objectives
from moo_owf.search.checkpoint import Checkpoints
from moo_owf.search.problem import Context

CERTAIN, UNCERTAIN = "none", "combined"
SETTINGS = {CERTAIN: "without uncertainty", UNCERTAIN: "under uncertainty"}
LABELS = {"cost": "Cost (k€/year)", "production_loss": "Production loss (MWh/year)"}


def published(uncertainty: str) -> pd.DataFrame:
    """The rows of Tables 6 and 7 for the three solutions that the paper found under `uncertainty`."""
    table = pd.read_csv(STRATEGY.data_dir / "published.csv")
    return table[table["uncertainty"] == uncertainty].set_index("solution")


def strategies(uncertainty: str) -> list[Strategy]:
    """The paper's cost priority, compromise and production priority."""
    return [Strategy(**each) for each in published(uncertainty)[["psi1", "psi2", "zeta"]].to_dict("records")]


def uncertainty_of(case: str) -> dict[str, Any]:
    """The instance's `uncertainty` under `+uncertainty=case`, from the same files."""
    content = read_structured(CONFIG_DIR / "uncertainty" / f"{case}.yaml")
    fields: dict[str, Any] = {}
    for part in content.pop("defaults", []):
        fields |= uncertainty_of(part)
    return fields | {kind: cases[case] for kind, cases in content.items()}


def farm_under(case: str, **fields: Any) -> StrategyInstance:
    """The paper's farm under one of its cases, with further `fields` of the instance."""
    return load_instance(STRATEGY, overrides={"uncertainty": uncertainty_of(case), **fields})


def problem_of(instance: StrategyInstance, checkpoints: Checkpoints | None = None) -> StrategyProblem:
    """The search for a front, on all cores."""
    return StrategyProblem(instance, Context(front=True, workers=Workers(-1), checkpoints=checkpoints))


def simulate(instance: StrategyInstance, decisions: list[Strategy], lifetimes: int) -> np.ndarray:
    """Yearly cost, production loss and loss of profit, shape (3, lifetimes, decisions)."""
    return yearly_objectives(instance, problem_of(instance).play_fresh(decisions, lifetimes))


@cache
def _expected() -> dict[CellKey, Expected]:
    return read_expected(STRATEGY.data_dir)


def known(key: CellKey, reason: str | None) -> KnownDifference:
    """A difference at which the plain simulator of the tests has found the value to expect."""
    return KnownDifference(reason, _expected()[key])
