"""Units, and the calendar that every model shares: a year of 365 days, January first."""

from itertools import accumulate

DAYS_PER_YEAR = 365
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
KM_PER_NAUTICAL_MILE = 1.852
MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
MONTHS = tuple(name[:3] for name in MONTH_NAMES)
MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH_STARTS = (0, *accumulate(MONTH_LENGTHS[:-1]))  # days from 1 January
MONTH_OF_DAY = tuple(month for month, days in enumerate(MONTH_LENGTHS) for _ in range(days))  # January is 0
