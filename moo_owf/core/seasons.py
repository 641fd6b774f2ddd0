"""Charters and closed seasons, by one rule for the simulator and for the prices that the models use."""

import numpy as np

from moo_owf.core.units import DAYS_PER_YEAR


def barred_arrivals(closed: np.ndarray, charter_days: int) -> np.ndarray:
    """The days of the year on which no charter may begin.

    Parameters
    ----------
    closed
        Whether the vessel cannot work, for each of the 365 days.
    charter_days
        The charter's length without extension.

    Returns
    -------
    For each day, whether a charter from it would touch a closed one. If no open season is as long as the charter, it
    must at least begin in one.
    """
    length = min(charter_days, DAYS_PER_YEAR)
    so_far = np.cumsum(np.r_[0, closed, closed])
    touches = so_far[length : length + DAYS_PER_YEAR] > so_far[:DAYS_PER_YEAR]
    return closed if touches.all() else touches
