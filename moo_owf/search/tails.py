"""`NAME_cvar`: the mean of a simulated value over its worst lifetimes."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from moo_owf.results.solution import Quantity

TAIL_SUFFIX = "_cvar"
TAIL_LEVEL = 0.9


def tail_quantity(mean: Quantity, level: float = TAIL_LEVEL) -> Quantity:
    """The label and unit of the mean of the worst lifetimes, from those of the plain mean."""
    return replace(mean, label=f"{mean.label}, mean of the worst {100 * (1 - level):g}%", best=None)


def terms(
    name: str, samples: Mapping[str, np.ndarray], quantities: Mapping[str, Quantity], level: float = TAIL_LEVEL
) -> np.ndarray:
    """A term for each lifetime, whose mean is the value `name` and whose spread gives its standard error.

    For a cost X, CVaR = v + E[max(X - v, 0)] / (1 - level), where v is the quantile at `level` (Rockafellar and
    Uryasev, 2000). For a maximised value, the worst lifetimes are the lowest.

    Parameters
    ----------
    name
        A key of `samples`, with or without the suffix `_cvar`.
    samples
        Each value with its lifetimes along the last axis.
    quantities
        They tell which values are maximised.
    level
        The share of the lifetimes that lies outside the tail.
    """
    if name in samples:
        return samples[name]
    mean = name.removesuffix(TAIL_SUFFIX)
    sign = quantities[mean].sign
    return sign * tail_terms(sign * samples[mean], level)


def tail_terms(costs: np.ndarray, level: float) -> np.ndarray:
    """The terms of the CVaR of `costs`, whose lifetimes lie along the last axis."""
    threshold = np.quantile(costs, level, axis=-1, keepdims=True, method="inverted_cdf")
    return threshold + np.maximum(costs - threshold, 0) / (1 - level)
