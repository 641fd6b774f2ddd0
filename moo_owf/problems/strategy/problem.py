"""The pymoo problem, which scores strategies on simulated lifetimes."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.problems.strategy.encoding import Encoding, FarmEncoding
from moo_owf.problems.strategy.model.decision import Decision, RunToFailure
from moo_owf.problems.strategy.model.event_simulator import EventSimulator
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.simulator import PaperSimulator
from moo_owf.problems.strategy.model.uncertainty import Uncertainty
from moo_owf.problems.strategy.report import measures
from moo_owf.problems.strategy.report.answer import answer, cautions, in_a_line
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem
from moo_owf.search.tails import TAIL_SUFFIX, tail_terms

T = TypeVar("T")

REPORTED_LIFETIMES = 5_000
# Lifetimes per candidate from each generation on: rough scores find the region, fine ones the front.
SEARCH_LIFETIMES = {1: 48, 16: 192, 31: 448, 43: 1_152}
_LIFETIMES_WITHOUT_GENERATIONS = 1_024
# Under the farm conventions, lifetimes of more effort than this are used more sparingly. The more happens in a
# lifetime, the less its figures vary.
_EFFORT_OF_A_SHORT_LIFETIME = 6e4
_LEAST_SEARCH_LIFETIMES, _LEAST_REPORTED_LIFETIMES = 4, 200
# Under the paper's conventions, running to failure is slow to simulate and far from any good strategy.
_PAPER_BASELINE_LIFETIMES = 200
_LIFETIMES_HELD = 400_000
_TOTALS_PER_CALL = 50_000
_EFFORT_PER_CALL = 3e8  # about a tenth of a second, so that a stop is prompt
_EFFORT_WORTH_A_WARNING = 30 * _EFFORT_PER_CALL
_USUAL_FRONT = 60  # solutions
_SEARCH_STREAM, _FRESH_STREAM = range(2)


class StrategyProblem(MaintenanceProblem[StrategyInstance, Decision]):
    """Scores thresholds by simulation: on shared lifetimes during a search, and on fresh ones for the report."""

    simulated = True

    def __init__(self, instance: StrategyInstance, context: Context) -> None:
        self._suffix = ""
        if instance.cvar_level is not None:
            self._suffix, self.tail_level = TAIL_SUFFIX, instance.cvar_level
        cost, loss, self.single = (name + self._suffix for name in measures.OBJECTIVES)
        self.pair = (cost, loss)
        on_farm = instance.conventions == "farm"
        searched = instance
        if instance.search_ignores_uncertainty:
            searched = instance.model_copy(update={"uncertainty": Uncertainty()})
        self.encoding = FarmEncoding(searched) if on_farm else Encoding(searched)
        super().__init__(instance, context, self.encoding.lower, self.encoding.upper)
        simulator = EventSimulator if on_farm else PaperSimulator
        self.simulator = simulator(instance)
        self._search_simulator = self.simulator if searched is instance else simulator(searched)
        self._sample_share = min(1, _EFFORT_OF_A_SHORT_LIFETIME / self.simulator.effort(1)) if on_farm else 1
        self.search_lifetimes = self._search_sample(_LIFETIMES_WITHOUT_GENERATIONS)
        # Stored figures hold only for their own lifetimes, so this seeding stays as it is.
        self._keys = [
            int(np.random.SeedSequence(seed).generate_state(2, np.uint64)[stream])
            for seed, stream in ((self.seed, _SEARCH_STREAM), (self.report_seed, _FRESH_STREAM))
        ]
        self._search_baselines: dict[int, np.ndarray] = {}  # by the number of lifetimes
        self._assessed_lifetimes = 0
        self._baseline = np.zeros(0)

    def quantities(self) -> Mapping[str, Quantity]:
        return measures.quantities(self.instance)

    def sampled(self) -> Collection[str]:
        return measures.SAMPLED

    def _search_sample(self, lifetimes: int) -> int:
        return self.instance.replications or max(_LEAST_SEARCH_LIFETIMES, round(self._sample_share * lifetimes))

    def enter_generation(self, generation: int) -> bool:
        if self.instance.replications:
            return False
        self.search_lifetimes = self._search_sample(
            max(count for start, count in SEARCH_LIFETIMES.items() if start <= generation)
        )
        return generation > 1 and generation in SEARCH_LIFETIMES

    def work_until(self, generation: int) -> float:
        if self.instance.replications:
            return generation
        starts = np.minimum([*SEARCH_LIFETIMES, np.inf], generation + 1)
        return float(np.diff(starts) @ [self._search_sample(count) for count in SEARCH_LIFETIMES.values()])

    def _in_blocks(self, work: Callable[[range], T], strategies: int, lifetimes: int) -> list[T]:
        """`work` on short consecutive ranges of lifetimes, in parallel."""
        most = max(1, int(min(_EFFORT_PER_CALL / self.simulator.effort(strategies), _TOTALS_PER_CALL / strategies)))
        if lifetimes < most / 4:
            return [work(range(lifetimes))]
        return self.workers.map(work, self.workers.split(lifetimes, most))

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        needs_totals = bool(self.constraints) or not set(self.wanted) <= {*self.pair, self.single}
        group = max(1, (1 if needs_totals else 5) * _LIFETIMES_HELD // self.search_lifetimes)
        score_group = self._score_any if needs_totals else self._score_objectives
        parts = [score_group(X[start : start + group]) for start in range(0, len(X), group)]
        self.simulations += len(X) * self.search_lifetimes
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _score_objectives(self, X: np.ndarray) -> dict[str, np.ndarray]:
        blocks = self._simulate(X, partial(measures.yearly_objectives, self.instance))
        # Each candidate's lifetimes lie side by side, so that its sum does not depend on the others.
        samples = np.ascontiguousarray(np.concatenate(blocks, axis=1).transpose(0, 2, 1))
        if self._suffix:
            samples = tail_terms(samples, self.tail_level)
        return dict(zip((*self.pair, self.single), samples.mean(axis=2), strict=True))

    def _score_any(self, X: np.ndarray) -> dict[str, np.ndarray]:
        totals = np.ascontiguousarray(np.concatenate(self._simulate(X, np.asarray)).T)
        baseline = self._search_baseline() if any(name.startswith("saving") for name in self.wanted) else totals[0, :0]
        rows = [measures.figures(self.instance, each, baseline, self.wanted) for each in totals]
        scores = {name: np.array([values[name] for values, _ in rows]) for name in self.wanted}
        return scores | {name + ERROR_SUFFIX: np.array([errors[name] for _, errors in rows]) for name in rows[0][1]}

    @property
    def _search_key(self) -> int:
        """Each size of sample has lifetimes of its own, so that luck on a small one does not carry over."""
        return self._keys[_SEARCH_STREAM] ^ self.search_lifetimes

    def _simulate(self, X: np.ndarray, reduce: Callable[[np.ndarray], np.ndarray]) -> list[np.ndarray]:
        """For each block of the search's lifetimes, `reduce` of its TOTALS, shape (lifetimes, rows)."""
        key, simulator, has_scores = self._search_key, self._search_simulator, self.evaluations > 0
        decisions = [] if isinstance(simulator, PaperSimulator) else [self.decode(row) for row in X]

        def run(lifetimes: range) -> np.ndarray:
            self.control.raise_if_stopped()
            # Out of time, a search keeps what it has. Its first scores are needed in any case.
            if has_scores and self.control.should_stop():
                raise Stopped
            if isinstance(simulator, PaperSimulator):
                return reduce(simulator.run(X, key, lifetimes))
            return reduce(simulator.play(decisions, key, lifetimes))

        return self._in_blocks(run, len(X), self.search_lifetimes)

    def _search_baseline(self) -> np.ndarray:
        if (count := self.search_lifetimes) not in self._search_baselines:
            play = partial(self._search_simulator.play, [RunToFailure()], self._search_key)
            blocks = self._in_blocks(play, 1, self._baseline_lifetimes(count))
            self._search_baselines[count] = np.concatenate(blocks)[:, 0]
        return self._search_baselines[count]

    def _baseline_lifetimes(self, lifetimes: int) -> int:
        return lifetimes if self.instance.conventions == "farm" else min(lifetimes, _PAPER_BASELINE_LIFETIMES)

    @property
    def _reported_lifetimes(self) -> int:
        usual = max(_LEAST_REPORTED_LIFETIMES, round(REPORTED_LIFETIMES * min(1, 3 * self._sample_share)))
        return self.instance.replications or usual

    def beyond_time_limit(self) -> str | None:
        solutions = _USUAL_FRONT if self.context.front else 1
        if self.simulator.effort(solutions + 1) * self._reported_lifetimes < _EFFORT_WORTH_A_WARNING:
            return None
        return (
            "The time limit does not cover the first candidates' scores, or the final scoring of each solution on "
            f"{self._reported_lifetimes:,} fresh lifetimes. problem.replications sets that number."
        )

    def assess(self, decisions: Sequence[Decision]) -> list[Solution]:
        self._assessed_lifetimes = lifetimes = self._reported_lifetimes
        self._baseline = self.play_fresh([RunToFailure()], self._baseline_lifetimes(lifetimes))[:, 0]
        group = max(1, _LIFETIMES_HELD // lifetimes)
        solutions = []
        for start in range(0, len(decisions), group):
            chosen = decisions[start : start + group]
            totals = self.play_fresh(chosen, lifetimes, start, len(decisions))
            self.simulations += totals.size
            self._assessed_lifetimes = min(self._assessed_lifetimes, len(totals))
            solutions += [self._solution(*each) for each in zip(chosen, totals.T, strict=True)]
        return solutions

    def play_fresh(self, decisions: Sequence[Decision], lifetimes: int, before: int = 0, total: int = 0) -> np.ndarray:
        """TOTALS of shape (lifetimes, decisions), from lifetimes that no search has seen.

        If `total` is given, progress is reported as if `before` of that many decisions were done.
        """

        def run(block: range) -> np.ndarray | None:
            # After a stop, only as much is simulated as a standard error needs.
            if self.control.stop_requested and block.start >= 2:
                return None
            if total:
                done = before * lifetimes + block.start * len(decisions)
                self.control.progress("fresh lifetimes", done, total * lifetimes)
            return self.simulator.play(decisions, self._keys[_FRESH_STREAM], block)

        parts = self._in_blocks(run, len(decisions), lifetimes)
        # Only the blocks before the first gap, so that lifetimes pair up with the baseline's.
        count = next((index for index, part in enumerate(parts) if part is None), len(parts))
        return np.concatenate([part for part in parts[:count] if part is not None])

    def _solution(self, decision: Decision, totals: np.ndarray) -> Solution:
        totals = np.ascontiguousarray(totals)
        values, errors = measures.figures(self.instance, totals, self._baseline, self.all_quantities())
        distributions = measures.distributions(self.instance, totals)
        return Solution(self.report(decision), in_a_line(self.instance, decision), values, errors, distributions)

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        notes = [f"Figures are from {self._assessed_lifetimes:,} fresh lifetimes, ± one standard error."]
        baseline = measures.baseline_dataset(self.instance, self._baseline)
        best = self.leading(solutions)
        words = answer(self.instance, best, float(baseline["run_to_failure_profit_loss"]))
        return Findings(details=baseline, notes=[*notes, *cautions(self.instance, best)], answer=words)

    def report(self, decision: Decision) -> dict[str, Any]:
        return decision.model_dump(mode="json", exclude_none=True)

    def decode(self, genes: np.ndarray) -> Decision:
        return self.encoding.decode(genes)

    def repair(self, X: np.ndarray) -> np.ndarray:
        return self.encoding.repair(X)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return self.encoding.sample(count, rng)

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self.encoding.cross(first, second, rng)

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self.encoding.mutate(X, rng)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self.encoding.neighbours(genes)
