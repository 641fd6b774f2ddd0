"""Weibull lives by maximum likelihood, from right-censored and left-truncated records.

With H(t) = (t / scale)^shape, the log-likelihood is the sum of log(shape H(t) / t) over the failures, less the sum
of H(time) - H(entry) over all lives. For a given shape the best scale has a closed form, which leaves one equation.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.weibull import cumulative_hazard
from moo_owf.farm.lives.content import Lives

LOWEST_SHAPE, HIGHEST_SHAPE = 0.1, 100.0
FEW_FAILURES = 10


@dataclass(frozen=True)
class LifeFit:
    """The most likely Weibull life, with its uncertainty. The scale is in the unit of the records."""

    shape: float
    scale: float
    log_likelihood: float
    covariance: np.ndarray  # of the logarithms of shape and scale, from the observed information
    lives: int
    failures: int

    def intervals(self, confidence: float) -> np.ndarray:
        """The lower and upper ends, in a row for the shape and a row for the scale."""
        margins = _quantile(confidence) * np.sqrt(np.diag(self.covariance))
        return np.array([[self.shape], [self.scale]]) * np.exp(np.minimum(np.outer(margins, [-1, 1]), 100))

    def survival(self, ages: np.ndarray, confidence: float, start: float = 0) -> np.ndarray:
        """Rows for the lower end, the estimate and the upper end of survival from the age `start` on."""
        late, early = (np.maximum(cumulative_hazard(each, self.scale, self.shape), 1e-300) for each in (ages, start))
        hazard = late - early
        # The delta method on the logarithm of the hazard, whose slopes in log shape and log scale follow.
        by_shape = (late * np.log(late) - early * np.log(early)) / np.maximum(hazard, 1e-300)
        slopes = np.array([by_shape, np.full(len(ages), -self.shape)])
        margin = _quantile(confidence) * np.sqrt(np.einsum("in,ij,jn->n", slopes, self.covariance, slopes))
        return np.exp(-hazard * np.exp(np.minimum(np.outer([1, 0, -1], margin), 100)))


def fit_weibull(lives: Lives, name: str) -> LifeFit:
    """The Weibull life that makes the records most likely.

    Parameters
    ----------
    lives
        Arrays of shape (lives,). A life that ends at its entry has no weight.
    name
        What messages call these records.

    Returns
    -------
    The fit. Its shape k is the root of 1 / k + mean(log t of the failures) - S'(k) / S(k), where S(k) is the sum of
    time^k - entry^k. Its scale is (S(k) / failures)^(1 / k).
    """
    from scipy.optimize import brentq  # slow to import, and most farms state their lives

    time, failed, entry = (each[lives.time > lives.entry] for each in lives)
    failures = int(failed.sum())
    if failures < 2:
        raise InputError(f"{name} has {failures} failures in {len(time):,} lives; a fit needs at least 2")
    # In shares of the longest life, so that no power overflows.
    longest = time.max()
    logs = np.log(np.r_[time, entry[entry > 0]] / longest)
    signs = np.where(np.arange(len(logs)) < len(time), 1, -1)
    mean_log = logs[: len(time)][failed].mean()

    def slope(shape: float) -> float:
        weights = signs * np.exp(shape * logs)
        return 1 / shape + mean_log - weights @ logs / weights.sum()

    low, high = LOWEST_SHAPE, HIGHEST_SHAPE
    if not slope(low) > 0 > slope(high):
        raise InputError(f"{name}: no Weibull shape from {low:g} to {high:g} fits its {failures:,} failures")
    shape = float(brentq(slope, low, high, xtol=1e-14))
    log_scale = np.log(signs @ np.exp(shape * logs) / failures) / shape
    log_hazards = shape * (logs - log_scale)
    hazards = signs * np.exp(log_hazards)
    cross = -shape * (hazards @ log_hazards)
    information = np.array([[failures + hazards @ log_hazards**2, cross], [cross, shape**2 * failures]])
    log_likelihood = failures * (np.log(shape / longest) + (shape - 1) * mean_log - shape * log_scale - 1)
    scale = float(longest * np.exp(log_scale))
    return LifeFit(shape, scale, float(log_likelihood), np.linalg.inv(information), len(time), failures)


def kaplan_meier(lives: Lives) -> tuple[np.ndarray, np.ndarray]:
    """The ages of the failures, and the share that survives each, counting a life only from its entry."""
    ages, failures = np.unique(lives.time[lives.failed], return_counts=True)
    at_risk = np.searchsorted(np.sort(lives.entry), ages) - np.searchsorted(np.sort(lives.time), ages)
    return ages, np.cumprod(1 - failures / at_risk)


def few_failures_warning(fit: LifeFit, name: str) -> list[str]:
    """A warning if the fit rests on fewer than FEW_FAILURES failures, or else none."""
    return [f"{name}: a fit to {fit.failures} failures is rough."] if fit.failures < FEW_FAILURES else []


def _quantile(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)
