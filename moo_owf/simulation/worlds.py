"""The world in which each lifetime is played: a life for every failure mode, drawn from the posterior."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from moo_owf.core.streams import Stream, generator
from moo_owf.farm.lives.fit import HIGHEST_SHAPE, LOWEST_SHAPE
from moo_owf.farm.lives.prior import Prior
from moo_owf.simulation.clock import YEAR
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.work import FailureMode

if TYPE_CHECKING:
    from moo_owf.farm.lives.posterior import Posterior

# Lifetimes whose numbers differ by a multiple of this share a world. It is prime, so they begin in different years.
SAME_WORLD = 1_000_000_007
_BLOCK_BITS = 8
_BLOCK = 2**_BLOCK_BITS
_MOST_BLOCKS_KEPT = 32


class Worlds:
    """A world follows from the seed and the lifetime's number alone, so all decisions meet the same ones.

    They are stratified: each aligned run of 2, 4, ... 256 lifetimes is a Latin hypercube of the inputs.
    """

    def __init__(self, instance: LogisticsInstance) -> None:
        self.instance = instance
        self.modes = instance.failures if instance.is_uncertain else ()
        self.priors = tuple(_stated(mode).with_spreads(mode, instance.uncertainty) for mode in self.modes)
        self._kept: dict[tuple[int, int], np.ndarray] = {}  # lives, by seed and block

    @cached_property
    def posterior(self) -> "Posterior":
        from moo_owf.farm.lives.posterior import posterior_of  # certain lives need no SciPy

        return posterior_of(self.priors)

    def lives(self, seed: int, lifetimes: np.ndarray) -> np.ndarray:
        """The Weibull scale in minutes and the shape: (lifetimes, failure modes, 2), or no modes if all are certain."""
        lives = np.empty((len(lifetimes), len(self.modes), 2))
        if self.modes:
            blocks, rows = np.divmod(lifetimes % SAME_WORLD, _BLOCK)
            for block in np.unique(blocks).tolist():
                if (own := self._kept.get((seed, block))) is None:
                    if len(self._kept) >= _MOST_BLOCKS_KEPT:
                        self._kept.clear()
                    own = self._kept[seed, block] = self._lives_of_block(seed, block)
                lives[blocks == block] = own[rows[blocks == block]]
        return lives

    def inputs(self, seed: int, count: int) -> dict[str, np.ndarray]:
        """The independent standard normals behind the first `count` worlds, by the name of what each one sets."""
        normals = np.hstack([self._normals(seed, block) for block in range(-(-count // _BLOCK))])[:, :count]
        inputs = {"all failure rates together": normals[0]} if any(each.common_spread for each in self.priors) else {}
        for prior, shape, rate in zip(self.priors, normals[1::2], normals[2::2], strict=True):
            inputs |= {f"failure rate of {prior.name}": rate} if prior.rate_spread else {}
            inputs |= {f"Weibull shape of {prior.name}": shape} if prior.shape_spread else {}
        return inputs

    def warnings(self) -> list[str]:
        """Where the records or today's ages speak against the uncertain lives."""
        if not self.modes:
            return []
        from moo_owf.farm.lives.history import contradictions

        ages = {mode.name: np.resize(mode.age_years, len(self.instance.assets_of(mode))) for mode in self.modes}
        return list(contradictions(self.posterior, {name: each.tolist() for name, each in ages.items()}))

    def _normals(self, seed: int, block: int) -> np.ndarray:
        """A row for the common factor, then two for each mode; a column for each world of the block."""
        from scipy.special import ndtri

        rng, count = generator(seed % 2**64, Stream.WORLDS, block), 1 + 2 * len(self.modes)
        worlds, strata = np.arange(_BLOCK), np.zeros((count, _BLOCK), int)
        for bit in range(_BLOCK_BITS):
            # In each run of 2^(bit + 1) worlds, two share a stratum so far. A coin gives each one half of it.
            pairs = (worlds >> (bit + 1) << bit) + strata
            coins = np.take_along_axis(rng.integers(2, size=(count, _BLOCK // 2)), pairs, axis=1)
            strata = 2 * strata + (coins ^ (worlds >> bit & 1))
        return ndtri((strata + rng.uniform(1e-9, 1 - 1e-9, strata.shape)) / _BLOCK)

    def _lives_of_block(self, seed: int, block: int) -> np.ndarray:
        from scipy.special import gamma

        normals, lives = self._normals(seed, block), np.empty((_BLOCK, len(self.modes), 2))
        for index, mode in enumerate(self.modes):
            if self.priors[index].is_certain:
                lives[:, index] = mode.scale_years * YEAR, mode.weibull_shape
                continue
            rate, shape = self.posterior.life(index, normals[[0, 1 + 2 * index, 2 + 2 * index]])
            if mode.history:
                rate = rate * (mode.failures_per_year / mode.history.updated_rate)
                shape = (shape * (mode.weibull_shape / mode.history.updated_shape)).clip(LOWEST_SHAPE, HIGHEST_SHAPE)
            with np.errstate(divide="ignore"):
                lives[:, index] = np.column_stack([YEAR / rate / gamma(1 + 1 / shape), shape])
        return lives


def _stated(mode: FailureMode) -> Prior:
    if past := mode.history:
        return Prior(mode.name, past.stated_rate, past.stated_shape, evidence=past.evidence, fitted=past.fitted)
    return Prior(mode.name, mode.failures_per_year, mode.weibull_shape)
