"""pymoo operators made from a problem's functions. All draw from the algorithm's generator, so seeds repeat."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling

from moo_owf.core.errors import InputError

Sample = Callable[[int, np.random.Generator], np.ndarray]
Cross = Callable[[np.ndarray, np.ndarray, np.random.Generator], np.ndarray]
Mutate = Callable[[np.ndarray, np.random.Generator], np.ndarray]

# Table 4 of Li et al. The paper gives no mutation width; a tenth of each range is our choice.
PAPER_CROSSOVER_PROBABILITY = 0.67
PAPER_MUTATION_PROBABILITY = 0.17
PAPER_MUTATION_WIDTH = 0.1


class Genes(Protocol):
    """What the operators ask of a problem."""

    xl: np.ndarray
    xu: np.ndarray
    vtype: type

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray: ...

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray: ...

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray: ...

    def repair(self, X: np.ndarray) -> np.ndarray: ...


def _typed(problem: Genes, X: np.ndarray) -> np.ndarray:
    """A copy in the problem's type of gene, whichever operator made the rows."""
    return (X if problem.vtype is float else np.rint(X)).astype(problem.vtype)


class _Sampling(Sampling):
    def __init__(self, sample: Sample) -> None:
        super().__init__()
        self.sample = sample

    def _do(self, problem: Any, count: int, *_: Any, random_state: np.random.Generator, **__: Any) -> np.ndarray:
        return self.sample(count, random_state)


class _Crossover(Crossover):
    def __init__(self, cross: Cross, probability: float) -> None:
        super().__init__(n_parents=2, n_offsprings=1, prob=probability)
        self.cross = cross

    def _do(self, problem: Any, X: np.ndarray, *_: Any, random_state: np.random.Generator, **__: Any) -> np.ndarray:
        first, second = _typed(problem, X)
        return self.cross(first, second, random_state)[None]


class _Mutation(Mutation):
    def __init__(self, mutate: Mutate, probability: float) -> None:
        super().__init__(prob=probability)
        self.mutate = mutate

    def _do(self, problem: Any, X: np.ndarray, *_: Any, random_state: np.random.Generator, **__: Any) -> np.ndarray:
        return self.mutate(_typed(problem, X), random_state)


class GeneRepair(Repair):
    """The nearest valid rows, as floats, because pymoo's own operators would truncate their steps in integers."""

    def _do(self, problem: Genes, X: np.ndarray, **_: Any) -> np.ndarray:
        return problem.repair(X).astype(float)


def intermediate_crossover(first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each gene of the child lies at a uniform point between its parents'."""
    return first + rng.random(first.shape) * (second - first)


def tuned_operators(problem: Genes) -> dict[str, Any]:
    """The problem's own `sampling`, `crossover`, `mutation` and `repair`, as keywords of a pymoo algorithm."""
    return {
        "sampling": _Sampling(problem.sample),
        "crossover": _Crossover(problem.cross, 0.9),
        "mutation": _Mutation(problem.mutate, 1.0),
        "repair": GeneRepair(),
    }


def paper_operators(problem: Genes) -> dict[str, Any]:
    """The same keywords as Li et al. chose them."""
    if problem.vtype is not float:
        raise InputError("algorithm.operators='paper' needs real-valued decisions, as in strategy")
    lower, upper = problem.xl, problem.xu

    def sample(count: int, rng: np.random.Generator) -> np.ndarray:
        return rng.uniform(lower, upper, (count, len(lower)))

    def mutate(X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return X + rng.normal(0, PAPER_MUTATION_WIDTH * (upper - lower), X.shape)

    return {
        "sampling": _Sampling(sample),
        "crossover": _Crossover(intermediate_crossover, PAPER_CROSSOVER_PROBABILITY),
        "mutation": _Mutation(mutate, PAPER_MUTATION_PROBABILITY),
        "repair": GeneRepair(),
    }
