"""pymoo operators made from plain functions. All draw from the algorithm's generator, so seeds repeat."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from moo_owf.core.errors import InputError
from moo_owf.search.problem import MaintenanceProblem
from moo_owf.search.settings import PopulationSettings

Cross = Callable[[np.ndarray, np.ndarray, np.random.Generator], np.ndarray]
Mutate = Callable[[np.ndarray, np.random.Generator], np.ndarray]

# Table 4 of Li et al. The paper gives no mutation width; a tenth of each range is our choice.
PAPER_CROSSOVER_PROBABILITY = 0.67
PAPER_MUTATION_PROBABILITY = 0.17
PAPER_MUTATION_WIDTH = 0.1


class _Sampling(Sampling):
    def __init__(self, sample: Callable[[int, np.random.Generator], np.ndarray]) -> None:
        super().__init__()
        self.sample = sample

    def _do(self, problem: Any, count: int, *_: Any, random_state: np.random.Generator, **__: Any) -> np.ndarray:
        return self.sample(count, random_state)


class _Crossover(Crossover):
    def __init__(self, cross: Cross, probability: float) -> None:
        super().__init__(n_parents=2, n_offsprings=1, prob=probability)
        self.cross = cross

    def _do(self, problem: Any, X: np.ndarray, *_: Any, random_state: np.random.Generator, **__: Any) -> np.ndarray:
        return self.cross(X[0], X[1], random_state)[None]


class _Mutation(Mutation):
    def __init__(self, mutate: Mutate, probability: float) -> None:
        super().__init__(prob=probability)
        self.mutate = mutate

    def _do(self, problem: Any, X: np.ndarray, *_: Any, random_state: np.random.Generator, **__: Any) -> np.ndarray:
        return self.mutate(X.copy(), random_state)


class _Repair(Repair):
    def _do(self, problem: MaintenanceProblem, X: np.ndarray, **_: Any) -> np.ndarray:
        return problem.repair(X)


def intermediate_crossover(first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each gene of the child lies at a uniform point between its parents'."""
    return first + rng.random(first.shape) * (second - first)


def operators_for(problem: MaintenanceProblem, settings: PopulationSettings) -> dict[str, Any]:
    """The `sampling`, `crossover`, `mutation` and `repair` arguments of a pymoo genetic algorithm."""
    sample, cross, mutate = problem.sample, problem.cross, problem.mutate
    crossing, mutating = 0.9, 1.0
    if settings.operators == "paper":
        if problem.vtype is not float:
            raise InputError("algorithm.operators='paper' needs real-valued decisions, as in strategy")

        def sample(count: int, rng: np.random.Generator) -> np.ndarray:
            return rng.uniform(problem.xl, problem.xu, (count, problem.n_var))

        def mutate(X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
            return X + rng.normal(0, PAPER_MUTATION_WIDTH * (problem.xu - problem.xl), X.shape)

        cross = intermediate_crossover
        crossing, mutating = PAPER_CROSSOVER_PROBABILITY, PAPER_MUTATION_PROBABILITY
    if settings.crossover_probability is not None:
        crossing = settings.crossover_probability
    if settings.mutation_probability is not None:
        mutating = settings.mutation_probability
    return {
        "sampling": _Sampling(sample),
        "crossover": _Crossover(cross, crossing),
        "mutation": _Mutation(mutate, mutating),
        "repair": _Repair(),
    }
