"""The pymoo problem that every maintenance problem extends."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from pymoo.core.problem import Problem

from moo_owf.core.constraints import Limit, violation
from moo_owf.core.control import Control
from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.core.schema import Parameters
from moo_owf.core.workers import Workers
from moo_owf.results.best_known import best_known_front
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.checkpoint import Checkpoints
from moo_owf.search.operators import tuned_operators
from moo_owf.search.tails import TAIL_LEVEL, TAIL_SUFFIX, tail_quantity

if TYPE_CHECKING:
    from typing import Generic
else:

    class Generic:
        """pymoo's wrappers derive a class from all of a problem's bases, which `typing.Generic` refuses."""

        def __class_getitem__(cls, _: Any) -> type:
            return cls


InstanceT = TypeVar("InstanceT", bound=Parameters)
DecisionT = TypeVar("DecisionT")

# A search ends right at a limit, where fresh lifetimes would break it half of the time. So it keeps this many
# standard errors inside.
SAFETY_ERRORS = 3


@dataclass(frozen=True)
class Context:
    """What a run is asked for, and its circumstances. `workers`, `control` and `checkpoints` change no result."""

    seed: int = 0
    front: bool = False  # whether there are several objectives
    workers: Workers = field(default_factory=Workers)
    control: Control = field(default_factory=Control)
    checkpoints: Checkpoints | None = None
    objectives: tuple[str, ...] = ()  # by default the problem's pair for a front, and else its single one
    constraints: Mapping[str, Limit] = field(default_factory=dict)
    report_seed: int | None = None  # by default `seed`
    problem_name: str = ""

    def for_single_objective(self) -> "Context":
        """For a side search on the problem's own objective, without constraints or checkpoints."""
        return Context(self.seed, False, self.workers, self.control, report_seed=self.report_seed)


