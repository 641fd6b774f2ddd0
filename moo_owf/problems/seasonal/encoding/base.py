"""What the three policies' chromosomes have in common."""

from abc import ABC, abstractmethod

import numpy as np

from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, Model
from moo_owf.problems.seasonal.model.instance import SeasonalInstance

PENALTY_LEVELS = 40


class Encoding(ABC):
    """Rows of integer genes from `lower` to `upper`, with the operators of `MaintenanceProblem`."""

    lower: np.ndarray
    upper: np.ndarray

    def __init__(self, instance: SeasonalInstance, model: Model, front: bool) -> None:
        self.instance, self.model, self.front = instance, model, front
        self.components, self.periods = model.preventive.shape
        self.per_year = instance.periods_per_year
        cheap_first = np.lexsort((model.preventive.sum(axis=0) + model.setup, model.closed.sum(axis=0)))
        self.cheapest_period = int(cheap_first[0])
        # For each component, where it gets its block if it must have one and has none.
        self.fallback_periods = cheap_first[model.plannable[:, cheap_first].argmax(axis=1)]

    @abstractmethod
    def ages(self, X: np.ndarray) -> np.ndarray:
        """The critical ages that repaired rows stand for: [row, component, period]."""

    @abstractmethod
    def repair(self, X: np.ndarray) -> np.ndarray:
        """Valid rows from integer rows within the bounds, which may be overwritten."""

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def mutant(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray: ...

    def draw_levels(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Levels of penalty on failures. They spread a population along the front, with a share at its cheap end."""
        return np.maximum(0, rng.integers(-PENALTY_LEVELS // 4, PENALTY_LEVELS + 1, count)) * self.front

    def penalties(self, levels: np.ndarray) -> np.ndarray:
        """From nothing to some 300 times the cost of a typical job, in even ratios."""
        job = self.model.preventive.mean() + self.model.corrective.mean() + self.model.setup.mean()
        return np.where(levels > 0, (job or 1) * 2 ** ((levels - 15) / 3), 0.0)


class AgeTableEncoding(Encoding):
    """A gene for each component and period holds the critical age. One more than its `cap` stands for never."""

    def __init__(self, instance: SeasonalInstance, model: Model, front: bool, caps: np.ndarray) -> None:
        super().__init__(instance, model, front)
        self.caps = caps[:, None]
        self.upper = np.repeat(caps + 1, self.periods)
        self.lower = np.ones_like(self.upper)

    def ages(self, X: np.ndarray) -> np.ndarray:
        tables = X.reshape(-1, self.components, self.periods)
        return np.where((tables > self.caps) | ~self.model.plannable, INFINITE_AGE, tables)

    def genes(self, ages: np.ndarray) -> np.ndarray:
        return np.clip(ages, 1, self.caps + 1).reshape(*ages.shape[:-2], -1)

    def with_required_blocks(self, ages: np.ndarray) -> np.ndarray:
        """The tables, changed in place so that each component that may not run to failure has a block."""
        if not self.model.may_run_to_failure:
            rows, components = np.nonzero((ages == INFINITE_AGE).all(axis=2))
            ages[rows, components, self.fallback_periods[components]] = 1
        return ages

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A child takes whole components from each parent, or a stretch of the cycle for all components."""
        count = len(first)
        by_component = rng.random((count, self.components, 1)) < 0.5
        chosen = np.where(rng.random((count, 1, 1)) < 0.5, by_component, stretches(count, self.periods, rng)[:, None])
        return np.where(chosen.reshape(count, -1), first, second)


def stretches(count: int, periods: int, rng: np.random.Generator) -> np.ndarray:
    """Rows that each mark a random run of periods, which may wrap round the cycle."""
    start, length = rng.integers(periods, size=(2, count, 1))
    return (np.arange(periods) - start) % periods <= length


def at_most(rows: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """A random choice of the rows, in their order."""
    return rows if len(rows) <= count else rows[np.sort(rng.choice(len(rows), count, replace=False))]
