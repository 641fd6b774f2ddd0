"""The decision: three thresholds, or running every part to failure."""

import math
from decimal import ROUND_DOWN, Context
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.schema import Name, Parameters, Real, Share, parse
from moo_owf.problems.strategy.model.instance import StrategyInstance

# Under the farm conventions a part that is not monitored may outlive its mean life.
MOST_MEAN_LIVES = 3
_NEARLY_ALL_OF_LIFE = 0.9999


class RunToFailure(Parameters):
    """Nothing is replaced or given a major repair before it fails."""

    run_to_failure: Literal[True] = True

    def __str__(self) -> str:
        return "run to failure"


class Strategy(Parameters):
    """Replace from a predicted share of life `psi1`, repair from `psi2`, and start a cycle
    once a share `zeta` of the farm's components has reached `psi1`."""

    psi1: Annotated[Real, Field(gt=0)]
    psi2: Annotated[Real, Field(gt=0)] | None = None  # None: no major repairs
    zeta: Share
    components: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None  # the others run to failure

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.psi2 is not None and self.psi2 >= self.psi1:
            raise ValueError(f"psi2={self.psi2} must be below psi1={self.psi1}")
        return self

    def __str__(self) -> str:
        # Rounded up, a zeta that is typed in again would mean one component more.
        zeta = Context(prec=6, rounding=ROUND_DOWN).create_decimal(repr(self.zeta))
        psi2 = "" if self.psi2 is None else f"psi2 {self.psi2:g}, "
        return f"psi1 {self.psi1:g}, {psi2}zeta {float(zeta):g}"

    def aged_count(self, farm_components: int) -> int:
        """The number of aged components that starts a cycle: `zeta` of the farm's, rounded up, and at least one."""
        # Rounded first, so that float noise cannot turn 3 into 4.
        return max(1, math.ceil(round(self.zeta * farm_components, 9)))


Decision = Strategy | RunToFailure


def covered_components(instance: StrategyInstance, decision: Decision) -> tuple[str, ...]:
    """The names of the components that a decision ever replaces or repairs before they fail."""
    if isinstance(decision, RunToFailure):
        return ()
    if instance.conventions == "paper":
        return tuple(each.name for each in instance.components)
    # These thresholds are how the paper's conventions say "run to failure", and they keep that meaning.
    if _NEARLY_ALL_OF_LIFE <= decision.psi1 < 1 and decision.zeta == 1:
        return ()
    named = [each for each in instance.components if decision.components is None or each.name in decision.components]
    return tuple(each.name for each in named if instance.failure_is_foreseeable(each))


def parse_decision(instance: StrategyInstance, raw: Any, key: str) -> Decision:
    """The decision in a user's mapping `raw`, or the word "run_to_failure". An InputError names `key`."""
    if raw == "run_to_failure":
        return RunToFailure()
    if isinstance(raw, dict) and "run_to_failure" in raw:
        return parse(RunToFailure, raw, key)
    strategy, names = parse(Strategy, raw, key), [each.name for each in instance.components]
    if instance.conventions == "paper":
        if strategy.psi1 >= 1:
            raise InputError(f"{key}.psi1={strategy.psi1:g}: must be less than 1. For never, give run_to_failure.")
        if strategy.psi2 is None:
            raise InputError(f"{key}.psi2 is missing")
        if strategy.components is not None:
            raise InputError(f"{key}.components={list(strategy.components)} needs problem.conventions=farm")
    elif strategy.psi1 > MOST_MEAN_LIVES:
        raise InputError(
            f"{key}.psi1={strategy.psi1:g}: must be at most {MOST_MEAN_LIVES}, as it is a share of the mean life. "
            "For never, give run_to_failure."
        )
    for name in strategy.components or ():
        if name not in names:
            raise InputError(f"{key}.components has {name!r}, which is not a component. {suggest(name, names)}")
    return strategy
