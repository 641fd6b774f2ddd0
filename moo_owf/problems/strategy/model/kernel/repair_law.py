"""The distribution of a major repair, as a few thousand equally likely outcomes whose means are exact.

A repair that keeps the share θ of the age takes (1 - θ)^η of a replacement's material, and likewise of its hours.
θ is Beta distributed and each η is normal (equations 23-27 of Li et al.).
"""

from statistics import NormalDist

import numpy as np

from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.kernel.arrays import QUALITY_CELL_BITS

_CELLS = 2**QUALITY_CELL_BITS
# Cell k takes its two exponents from the normal cells k × these. The three numbers then fill their cube evenly, as a
# lattice rule (Sloan and Joe, Lattice Methods for Multiple Integration, 1994).
_LATTICE = (1_557, 1_087)
_LARGEST_SHARE = 1e20  # so that sums stay within single precision


def quality_cells(mean: float, variance: float) -> np.ndarray:
    """The mean of a Beta distribution within each of its equally likely cells. Their mean is exact."""
    # A narrower spread is lost in single precision.
    if variance < 1e-12:
        return np.full(_CELLS, mean)
    from scipy.special import betainc, betaincinv

    size = mean * (1 - mean) / variance - 1
    alpha, beta = mean * size, (1 - mean) * size
    edges = betaincinv(alpha, beta, np.arange(_CELLS + 1) / _CELLS)
    means = _CELLS * mean * np.diff(betainc(alpha + 1, beta, edges))
    # Where a U-shaped density crowds edges closer than floats can tell, the edges decide.
    return np.clip(np.clip(means, edges[:-1], edges[1:]), 0, 1 - 1e-7)


def repair_outcomes(instance: StrategyInstance) -> np.ndarray:
    """θ and the shares of a replacement's material and hours, shape (cells, bands, 3)."""
    quality, effort = instance.uncertainty.quality, instance.uncertainty.effort
    kept_age = np.column_stack([quality_cells(mean, quality.variance) for mean in instance.repair_factors])
    cost = _shares(kept_age, instance.cost_exponent, effort.cost_exponent_deviation, _LATTICE[0])
    time = _shares(kept_age, instance.time_exponent, effort.time_exponent_deviation, _LATTICE[1])
    return np.stack([kept_age, cost, time], axis=-1)


def _shares(kept_age: np.ndarray, exponent: float, deviation: float, stride: int) -> np.ndarray:
    """With L = log(1 - θ), the mean over η is exp(exponent L + (deviation L)² / 2). Each band is scaled to it.

    A share changes no age, and totals are sums of shares. So with the exact mean here, no expected total is biased.
    """
    log_removed = np.log1p(-kept_age)
    if not deviation:
        return np.exp(exponent * log_removed)
    indices = (stride * np.arange(_CELLS) + _CELLS // 3) % _CELLS
    normals = np.array([NormalDist().inv_cdf((index + 0.5) / _CELLS) for index in indices])
    shares = np.exp((exponent + deviation * normals[:, None]) * log_removed)
    exact = np.exp(exponent * log_removed + (deviation * log_removed) ** 2 / 2)
    return np.minimum(shares * (exact.mean(axis=0) / shares.mean(axis=0)), _LARGEST_SHARE)
