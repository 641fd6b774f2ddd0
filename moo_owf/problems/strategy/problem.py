"""The pymoo problem. Its genes are psi1, psi2 and the number of aged components that starts a cycle."""

from collections.abc import Mapping, Sequence

import numpy as np

from moo_owf.problems.strategy.model.instance import Strategy, StrategyInstance
from moo_owf.problems.strategy.model.simulator import Simulator
from moo_owf.problems.strategy.model.uncertainty import Uncertainty
from moo_owf.problems.strategy.report import measures
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem

REPORTED_LIFETIMES = 5_000
# Lifetimes per candidate from each generation on: rough scores find the region, fine ones the front.
SEARCH_LIFETIMES = {1: 48, 16: 192, 31: 448, 43: 1_152}
_LIFETIMES_WITHOUT_GENERATIONS = 1_024
_DECIMALS = 4
_RESOLUTION = 10.0**-_DECIMALS
_LIFETIMES_HELD = 400_000
_SEARCH_STREAM, _FRESH_STREAM = range(2)


class StrategyProblem(MaintenanceProblem[StrategyInstance, Strategy]):
    """Scores thresholds by simulation: on shared lifetimes during a search, and on fresh ones for the report."""

    def __init__(self, instance: StrategyInstance, context: Context) -> None:
        self._suffix = "" if instance.cvar_level is None else measures.TAIL_SUFFIX
        cost, loss, self.single = (name + self._suffix for name in measures.OBJECTIVES)
        self.pair = (cost, loss)
        lower = np.array([2 * _RESOLUTION, _RESOLUTION, 1])
        upper = np.array([1 - _RESOLUTION, 1 - 2 * _RESOLUTION, instance.farm_components])
        super().__init__(instance, context, lower, upper)
        self.simulator = Simulator(instance, self.workers)
        self._search_simulator = self.simulator
        if instance.search_ignores_uncertainty:
            self._search_simulator = Simulator(instance.model_copy(update={"uncertainty": Uncertainty()}), self.workers)
        self.search_lifetimes = instance.replications or _LIFETIMES_WITHOUT_GENERATIONS
        # Stored figures hold only for their own lifetimes, so this seeding stays as it is.
        self._keys = np.random.SeedSequence(self.seed).generate_state(2, np.uint64)
        self._assessed_lifetimes = 0

    def quantities(self) -> Mapping[str, Quantity]:
        return measures.quantities(self.instance)

    def enter_generation(self, generation: int) -> bool:
        if self.instance.replications:
            return False
        self.search_lifetimes = max(count for start, count in SEARCH_LIFETIMES.items() if start <= generation)
        return generation > 1 and generation in SEARCH_LIFETIMES

    def work_until(self, generation: int) -> float:
        if self.instance.replications:
            return generation
        starts = np.minimum([*SEARCH_LIFETIMES, np.inf], generation + 1)
        return float(np.diff(starts) @ list(SEARCH_LIFETIMES.values()))

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        group = max(1, 5 * _LIFETIMES_HELD // self.search_lifetimes)
        scores = np.hstack([self._score_group(X[start : start + group]) for start in range(0, len(X), group)])
        self.simulations += len(X) * self.search_lifetimes
        return {name + self._suffix: row for name, row in zip(measures.OBJECTIVES, scores, strict=True)}

    def _score_group(self, X: np.ndarray) -> np.ndarray:
        # Each size of sample has lifetimes of its own, so that luck on a small one does not carry over.
        key = int(self._keys[_SEARCH_STREAM]) ^ self.search_lifetimes

        def run(lifetimes: range) -> np.ndarray:
            self.control.raise_if_stopped()
            totals = self._search_simulator.run(X, key, lifetimes)
            return measures.yearly_objectives(self.instance, totals)

        blocks = self.simulator.in_blocks(run, len(X), self.search_lifetimes)
        # Each candidate's lifetimes lie side by side, so that its sum does not depend on the others.
        samples = np.ascontiguousarray(np.concatenate(blocks, axis=1).transpose(0, 2, 1))
        if self.instance.cvar_level is not None:
            samples = measures.tail_terms(samples, self.instance.cvar_level, axis=2)
        return samples.mean(axis=2)

    def assess(self, decisions: Sequence[Strategy]) -> list[Solution]:
        lifetimes = self.instance.replications or REPORTED_LIFETIMES
        group = max(1, _LIFETIMES_HELD // lifetimes)
        self._assessed_lifetimes = lifetimes
        solutions: list[Solution] = []
        for start in range(0, len(decisions), group):
            solutions += self._assess_group(decisions[start : start + group], lifetimes, start, len(decisions))
        return solutions

    def _assess_group(self, decisions: Sequence[Strategy], lifetimes: int, before: int, total: int) -> list[Solution]:
        counts = [each.aged_count(self.instance.farm_components) for each in decisions]
        rows = np.array([[each.psi1, each.psi2, count] for each, count in zip(decisions, counts, strict=True)])
        measure_error = not self.simulator.farm.error.exact

        def run(block: range) -> np.ndarray | None:
            # After a stop, only as much is simulated as a standard error needs.
            if self.control.stop_requested and block.start >= 2:
                return None
            done = before * lifetimes + block.start * len(rows)
            self.control.progress("fresh lifetimes", done, total * lifetimes)
            return self.simulator.run(rows, self._keys[_FRESH_STREAM], block, measure_error)

        totals = np.concatenate(
            [part for part in self.simulator.in_blocks(run, len(rows), lifetimes) if part is not None]
        )
        self.simulations += totals.size
        self._assessed_lifetimes = min(self._assessed_lifetimes, len(totals))
        return [
            Solution(
                self.report(each),
                f"{each} ({count} aged)",
                *measures.summarise(self.instance, np.ascontiguousarray(column)),
            )
            for each, count, column in zip(decisions, counts, totals.T, strict=True)
        ]

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        return Findings(notes=[f"Figures are from {self._assessed_lifetimes:,} fresh lifetimes, ± one standard error."])

    def decode(self, genes: np.ndarray) -> Strategy:
        return Strategy(psi1=genes[0], psi2=genes[1], zeta=genes[2] / self.instance.farm_components)

    def repair(self, X: np.ndarray) -> np.ndarray:
        psi1 = np.clip(X[:, :2].max(axis=1), self.xl[0], self.xu[0]).round(_DECIMALS)
        psi2 = np.clip(X[:, :2].min(axis=1), self.xl[1], psi1 - _RESOLUTION).round(_DECIMALS)
        return np.column_stack([psi1, psi2, np.clip(np.rint(X[:, 2]), 1, self.xu[2])])

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Uniform in the logarithms of the aged count and of 1 - psi1, where effects are about even."""
        psi1 = 1 - np.exp(rng.uniform(np.log(0.005), np.log(0.7), count))
        aged = np.exp(rng.uniform(np.log(0.5), np.log(max(2, self.xu[2] / 10)), count))
        return self.repair(np.column_stack([psi1, psi1 * rng.uniform(0.05, 0.98, count), aged]))

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A point on the line through the parents, which follows a front better than mixing their genes."""
        child = first + rng.uniform(-0.3, 1.3, (len(first), 1)) * (second - first)
        return self.repair(child)

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Steps of every size from fine to coarse, so that no schedule is needed."""
        width = np.exp(rng.uniform(np.log(0.003), np.log(0.06), (len(X), 1)))
        X[:, :2] += width * rng.standard_normal((len(X), 2))
        step = rng.choice([-1, 1], len(X)) * np.ceil(X[:, 2] * rng.exponential(0.25, len(X)))
        X[:, 2] += step * (rng.random(len(X)) < 0.2)
        return X

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        directions = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]])
        moves = [[*(width * direction), 0] for width in (0.006, 0.03) for direction in directions]
        # Waiting for more aged components goes with calling them aged sooner.
        stride = max(1, genes[2] // 4)
        moves += [[-sign * shift, 0, sign * stride] for sign in (1, -1) for shift in (0, 0.05)]
        return np.unique(self.repair(genes + np.array(moves)), axis=0)
