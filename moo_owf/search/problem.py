"""The pymoo problem that every maintenance problem extends."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np
from pymoo.core.problem import Problem

from moo_owf.core.control import Control
from moo_owf.core.errors import InputError, shorten
from moo_owf.core.schema import Parameters
from moo_owf.core.workers import Workers
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.checkpoint import Checkpoints

InstanceT = TypeVar("InstanceT")
DecisionT = TypeVar("DecisionT")


@dataclass(frozen=True)
class Context:
    """The circumstances of a run. Of these only `seed` and `front` may change its result."""

    seed: int = 0
    front: bool = False  # search on the pair of objectives instead of the single one
    workers: Workers = field(default_factory=Workers)
    control: Control = field(default_factory=Control)
    checkpoints: Checkpoints | None = None


class MaintenanceProblem(Problem, Generic[InstanceT, DecisionT]):
    """A population is an array with a row of genes per candidate; a decision is what a user reads and gives.

    A subclass takes `(instance, context)`. Its constructor must be quick, because every algorithm builds it.
    """

    pair: tuple[str, str]
    single: str
    offspring_share = 1.0  # the children of a generation, as a share of the population

    def __init__(
        self,
        instance: InstanceT,
        context: Context,
        lower: np.ndarray,
        upper: np.ndarray,
        vtype: type = float,
        constrained: bool = False,
    ) -> None:
        self.instance = instance
        self.context = context
        self.seed, self.workers, self.control = context.seed, context.workers, context.control
        self.objectives: tuple[str, ...] = self.pair if context.front else (self.single,)
        self.evaluations = 0
        self.simulations = 0
        super().__init__(
            n_var=len(lower),
            n_obj=len(self.objectives),
            n_ieq_constr=int(constrained),
            xl=np.asarray(lower, dtype=float),
            xu=np.asarray(upper, dtype=float),
            vtype=vtype,
        )

    @abstractmethod
    def quantities(self) -> Mapping[str, Quantity]:
        """Every figure that a solution can report, the objectives first."""

    @abstractmethod
    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        """The objectives of repaired rows, with their own signs; if constrained, also `violation` >= 0."""

    @abstractmethod
    def decode(self, genes: np.ndarray) -> DecisionT:
        """The decision that a repaired row stands for."""

    @abstractmethod
    def assess(self, decisions: Sequence[DecisionT]) -> list[Solution]:
        """Full reports on decisions, in order. Must end within a second once `control.stop_requested`."""

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        """What the result holds once per run, such as baselines and curves. Solutions come best first."""
        return Findings()

    def beyond_time_limit(self) -> str | None:
        """The work that a time limit does not cut, in a sentence, if it may take more than a few seconds."""
        return None

    def repair(self, X: np.ndarray) -> np.ndarray:
        """The nearest valid rows. Repairing twice changes nothing, and no random numbers are used."""
        X = np.clip(X, self.xl, self.xu)
        return X if self.vtype is float else np.rint(X).astype(self.vtype)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Starting rows."""
        margin = 0.0 if self.vtype is float else 0.5
        return self.repair(rng.uniform(self.xl - margin, self.xu + margin, (count, self.n_var)))

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A child for each pair of parent rows."""
        return np.where(rng.random(first.shape) < 0.5, first, second)

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Rows changed a little; they need not be valid, and `X` may be overwritten."""
        return np.where(rng.random(X.shape) < 1 / self.n_var, self.sample(len(X), rng), X)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The rows that local search tries from `genes`: by default, each gene one up and one down."""
        steps = np.eye(self.n_var)
        return genes + np.vstack([steps, -steps])

    def enter_generation(self, generation: int) -> bool:
        """Prepare for a generation, from 1. True if scores change with it, so that parents need new ones."""
        return False

    def meet_rivals(self, X: np.ndarray, objectives: np.ndarray) -> None:
        """Learn the rows that the next candidates have to beat, with their objectives as minimised.

        A problem may then give up early on hopeless candidates. Their scores must depend on no earlier call.
        """

    def work_until(self, generation: int) -> float:
        """The work of the first generations, in any unit, from which the time left is estimated."""
        return generation

    def admit(self, X: np.ndarray) -> np.ndarray:
        """Rows from any source, checked and repaired. Kernels index with genes, so none may reach them otherwise."""
        try:
            genes = np.asarray(X, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"genes must be numbers, not {shorten(X)}") from None
        if genes.ndim != 2 or genes.shape[1] != self.n_var:
            raise InputError(f"each candidate needs {self.n_var} genes, but the array has the shape {genes.shape}")
        for row, column in np.argwhere(~np.isfinite(genes))[:1]:
            raise InputError(f"gene {column} of candidate {row} is {genes[row, column]}; genes must be finite")
        return self.repair(np.clip(genes, self.xl, self.xu))

    def decision(self, genes: np.ndarray) -> dict[str, Any]:
        """The decision of any row, as plain data that `evaluate` accepts."""
        return self.report(self.decode(self.admit(np.atleast_2d(genes))[0]))

    def report(self, decision: DecisionT) -> dict[str, Any]:
        """A decision as plain data that `evaluate` accepts. Override it unless decisions are `Parameters`."""
        assert isinstance(decision, Parameters)
        return decision.model_dump(mode="json")

    def minimised(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Objectives as pymoo wants them, and violations. Rows are repaired, so any algorithm may ask."""
        scores = self.score(self.admit(X))
        self.evaluations += len(X)
        quantities = self.quantities()
        objectives = np.column_stack([quantities[name].sign * scores[name] for name in self.objectives])
        if np.isnan(objectives).any():
            raise FloatingPointError(f"{type(self).__name__} scored a candidate as NaN")
        return objectives.astype(float), np.asarray(scores.get("violation", np.zeros(len(X))), dtype=float)

    def _evaluate(self, X: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], violations = self.minimised(X)
        if self.n_ieq_constr:
            out["G"] = violations[:, None]
