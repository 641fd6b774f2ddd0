"""The simulator's time: whole minutes, in years of 365 days whose day 0 is 1 January."""

import math
from functools import lru_cache

import numpy as np

from moo_owf.core.units import DAYS_PER_YEAR, MONTH_OF_DAY

HOUR = 60
DAY = 24 * HOUR
YEAR_HOURS = 24 * DAYS_PER_YEAR
YEAR = DAYS_PER_YEAR * DAY


def rounded(value: float) -> int:
    """The nearest whole number, with halves rounded up."""
    return math.floor(value + 0.5)


@lru_cache(maxsize=8)
def months_of(start_day: int, days: int) -> np.ndarray:
    """The month, from 0, of each day of a lifetime that begins on this day of the year. It is shared, so read-only."""
    months = np.array(MONTH_OF_DAY)[(start_day + np.arange(days)) % DAYS_PER_YEAR]
    months.flags.writeable = False
    return months
