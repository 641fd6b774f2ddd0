"""The pymoo problem: rows of genes for fleet, crew, charters, services and thresholds, scored in the simulator."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.problems.logistics.encoding import operators
from moo_owf.problems.logistics.encoding.rows import Encoding
from moo_owf.problems.logistics.model.decision import Decision
from moo_owf.problems.logistics.model.instance import LogisticsInstance
from moo_owf.problems.logistics.model.simulator import Simulator
from moo_owf.problems.logistics.model.trials import COST, LOSS, OVERDUE, PROFIT_LOSS, SERVICES, Bench, Trials
from moo_owf.problems.logistics.report.assessment import Assessment
from moo_owf.problems.logistics.report.measures import OBJECTIVES, quantities_in
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem

REPORTED_LIFETIMES = 400
# Lifetimes for a promising candidate from each generation on: rough scores find the region, finer ones the best in it.
SEARCH_LIFETIMES = {1: 4, 11: 8, 36: 16}
_LIFETIMES_WITHOUT_GENERATIONS = 16
# After each of these shares of the lifetimes, only that share of the candidates goes on.
_HEATS = ((1 / 4, 0.4), (1 / 2, 0.2))
_DROPPED = 1e-9  # as a violation, it ranks a dropped candidate behind all that were scored in full
_VIOLATION_WITHIN_NOISE = 0.01
_VIOLATION_PER_OVERDUE_JOB = 0.01
_PULL_TO_THE_BEST = 0.05
_ELITE, _BRED_FROM_THE_ELITE = 5, 0.4


class LogisticsProblem(MaintenanceProblem[LogisticsInstance, Decision]):
    """Direct cost against lost energy, or their sum in money, subject to keeping up with the work.

    All candidates meet the same lifetimes. Once a search has named their rivals, they race by successive halving
    (Jamieson and Talwalkar, 2016): each plays a few lifetimes, and only those nearest to the rivals' front play more.
    """

    pair, single = ("cost", "production_loss"), "profit_loss"

    def __init__(self, instance: LogisticsInstance, context: Context) -> None:
        self.encoding = Encoding(instance)
        upper = self.encoding.upper
        super().__init__(instance, context, np.zeros(len(upper)), upper, vtype=int, constrained=True)
        simulator = Simulator(instance, self.workers)
        if fault := simulator.fault(self.encoding.current):
            raise InputError(f"under current practice, {fault}")
        self.bench = Bench(simulator, self.seed, self.control, self._count)
        self.reported_lifetimes = instance.replications or REPORTED_LIFETIMES
        self.assessment = Assessment(self.bench, self.reported_lifetimes)
        self.last_scores: dict[bytes, tuple[float, ...]] = {}  # violation and objectives, for a run that is cut short
        self._lifetimes = min(_LIFETIMES_WITHOUT_GENERATIONS, self.reported_lifetimes)
        self._trials = self.trials(1)
        self._rivals: np.ndarray | None = None
        self._elite = np.empty((0, self.n_var), int)
        self._new_sample = False

    def trials(self, number: int) -> Trials:
        """The search's set of lifetimes `number`, which only a stop cuts short."""
        return Trials(self.bench, number, self.decode, lambda: self.control.stop_requested)

    def quantities(self) -> Mapping[str, Quantity]:
        return quantities_in(self.instance.currency, searched=self.assessment.recommended is not None)

    def enter_generation(self, generation: int) -> bool:
        stage = sum(start <= generation for start in SEARCH_LIFETIMES)
        self._lifetimes = min(list(SEARCH_LIFETIMES.values())[stage - 1], self.reported_lifetimes)
        if self._trials.number != stage:
            # Each stage has lifetimes of its own, so that luck on a few does not carry over.
            self._trials = self.trials(stage)
        self._new_sample = generation > 1 and generation in SEARCH_LIFETIMES
        return self._new_sample

    def work_until(self, generation: int) -> float:
        starts = np.minimum([*SEARCH_LIFETIMES, np.inf], generation + 1)
        return float(np.diff(starts) @ np.minimum(list(SEARCH_LIFETIMES.values()), self.reported_lifetimes))

    def meet_rivals(self, X: np.ndarray, objectives: np.ndarray) -> None:
        # On a new sample the parents race again themselves.
        self._rivals = X[:0] if self._new_sample else X
        sums = objectives @ (1, self.instance.electricity_price)[: self.n_obj]
        self._elite = X[np.argsort(sums, kind="stable")[:_ELITE]]

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        means = np.empty((len(X), 5))
        running, dropped = np.arange(len(X)), np.zeros(len(X))
        for heat, (share_of_lifetimes, share_kept) in enumerate(_HEATS if self._rivals is not None else ()):
            lifetimes = math.ceil(share_of_lifetimes * self._lifetimes)
            means[running] = self._trials.figures(X[running], lifetimes).mean(axis=1)
            order = running[self._by_promise(means[running], lifetimes)]
            dropped[order] = _DROPPED * (len(_HEATS) - heat + np.arange(len(order)) / len(order))
            running = order[: max(2, math.ceil(share_kept * len(X)))]
        means[running], dropped[running] = self._trials.figures(X[running], self._lifetimes).mean(axis=1), 0
        violations = self.violation(means) + dropped
        if len(self.last_scores) > 100 * len(X) + 10_000:
            self.last_scores.clear()
        for row, violation, figures in zip(X, violations, means, strict=True):
            self.last_scores[row.tobytes()] = (violation, *figures[: len(OBJECTIVES)])
        return {**dict(zip(OBJECTIVES, means.T, strict=False)), "violation": violations}

    def violation(self, means: np.ndarray) -> np.ndarray:
        """How far mean figures, shape (rows, 5), fall short on services, or leave more overdue jobs than allowed."""
        short = np.maximum(0, self.instance.bounds.least_services_done - means[:, SERVICES]).round(12)
        return short + _VIOLATION_PER_OVERDUE_JOB * np.maximum(0, means[:, OVERDUE] - self._overdue_allowed)

    @cached_property
    def _overdue_allowed(self) -> float:
        """A fault that costs no output would otherwise never be repaired. Current practice sets the standard."""
        trials = Trials(self.bench, 1, lambda _: self.encoding.current, lambda: self.control.stop_requested)
        figures = trials.figures(self.encoding.home[None], min(8, self.reported_lifetimes))
        return 0.5 + 1.5 * float(figures[0, :, OVERDUE].mean())

    def _by_promise(self, means: np.ndarray, lifetimes: int) -> np.ndarray:
        """The order of candidates by the money that parts them from the front of all, on the same few lifetimes."""
        assert self._rivals is not None
        pool = np.vstack([means, self._trials.figures(self._rivals, lifetimes).mean(axis=1)])
        violations = np.maximum(0, self.violation(pool) - _VIOLATION_WITHIN_NOISE)
        gaps = pool[: len(means), PROFIT_LOSS]
        if self.context.front and len(pool) > 1:
            points = pool[:, [COST, LOSS]] * (1, self.instance.electricity_price or 1)
            # The least that a candidate would have to gain on one objective to escape each of the others.
            behind = (points[: len(means), None] - points).min(axis=2)
            behind[:, violations > violations.min()] = -1e18
            np.fill_diagonal(behind, -1e18)
            gaps = behind.max(axis=1) + _PULL_TO_THE_BEST * gaps
        # A change without any effect is no news, and would take the place of one that is.
        _, firsts = np.unique(pool[::-1, : len(OBJECTIVES)], axis=0, return_index=True)
        repeated = ~np.isin(np.arange(len(means)), len(pool) - 1 - firsts)
        return np.lexsort((gaps, repeated, violations[: len(means)]))

    def _count(self, lifetimes: int) -> None:
        self.simulations += lifetimes

    def assess(self, decisions: Sequence[Decision]) -> list[Solution]:
        return self.assessment.solutions(decisions)

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        return self.assessment.findings()

    def decode(self, genes: np.ndarray) -> Decision:
        return self.encoding.decode(genes)

    def repair(self, X: np.ndarray) -> np.ndarray:
        return self.encoding.repair(X)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return operators.first_rows(self.encoding, count, rng)

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Some parents give way to the most profitable rivals, since one decision is wanted above the whole front."""
        if len(self._elite):
            replaced = rng.random((len(first), 1)) < _BRED_FROM_THE_ELITE
            first, second = (
                np.where(replaced, self._elite[rng.integers(len(self._elite), size=len(parents))], parents)
                for parents in (first, second)
            )
        return operators.cross(self.encoding, first, second, rng)

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.mutate(self.encoding, X, rng)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.neighbours(self.encoding, genes, rng)
