"""The pymoo problem: rows of genes for fleet, crew, charters, services and thresholds, scored in the simulator."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.wording import counted
from moo_owf.problems.logistics.encoding import operators
from moo_owf.problems.logistics.encoding.rows import Encoding
from moo_owf.problems.logistics.model.trials import COST, LOSS, OVERDUE, PROFIT_LOSS, SERVICES, Bench, Trials
from moo_owf.problems.logistics.report.assessment import Assessment
from moo_owf.problems.logistics.report.measures import OBJECTIVES, quantities_in
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.front import gaps_to_front, thinned
from moo_owf.search.problem import Context, MaintenanceProblem
from moo_owf.simulation.decision import Decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator

REPORTED_LIFETIMES = 400
# The search meets new lifetimes at intervals, so that luck on a few does not carry over. A promising candidate plays
# this many of each set in turn: rough scores find the region, and finer ones the best in it.
GENERATIONS_PER_SET = 13
_SEARCH_LIFETIMES = (4, 4, 8, 8, 16)
_SEARCH_SETS = 99  # after which they come round again
# All candidates play the first share of the lifetimes, and the second share of them plays the rest.
_FIRST_HEAT, _GOING_ON = 0.25, 0.3
_DROPPED = 1e-9  # as a violation, it ranks a dropped candidate behind all that were scored in full
_VIOLATION_WITHIN_NOISE = 0.01
_VIOLATION_PER_OVERDUE_JOB = 0.01
FRONT_POINTS = 12
# These shares of the parents give way to the few most profitable rivals, and to those that span the front best.
_ELITE, _BRED_FROM_THE_ELITE, _BRED_FROM_THE_SPAN = 5, 0.3, 0.5


class LogisticsProblem(MaintenanceProblem[LogisticsInstance, Decision]):
    """Direct cost against lost energy, or their sum in money, subject to keeping up with the work.

    All candidates meet the same lifetimes. Once a search has named their rivals, they race as in successive halving
    (Jamieson and Talwalkar, 2016): each plays a few lifetimes, and only the most promising play more.
    """

    pair, single = ("cost", "production_loss"), "profit_loss"
    offspring_share = 0.5  # small broods put each lifetime's news to use sooner

    def __init__(self, instance: LogisticsInstance, context: Context) -> None:
        self.encoding = Encoding(instance)
        upper = self.encoding.upper
        super().__init__(instance, context, np.zeros(len(upper)), upper, vtype=int, constrained=True)
        simulator = Simulator(instance, self.workers)
        if error_message := simulator.error_message(self.encoding.current):
            raise InputError(f"under current practice, {error_message}")
        self.bench = Bench(simulator, self.seed, self.control, self._count)
        self.reported_lifetimes = instance.replications or REPORTED_LIFETIMES
        self.assessment = Assessment(self.bench, self.reported_lifetimes)
        self.last_scores: dict[bytes, tuple[float, ...]] = {}  # violation and objectives, for a run that is cut short
        self.search_lifetimes = min(_SEARCH_LIFETIMES[-1], self.reported_lifetimes)
        self._trials = self._search_trials(1)
        self._rivals: np.ndarray | None = None
        self._elite = self._span = np.empty((0, self.n_var), int)
        self._new_sample = False

    def _search_trials(self, number: int) -> Trials:
        """The first scores are needed for any answer, so the time limit cuts only later ones."""
        control = self.control
        return Trials(
            self.bench,
            number,
            self.decode,
            lambda: control.should_stop() if self.last_scores else control.stop_requested,
        )

    def beyond_time_limit(self) -> str:
        return (
            "On top of the time limit, current practice and each decision given or recommended play "
            f"{counted(self.reported_lifetimes, 'lifetime')}, and a search finishes its first generation. "
            "Lower problem.replications to shorten that."
        )

    def quantities(self) -> Mapping[str, Quantity]:
        return quantities_in(self.instance.currency, searched=self.assessment.recommended is not None)

    def enter_generation(self, generation: int) -> bool:
        earlier_sets, place = divmod(generation - 1, GENERATIONS_PER_SET)
        self.search_lifetimes = int(self._lifetimes_after(earlier_sets))
        if self._trials.number != (number := 1 + earlier_sets % _SEARCH_SETS):
            self._trials = self._search_trials(number)
        self._new_sample = generation > 1 and place == 0
        return self._new_sample

    def work_until(self, generation: int) -> float:
        whole_sets, rest = divmod(generation, GENERATIONS_PER_SET)
        lifetimes = self._lifetimes_after(np.arange(whole_sets + 1))
        return float(GENERATIONS_PER_SET * lifetimes[:-1].sum() + rest * lifetimes[-1])

    def _lifetimes_after(self, sets: np.ndarray | int) -> np.ndarray:
        return np.minimum(np.take(_SEARCH_LIFETIMES, sets, mode="clip"), self.reported_lifetimes)

    def meet_rivals(self, X: np.ndarray, objectives: np.ndarray) -> None:
        # On a new sample the parents race again themselves.
        self._rivals = X[:0] if self._new_sample else X
        sums = objectives @ (1, self.instance.electricity_price)[: self.n_obj]
        self._elite = X[np.argsort(sums, kind="stable")[:_ELITE]]
        if self.context.front and len(X):
            self._span = X[thinned(objectives, int(sums.argmin()), FRONT_POINTS)]

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        means = np.empty((len(X), 5))
        running, dropped = np.arange(len(X)), np.zeros(len(X))
        if self._rivals is not None:
            lifetimes = math.ceil(_FIRST_HEAT * self.search_lifetimes)
            means = self._trials.figures(X, lifetimes).mean(axis=1)
            order = self._by_promise(means, lifetimes)
            dropped[order] = _DROPPED * (1 + np.arange(len(X)) / len(X))
            running = order[: max(2, math.ceil(_GOING_ON * len(X)))]
            # Parents that race again on new lifetimes must not lose the front to the luck of a heat.
            running = np.union1d(running, np.flatnonzero((X[:, None] == self._span).all(axis=2).any(axis=1)))
        means[running], dropped[running] = self._trials.figures(X[running], self.search_lifetimes).mean(axis=1), 0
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

    def clear_violation(self, means: np.ndarray) -> np.ndarray:
        """The part of `violation` that is too large to be the luck of a few lifetimes."""
        return np.maximum(0, self.violation(means) - _VIOLATION_WITHIN_NOISE)

    def scores_at_hand(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The violation of each row and its COST to PROFIT_LOSS, as the search last scored it; else infinite."""
        scores = np.array([self.last_scores.get(row.tobytes(), (math.inf,) * 4) for row in rows])
        return scores[:, 0], scores[:, 1:]

    @cached_property
    def _overdue_allowed(self) -> float:
        """A fault that costs no output would otherwise never be repaired. Current practice sets the standard."""
        trials = Trials(self.bench, 1, lambda _: self.encoding.current, lambda: self.control.stop_requested)
        figures = trials.figures(self.encoding.home[None], min(8, self.reported_lifetimes))
        return 0.5 + 1.5 * float(figures[0, :, OVERDUE].mean())

    def _by_promise(self, means: np.ndarray, lifetimes: int) -> np.ndarray:
        """The order of candidates, from their means on a few lifetimes.

        For a front, the most profitable take turns with those nearest to the front of all.
        """
        assert self._rivals is not None
        own = slice(len(means))
        pool = np.vstack([means, self._trials.figures(self._rivals, lifetimes).mean(axis=1)])
        violations = self.clear_violation(pool)
        # A change without any effect is no news, and would take the place of one that is.
        _, firsts = np.unique(pool[::-1, : len(OBJECTIVES)], axis=0, return_index=True)
        repeated = ~np.isin(np.arange(len(means)), len(pool) - 1 - firsts)
        measures = [means[:, PROFIT_LOSS]]
        if self.context.front:
            measures.append(gaps_to_front(pool[:, [COST, LOSS]], violations == violations.min())[own])
        ranks = [np.lexsort((measure, repeated, violations[own])).argsort() for measure in measures]
        return np.min(ranks, axis=0).argsort(kind="stable")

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
        return operators.first_rows(self.encoding, count, rng, self.context.front)

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.cross(self.encoding, self._favoured(first, rng), self._favoured(second, rng), rng)

    def _favoured(self, parents: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Only a few decisions are reported in the end, so most children are bred from such."""
        luck = rng.random((len(parents), 1))
        for rows, chosen in ((self._elite, luck < _BRED_FROM_THE_ELITE), (self._span, luck > 1 - _BRED_FROM_THE_SPAN)):
            if len(rows):
                parents = np.where(chosen, rows[rng.integers(len(rows), size=len(parents))], parents)
        return parents

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.mutate(self.encoding, X, rng)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.neighbours(self.encoding, genes, rng)
