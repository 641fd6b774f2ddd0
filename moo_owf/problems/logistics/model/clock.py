"""The simulator's time: whole minutes, in years of 365 days whose day 0 is 1 January."""

import math

from moo_owf.core.units import DAYS_PER_YEAR

HOUR = 60
DAY = 24 * HOUR
YEAR_HOURS = 24 * DAYS_PER_YEAR
YEAR = DAYS_PER_YEAR * DAY


def whole(value: float) -> int:
    """The nearest whole number, with halves rounded up."""
    return math.floor(value + 0.5)