class MaintenanceProblem(Problem, Generic[InstanceT, DecisionT]):
    """A population is an array with a row of genes per candidate; a decision is what a user reads and gives.

    A subclass takes `(instance, context)`. Its constructor must be quick, because every algorithm builds it.
    """

    pair: tuple[str, str]
    single: str
    offspring_share = 1.0  # the children of a generation, as a share of the population
    simulated = False  # whether the scores of a search come from a sample
    genes_format = 1  # stored with a checkpoint
    tail_level = TAIL_LEVEL
    tuned = True  # whether it has operators of its own; if not, algorithms run exactly as pymoo ships them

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
        self.report_seed = context.seed if context.report_seed is None else context.report_seed
        self.objectives = context.objectives or self._own_objectives(context)
        self.constraints = context.constraints
        self.wanted = tuple(dict.fromkeys((*self.objectives, *self.constraints)))
        self.evaluations = 0
        self.simulations = 0
        super().__init__(
            n_var=len(lower),
            n_obj=len(self.objectives),
            n_ieq_constr=int(constrained or bool(self.constraints)),
            xl=np.asarray(lower, dtype=float),
            xu=np.asarray(upper, dtype=float),
            vtype=vtype,
        )
        self._range = self.xl, self.xu  # pymoo's wrappers may change xl and xu

    def _own_objectives(self, context: Context) -> tuple[str, ...]:
        return self.pair if context.front else (self.single,)

    def has_other_goals(self, context: Context) -> bool:
        """Whether there are constraints, or other objectives than those that the genes and operators are tuned for."""
        return bool(context.constraints) or set(context.objectives) not in (set(), set(self._own_objectives(context)))

    @abstractmethod
    def quantities(self) -> Mapping[str, Quantity]:
        """Every figure that a solution can report, the objectives first."""

    @abstractmethod
    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        """The `wanted` values of repaired rows, with their own signs.

        A simulated value under a constraint also has `NAME_standard_error`. A problem with constraints of its own
        adds `violation` >= 0.
        """

    @abstractmethod
    def decode(self, genes: np.ndarray) -> DecisionT:
        """The decision that a repaired row stands for."""

    @abstractmethod
    def assess(self, decisions: Sequence[DecisionT]) -> list[Solution]:
        """Full reports on decisions, in order. Must end within a second once `control.stop_requested`.

        They hold every `wanted` value, and take their samples from `report_seed`.
        """

    def searchable(self) -> Collection[str]:
        """The quantities that can be objectives, or be constrained."""
        return self.quantities().keys()

    def sampled(self) -> Collection[str]:
        """The quantities that have a value in each simulated lifetime, and thus also `NAME_cvar`."""
        return ()

    def own_violation(self, solution: Solution) -> float:
        """How far a reported solution breaks the constraints that the problem itself has."""
        return 0.0

    def all_quantities(self) -> dict[str, Quantity]:
        """`quantities`, with each `NAME_cvar` that is wanted."""
        table = dict(self.quantities())
        for name in self.wanted:
            if name not in table:
                table[name] = tail_quantity(table[name.removesuffix(TAIL_SUFFIX)], self.tail_level)
        return table

    def check_goals(self) -> None:
        """Refuse an objective or a constraint that names no value which a search can score."""
        names, tails = set(self.searchable()), {name + TAIL_SUFFIX for name in self.sampled()}
        for name in self.wanted:
            if name in names | tails:
                continue
            key = f"objectives: {name!r}" if name in self.objectives else f"constraints.{name}: {name!r}"
            if name in self.quantities():
                raise InputError(f"{key} cannot be searched on for this instance. {suggest('', names)}")
            if name.removesuffix(TAIL_SUFFIX) in names:
                raise InputError(f"{key} needs a value that is simulated lifetime by lifetime. {suggest('', tails)}")
            hint = suggest(name, names | tails if TAIL_SUFFIX in name else names)
            raise InputError(f"{key} is not a value of {self.context.problem_name or 'the problem'}. {hint}")

    def operators(self) -> dict[str, Any]:
        """The tuned `sampling`, `crossover`, `mutation` and `repair`, as in `SMSEMOA(**problem.operators())`."""
        return tuned_operators(self)

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        """What the result holds once per run, such as baselines and curves. Solutions come best first."""
        return Findings()

    def leading(self, solutions: Sequence[Solution]) -> Solution:
        """The solution that the answer speaks of: of the least violating, the best on the single objective."""
        sign = self.quantities()[self.single].sign
        return min(solutions, key=lambda each: (each.violation, sign * each.values[self.single]))

    def beyond_time_limit(self) -> str | None:
        """The work that a time limit does not cut, in a sentence, if it may take more than a few seconds."""
        return None

    def repair(self, X: np.ndarray) -> np.ndarray:
        """The nearest valid rows. Repairing twice changes nothing, and no random numbers are used."""
        X = np.clip(X, *self._range)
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
        return self.repair(np.clip(genes, *self._range))

    def decision(self, genes: np.ndarray) -> Any:
        """The decision of any row, as plain data that `evaluate` accepts. Several rows give a list of them."""
        if genes is None:
            raise InputError("there are no genes to decode: pymoo's X is None if it found nothing feasible")
        decisions = [self.report(self.decode(row)) for row in self.admit(np.atleast_2d(genes))]
        return decisions[0] if len(decisions) == 1 else decisions

    def report(self, decision: DecisionT) -> dict[str, Any]:
        """A decision as plain data that `evaluate` accepts. Override it unless decisions are `Parameters`."""
        assert isinstance(decision, Parameters)
        return decision.model_dump(mode="json")

    def minimised(self, X: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Objectives as pymoo wants them, and violations. Rows are repaired, so any algorithm may ask."""
        scores = self.score(self.admit(X))
        self.evaluations += len(X)
        quantities = self.all_quantities()
        objectives = np.column_stack([quantities[name].sign * scores[name] for name in self.objectives])
        if np.isnan(objectives).any():
            raise FloatingPointError(f"{type(self).__name__} scored a candidate as NaN")
        margins = {name: SAFETY_ERRORS * np.nan_to_num(scores.get(name + ERROR_SUFFIX, 0)) for name in self.constraints}
        own = np.asarray(scores.get("violation", np.zeros(len(X))), dtype=float)
        return objectives.astype(float), own + violation(self.constraints, scores, margins)

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> np.ndarray | None:
        """The best known front as minimised, if one is bundled."""
        front = (
            None if self.constraints else best_known_front(self.context.problem_name, self.instance, self.objectives)
        )  # type: ignore[arg-type]
        return None if front is None else front * [self.all_quantities()[name].sign for name in self.objectives]

    def _evaluate(self, X: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"], violations = self.minimised(X)
        if self.n_ieq_constr:
            out["G"] = violations[:, None]
