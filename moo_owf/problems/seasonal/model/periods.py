"""Periods by the names that a planner uses."""

from moo_owf.core.units import MONTHS

_UNITS = {1: "year", 4: "quarter", 12: "month", 52: "week", 365: "day"}


def period_unit(per_year: int) -> str:
    """The word for one of so many periods a year, such as "month" for 12."""
    return _UNITS.get(per_year, "period")


def period_names(per_year: int) -> list[str]:
    """A label for each period of the year: "Jan" to "Dec", or else "week 1" and so on."""
    return list(MONTHS) if per_year == 12 else [f"{period_unit(per_year)} {t + 1}" for t in range(per_year)]
