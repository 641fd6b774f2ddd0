"""A turbine's power from a few figures, and its mean power in a Weibull wind."""

from collections.abc import Callable, Sequence

import numpy as np

from moo_owf.core.weibull import survival


def share_of_rated_power(speed: np.ndarray, cut_in: float, rated: float) -> np.ndarray:
    """The power curve of equations 12-15 of Li et al., from 0 to 1. The caller applies the cut-out speed.

    It is the parabola through the cut-in point, the rated point, and the cubic law halfway between them. That dips
    below zero just above cut-in, and is clipped there.
    """
    middle = (cut_in + rated) / 2
    parabola = np.polynomial.Polynomial.fit([cut_in, middle, rated], [0, (middle / rated) ** 3, 1], 2)
    return np.where(speed < rated, np.clip(parabola(speed), 0, 1), 1.0) * (speed >= cut_in)


def mean_power(
    curve: Callable[[np.ndarray], np.ndarray], edges: np.ndarray, scales: Sequence[float], shapes: Sequence[float]
) -> np.ndarray:
    """The expected power in each of several Weibull winds, by the midpoint rule.

    Parameters
    ----------
    curve
        The power at an array of wind speeds.
    edges
        Rising wind speeds that cut the range in which the turbine runs into small cells.
    scales, shapes
        The Weibull parameters of each wind, such as one for each month.

    Returns
    -------
    One mean for each wind, in the unit of `curve`.
    """
    chances = -np.diff(survival(edges, np.array(scales)[:, None], np.array(shapes)[:, None]))
    return (chances * curve((edges[:-1] + edges[1:]) / 2)).sum(axis=1)
