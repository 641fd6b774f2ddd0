"""The chromosome of modified block replacement: critical ages, none above the gap since the previous block.

Operators move blocks, and give moved blocks their best critical ages.
"""

import math

import numpy as np

from moo_owf.problems.seasonal.encoding.base import AgeTableEncoding, at_most
from moo_owf.problems.seasonal.encoding.masks import MaskEncoding, mask_neighbours, moved_mask
from moo_owf.problems.seasonal.model import block_kernel
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, Model, block_ages, gaps_before
from moo_owf.problems.seasonal.model.costing import marginal_prices
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.single_component_kernel import respond

# A neighbourhood holds at most this many rows of one component's ages, of each of its two kinds.
_MOST_ROWS = 400
_MOST_MOVERS = 40


def best_critical_ages(model: Model, k: int, prices: np.ndarray, blocks: np.ndarray) -> np.ndarray:
    """Component `k`'s best critical ages [period] for its `blocks` [period], at `prices` [event, period]."""
    blocks = blocks & model.plannable[k]
    if not blocks.any():
        return block_ages(blocks)
    return respond(
        model, k, prices, block_ages(blocks), np.where(blocks, gaps_before(blocks), INFINITE_AGE), math.inf
    ).ages


class ModifiedBlockEncoding(AgeTableEncoding):
    """The genes of `mbrp`: a critical age marks a block, and repair cuts it to the gap since the block before."""

    def __init__(self, instance: SeasonalInstance, model: Model, front: bool) -> None:
        super().__init__(instance, model, front, np.full(len(instance.components), instance.cycle_periods))
        self.masks = MaskEncoding(instance, model, front)

    def repair(self, X: np.ndarray) -> np.ndarray:
        ages = self.with_required_blocks(self.ages(X))
        blocks = ages < INFINITE_AGE
        return self.genes(np.where(blocks, np.minimum(ages, gaps_before(blocks)), INFINITE_AGE))

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The block schedules of evenly spread masks."""
        rows = self.masks.sample(count, rng)
        penalties = self.penalties(rows[:, -1] * self.front)
        schedules = zip(self.masks.ages(rows), penalties, strict=True)
        return self.genes(np.array([self._modified(ages == 1, penalty) for ages, penalty in schedules]))

    def mutant(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        ages = self.ages(genes)[0]
        blocks, k = ages < INFINITE_AGE, int(rng.integers(self.components))
        penalties = self.penalties(self.draw_levels(1, rng))
        move = rng.choice(4, p=(0.3, 0.3, 0.2, 0.2))
        if move == 0:
            visits = moved_mask(blocks.any(axis=0), self.per_year, rng)
            ages = self._modified(block_kernel.schedule(self.model, visits[None], penalties)[0] == 1, penalties[0])
        elif move == 1:
            moved = moved_mask(blocks[k], self.per_year, rng)
            ages[k] = best_critical_ages(
                self.model, k, marginal_prices(self.model, block_ages(blocks), penalties[0])[k], moved
            )
        elif move == 2 and blocks.any():
            ages = self._visit_moved(ages, rng.choice(np.flatnonzero(blocks.any(axis=0))), rng.choice((-1, 1)))
        else:
            ages[k] += rng.integers(-2, 3, self.periods)
        return self.genes(ages)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """New critical ages, a visit shifted, the schedules of nearby masks, and moves of one component's blocks."""
        ages = self.ages(genes)[0]
        blocks = ages < INFINITE_AGE
        visits, each = blocks.any(axis=0), max(2, _MOST_ROWS // self.components)
        prices = marginal_prices(self.model, ages)
        retuned = np.array([best_critical_ages(self.model, k, prices[k], row) for k, row in enumerate(blocks)])
        tables = [retuned, *(np.roll(ages, step, axis=1) for step in (-1, 1))]
        tables += [
            self._visit_moved(ages, t, step) for t in at_most(np.flatnonzero(visits), each, rng) for step in (-1, 1)
        ]
        masks = at_most(mask_neighbours(visits, self.per_year), each, rng)
        schedules = np.unique(block_kernel.schedule(self.model, masks, np.zeros(len(masks))), axis=0)
        tables += [self._modified(schedule == 1, 0.0) for schedule in schedules]
        for k in at_most(np.arange(self.components), _MOST_MOVERS, rng):
            moves = mask_neighbours(blocks[k], self.per_year)
            # Moves that need no new visit are the likeliest to pay, so they come first.
            order = np.lexsort((rng.random(len(moves)), (moves & ~visits).any(axis=1)))
            for moved in moves[order[:each]]:
                tables.append(ages.copy())
                tables[-1][k] = best_critical_ages(self.model, k, prices[k], moved)
        return self.genes(np.array(tables))

    def _visit_moved(self, ages: np.ndarray, t: int, step: int) -> np.ndarray:
        moved, target = ages.copy(), (t + step) % self.periods
        moved[:, t] = INFINITE_AGE
        moved[:, target] = np.minimum(ages[:, t], ages[:, target])
        return moved

    def _modified(self, blocks: np.ndarray, penalty: float) -> np.ndarray:
        # The prices among plain blocks are near enough, and far quicker to find.
        prices = marginal_prices(self.model, block_ages(blocks), penalty)
        return np.array([best_critical_ages(self.model, k, prices[k], row) for k, row in enumerate(blocks)])
