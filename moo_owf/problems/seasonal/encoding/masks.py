"""The chromosome of block replacement: a gene for each period says whether preventive work is allowed in it."""

import itertools
from functools import cached_property

import numpy as np

from moo_owf.problems.seasonal.encoding.base import PENALTY_LEVELS, Encoding, at_most, stretches
from moo_owf.problems.seasonal.model import block_kernel, rates_kernel
from moo_owf.problems.seasonal.model.arrays import Model
from moo_owf.problems.seasonal.model.instance import SeasonalInstance

# Up to this many active genes, the thesis tries every combination of shifts.
_FEW_ACTIVE = 3
_MOST_IN_RUNS = 12
_MOST_NEIGHBOURS = 600
_FINEST_GRID = 160


def mask_of(active: np.ndarray, periods: int) -> np.ndarray:
    """A mask over the cycle that allows work in the `active` periods, which wrap round."""
    mask = np.zeros(periods, bool)
    mask[active % periods] = True
    return mask


def evenly_spread(count: int, start: int, periods: int, grain: int = 1) -> np.ndarray:
    """A mask with `count` active genes from `start` on, whose gaps are multiples of `grain`."""
    return mask_of(start + grain * (np.arange(count) * (periods // grain) // count), periods)


def shifted_masks(mask: np.ndarray) -> np.ndarray:
    """The thesis's neighbourhood: few active genes shift by a period in every combination; of more, one or all do."""
    active = np.flatnonzero(mask)
    count = len(active)
    if count <= _FEW_ACTIVE:
        shifts = np.array(list(itertools.product((-1, 0, 1), repeat=count)), int)
    else:
        forward = np.vstack([np.eye(count, dtype=int), np.ones(count, int)])
        shifts = np.vstack([forward, -forward])
    masks = np.zeros((len(shifts), len(mask)), bool)
    np.put_along_axis(masks, (active + shifts) % len(mask), True, axis=1)
    return masks[masks.sum(axis=1) == count]


def mask_neighbours(mask: np.ndarray, per_year: int) -> np.ndarray:
    """The thesis's shifts by a period, and further: shifts by a year or of a run, rotations, a gene more or less."""
    periods, active = len(mask), np.flatnonzero(mask)
    count = len(active)
    single = np.eye(count, dtype=int)
    shifts = [step * single for step in (1, -1, *((per_year, -per_year) if periods > per_year else ()))]
    if 0 < count <= _FEW_ACTIVE:
        shifts.append(np.array(list(itertools.product((-1, 0, 1), repeat=count))))
    if count <= _MOST_IN_RUNS:
        runs = (np.arange(count) - np.arange(count)[:, None]) % max(1, count)
        shifts += [step * (runs < length) for length in range(2, count) for step in (1, -1)]
    shifts.append(np.outer(np.arange(1, per_year), np.ones(count, int)))
    masks = [mask_of(active + shift, periods) for shift in np.vstack(shifts)]
    for other, grain in itertools.product(range(max(1, count - 1), count + 2), {1, per_year}):
        masks += [evenly_spread(other, start, periods, grain) for start in active[:_FEW_ACTIVE]]
    rows = np.vstack([*masks, mask ^ np.eye(periods, dtype=bool)])
    return np.array(list({row.tobytes(): row for row in rows if (row != mask).any()}.values()))


def moved_mask(mask: np.ndarray, per_year: int, rng: np.random.Generator) -> np.ndarray:
    """The mask after one random move."""
    periods, active = len(mask), np.flatnonzero(mask)
    move = rng.choice(6, p=(0.3, 0.2, 0.1, 0.1, 0.15, 0.15))
    index, step = rng.integers(max(1, len(active))), rng.choice((-1, 1)) * rng.geometric(0.7)
    if move == 0 and len(active):
        active[index] += step
    elif move == 1 and len(active):
        active += step * stretches(1, len(active), rng)[0]
    elif move == 2 and len(active):
        active[index] += step * per_year
    elif move == 3:
        active += rng.integers(per_year)
    elif move == 4 and len(active):
        active = np.delete(active, index)
    elif len(active) and periods > per_year and rng.random() < 0.5:
        active = np.append(active, active[index] + step * per_year)
    else:
        active = np.append(active, rng.integers(periods))
    return mask_of(active, periods)


class MaskEncoding(Encoding):
    """For a front, a last gene holds the level of penalty on failures under which components are scheduled."""

    def __init__(self, instance: SeasonalInstance, model: Model, front: bool) -> None:
        super().__init__(instance, model, front)
        self.upper = np.array([1] * self.periods + [PENALTY_LEVELS] * front)
        self.lower = np.zeros_like(self.upper)

    def ages(self, X: np.ndarray) -> np.ndarray:
        levels = X[:, -1] if self.front else np.zeros(len(X))
        return block_kernel.schedule(self.model, np.ascontiguousarray(X[:, : self.periods] > 0), self.penalties(levels))

    def repair(self, X: np.ndarray) -> np.ndarray:
        if not self.model.may_run_to_failure:
            for plannable, period in zip(self.model.plannable, self.fallback_periods, strict=True):
                X[~X[:, : self.periods][:, plannable].any(axis=1), period] = 1
        return X

    @cached_property
    def block_counts(self) -> tuple[int, int]:
        """The fewest and the most blocks that any component wants, whether it pays for its set-ups or not."""
        # Long cycles are thinned out, because a shortest path takes the cube of the periods allowed.
        allowed = evenly_spread(min(self.periods, _FINEST_GRID), self.cheapest_period, self.periods)
        ages, counts = np.empty(self.periods, int), []
        for visits, k in itertools.product((allowed, np.zeros_like(allowed)), range(self.components)):
            prices = rates_kernel.prices_among(self.model, k, rates_kernel.quiet_with_visits(visits), 0.0)
            block_kernel.best_blocks(self.model, k, prices, allowed, ages)
            counts.append(max(1, int(np.count_nonzero(ages == 1))))
        return min(counts), max(counts)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """The thesis's evenly spread start. Where blocks are years apart, half keep to one period of the year."""
        fewest, most = self.block_counts
        rows = np.zeros((count, len(self.upper)), int)
        for row, level in zip(rows, self.draw_levels(count, rng), strict=True):
            # The dearer failures are made, the more of the cycle is opened.
            widening = max(1, _FINEST_GRID / most) ** (rng.random() * level / PENALTY_LEVELS)
            active = min(self.periods, round(rng.integers(fewest, most + 2) * widening))
            grain = self.per_year if active <= self.model.years and rng.random() < 0.5 else 1
            start = self.cheapest_period if rng.random() < 0.2 else int(rng.integers(self.per_year))
            row[: self.periods], row[self.periods :] = evenly_spread(active, start, self.periods, grain), level
        return rows

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return np.where(stretches(len(first), first.shape[1], rng), first, second)

    def mutant(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        mask = moved_mask(genes[: self.periods] > 0, self.per_year, rng)
        return np.concatenate([mask, genes[self.periods :] + rng.integers(-2, 3)])

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        masks = at_most(mask_neighbours(genes[: self.periods] > 0, self.per_year), _MOST_NEIGHBOURS, rng)
        return np.hstack([masks, np.tile(genes[self.periods :], (len(masks), 1))])
