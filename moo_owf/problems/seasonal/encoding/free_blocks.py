"""A chromosome of block replacement that reaches every schedule: a gene for each component and period.

A mask leaves the blocks to a shortest path on cost and failures, which other objectives and constraints may overrule.
"""

import numpy as np

from moo_owf.problems.seasonal.encoding.base import AgeTableEncoding, at_most
from moo_owf.problems.seasonal.encoding.masks import MaskEncoding, mask_neighbours, moved_mask
from moo_owf.problems.seasonal.model import block_kernel
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, Model
from moo_owf.problems.seasonal.model.instance import SeasonalInstance

_MOST_NEIGHBOURS = 600


class FreeBlockEncoding(AgeTableEncoding):
    """A block is a critical age of 1."""

    def __init__(self, instance: SeasonalInstance, model: Model, front: bool) -> None:
        super().__init__(instance, model, front, np.ones(len(instance.components), int))
        self.masks = MaskEncoding(instance, model, front)

    def repair(self, X: np.ndarray) -> np.ndarray:
        return self.genes(self.with_required_blocks(self.ages(X)))

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Evenly spread masks: half with their best schedules, and half with a block wherever one is allowed."""
        rows = self.masks.sample(count, rng)
        ages = self.masks.ages(rows)
        ages[1::2] = np.where(rows[1::2, None, : self.periods] > 0, 1, INFINITE_AGE)
        return self.genes(ages)

    def mutant(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """One component's blocks moved or copied from another's; or the visits moved, and perhaps scheduled anew."""
        blocks, (k, other) = self.ages(genes)[0] < INFINITE_AGE, rng.integers(self.components, size=2)
        visits = moved_mask(blocks.any(axis=0), self.per_year, rng)
        move = rng.choice(4, p=(0.5, 0.1, 0.2, 0.2))
        if move == 0:
            blocks[k] = moved_mask(blocks[k], self.per_year, rng)
        elif move == 1:
            blocks[k] = blocks[other] * (k != other)
        elif move == 2:
            blocks = visits & (blocks | ~blocks.any(axis=0)) & blocks.any(axis=1, keepdims=True)
        else:
            penalties = self.penalties(self.draw_levels(1, rng))
            blocks = block_kernel.schedule(self.model, visits[None], penalties)[0] < INFINITE_AGE
        return self.genes(np.where(blocks, 1, INFINITE_AGE))

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The moves of a mask, applied to one component's blocks, or to those of all that have the same."""
        ages, tables = self.ages(genes)[0], []
        for k, own in enumerate(ages):
            masks = at_most(
                mask_neighbours(own < INFINITE_AGE, self.per_year), _MOST_NEIGHBOURS // self.components + 1, rng
            )
            alike = np.flatnonzero((ages == own).all(axis=1))
            for rows in ([k], alike) if len(alike) > 1 and k == alike[0] else ([k],):
                moved = np.repeat(ages[None], len(masks), axis=0)
                moved[:, rows] = np.where(masks, 1, INFINITE_AGE)[:, None]
                tables.append(moved)
        return self.genes(np.concatenate(tables))
