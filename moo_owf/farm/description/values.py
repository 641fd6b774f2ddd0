"""The kinds of value that several sections of a farm file share."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from moo_owf.core.schema import ONE_OR_MORE, Count, Index, Name, NonNegative, Positive
from moo_owf.core.units import MONTH_LENGTHS, MONTH_NAMES, MONTH_STARTS

TURBINE = "turbine"
MAX_DAYS = 36_500
_HIGHEST_SMALL_SHARE = 0.5
_DAY_AND_MONTH = re.compile(r"(\d{1,2})\.? *([a-z]+)|([a-z]+)\.? *(\d{1,2})")


def first_day_of(month: int) -> int:
    """The day of the year on which a month, from 1 to 12, begins. Day 0 is 1 January."""
    return MONTH_STARTS[month - 1]


def day_of_year(date: str) -> int:
    """The day, counted from 0, of a yearly date such as "15 Nov". The month is in words, so no order is assumed."""
    found = _DAY_AND_MONTH.fullmatch(date.strip().lower())
    month = _month_number(found[2] or found[3]) if found else None
    if not found or not isinstance(month, int):
        raise ValueError("must be a day and the name of a month, as in 15 Nov")
    day = int(found[1] or found[4])
    if not 1 <= day <= MONTH_LENGTHS[month - 1]:
        raise ValueError(f"must be a day from 1 to {MONTH_LENGTHS[month - 1]} of {MONTH_NAMES[month - 1]}")
    return first_day_of(month) + day - 1


def _month_number(value: Any) -> Any:
    word = value.strip().lower() if isinstance(value, str) else ""
    numbers = (number for number, name in enumerate(MONTH_NAMES, 1) if name.lower().startswith(word))
    return next(numbers, value) if len(word) >= 3 else value


def _checked_date(value: Any) -> Any:
    day_of_year(str(value))
    return value


def _each_once(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(set(values)) < len(values):
        raise ValueError("has a value twice; give each once")
    return values


def _not_in_per_cent(value: float) -> float:
    if value > _HIGHEST_SMALL_SHARE:
        raise ValueError(f"must be a share of at most {_HIGHEST_SMALL_SHARE}; for {value:g}%, write {value / 100:g}")
    return value


EACH_ONCE = AfterValidator(_each_once)

Speed = Annotated[Positive, Field(le=100)]
SmallShare = Annotated[NonNegative, AfterValidator(_not_in_per_cent)]  # that people quote in per cent
Hours = Annotated[NonNegative, Field(le=10_000)]
Days = Annotated[Index, Field(le=MAX_DAYS)]
Team = Annotated[Index, Field(le=10_000)]
Month = Annotated[Count, Field(le=12), BeforeValidator(_month_number)]
Months = Annotated[tuple[Month, ...], ONE_OR_MORE, EACH_ONCE]
YearlyDate = Annotated[str, BeforeValidator(_checked_date)]
Names = Annotated[tuple[Name, ...], Field(min_length=1), ONE_OR_MORE, EACH_ONCE]
Stops = Literal["never", "visits", "until_done"]
