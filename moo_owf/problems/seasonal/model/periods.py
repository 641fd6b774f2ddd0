"""Periods by the names that a planner uses."""

from moo_owf.core.units import MONTHS

_UNITS = {1: "year", 4: "quarter", 12: "month", 52: "week", 365: "day"}


def period_unit(per_year: int) -> str:
    return _UNITS.get(per_year, "period")


def period_names(per_year: int) -> list[str]:
    return list(MONTHS) if per_year == 12 else [f"{period_unit(per_year)} {t + 1}" for t in range(per_year)]
