"""Periods by the names that a planner uses."""

from moo_owf.core.units import MONTH_NAMES, MONTHS
from moo_owf.core.wording import counted

_UNITS = {1: "year", 4: "quarter", 12: "month", 52: "week", 365: "day"}


def period_unit(per_year: int) -> str:
    """The word for one of so many periods a year, such as "month" for 12."""
    return _UNITS.get(per_year, "period")


def period_names(per_year: int) -> list[str]:
    """A label for each period of the year: "Jan" to "Dec", or else "week 1" and so on."""
    return list(MONTHS) if per_year == 12 else [f"{period_unit(per_year)} {t + 1}" for t in range(per_year)]


def duration(periods: float, per_year: int) -> str:
    """A number of periods in words: "5 months", or from two years on "7 years 3 months"."""
    if periods < 2 * per_year:
        return counted(periods, period_unit(per_year))
    years, months = divmod(round(12 * periods / per_year), 12)
    return counted(years, "year") + (f" {counted(months, 'month')}" if months else "")


def spoken_period(period: int, per_year: int) -> str:
    """A period of the year, counted from 0, as it stands in a sentence: "July" or "week 28"."""
    return MONTH_NAMES[period] if per_year == 12 else f"{period_unit(per_year)} {period + 1}"
