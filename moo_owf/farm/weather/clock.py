"""The time of each row of a weather table, from one column or several, in UTC if its zone is known."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.weather.content import Request
from moo_owf.files.dates import DAY, is_date, midnight, read_clock, read_times
from moo_owf.files.header import column_key
from moo_owf.files.tables import Table, find_named

_ZONE = r"(_(utc|gmt|local|[a-z]{1,3}t|me?s?z)(_[0-9]+){0,2})?"
# The first that a file has is taken. ERA5's `time` may be the start of the forecast, and `valid_time` never is.
# A name that says more, such as `date_added` or `install_date`, comes after one that says nothing else.
_DATE_NAMES = (
    r"valid_time",
    r"(date_?(and_)?time|time_?stamp|datum_?(uhr)?zeit|zeitstempel)(_.*)?",
    rf"(date|datum|dato){_ZONE}|yyyy_?mm_?dd(_?hh(_?mm)?)?(_.*)?",
    rf"(time|zeit|tijd|tid){_ZONE}|utc|时间|日期",
    r"(date|datum|dato)_.*",
    r"(time|zeit|tijd|tid)_.*|day|.*_(date|time|datetime|timestamp|datum)",
)
_PLAIN_DATE_NAME = "|".join(_DATE_NAMES[:-2])
_CLOCK_NAME = (
    rf"(time|zeit|uhrzeit|tijd|tid|hours?|hh(_?mm)?|hr_?mn|hr|h|uur|stunde|hora|heure)(_of_day|_hh_mm(_ss)?)?{_ZONE}"
)
# A single letter counts only beside the part before it: `M` and `D` also stand for a speed and a direction.
_PARTS = {
    "year": (r"year|yyyy|yy|yr|jahr|jaar", "y"),
    "month": (r"month|mm|mo|mon|mnth|monat|maand", "m"),
    "day": (r"day|dd|dy|tag|dag", "d"),
    "hour": (rf"(hour|hh|hr|stunde|uur){_ZONE}", "h"),
    "minute": (r"minute|min|mn|mi|mm", "m"),
}
_DAY_OF_YEAR = r"doy|day_of_year|julian_day|jday"


class RowTimes(NamedTuple):
    """Each row's time, and the columns that it comes from."""

    seconds: np.ndarray  # since 1970
    columns: list[int]
    order: str | None = None
    hours_ahead: float | None = None  # of UTC, if the cells state it; the seconds are then UTC
    warnings: tuple[str, ...] = ()


def is_date_column(name: str) -> bool:
    """Whether a name is that of a date, and says nothing else."""
    return bool(re.fullmatch(_PLAIN_DATE_NAME, column_key(name)))


def is_time_column(name: str) -> bool:
    """Whether a name is that of a date, or of a part of one."""
    key = column_key(name)
    return any(re.fullmatch(pattern, key) for pattern in (*_DATE_NAMES, *(names for names, _ in _PARTS.values())))


def row_times(table: Table, request: Request, hours_from_one: bool) -> RowTimes:
    """Find the columns with the time and read them. With `hours_from_one`, hour 1 is the one from 00:00."""
    keys = [column_key(name) for name in table.names]
    if request.source.time_column:
        dates = [find_named(table.names, request.source.time_column, request.key("time_column"), table.source)]
    elif (parts := _parts(table, keys)) and not _has_full_dates(table, keys, "hour" in parts):
        return _from_parts(table, parts)
    else:
        dates = _date_columns(table, keys)
    if len(dates) != 1:
        found = "several columns with a date" if dates else "no column with a date"
        raise InputError(f"{table.source} has {found}. {table.listing()} {request.remedy('time_column')}")
    times = read_times(table, dates, request.source.date_order, request.key("date_order"), series=True)
    dated = RowTimes(times.seconds[0], dates, times.order, times.hours_ahead, times.warnings)
    hours = [column for column in _matching(keys, _CLOCK_NAME) if column != dates[0]]
    # In a row for each day, `hours` are those of sunshine or of work.
    is_daily = len(np.unique(dated.seconds)) == len(table)
    hours = sorted((at for at in hours if keys[at] != "hours" or not is_daily), key=lambda at: keys[at] == "hours")[:1]
    if not hours or np.nan_to_num(dated.seconds % DAY).any():
        return dated
    of_day, ahead = _time_of_day(table, hours[0], hours_from_one)
    minutes = [column for column in _matching(keys, "minute|min") if _are_minutes(table, column, hours[0])][:1]
    seconds = dated.seconds + of_day + sum(60 * _integers(table, index, 0, 59) for index in minutes)
    return dated._replace(seconds=seconds, columns=dates + hours + minutes, hours_ahead=ahead)


def _matching(keys: Sequence[str], pattern: str) -> list[int]:
    return [column for column, key in enumerate(keys) if re.fullmatch(pattern, key)]


def _date_columns(table: Table, keys: list[str]) -> list[int]:
    """By name and by what the first row holds, or else by one of the two. pandas leaves the name out."""
    cells, unnamed = table.first_row(), [] if keys[0] else [0]
    named = [_matching(keys, pattern) for pattern in _DATE_NAMES]
    dated = [[column for column in each if is_date(cells[column], or_number=True)] for each in named]
    worded = [column for column, cell in enumerate(cells) if is_date(cell)]
    options = [*dated[:-2], [at for at in worded if not keys[at]], *dated[-2:], worded, *named, unnamed]
    dates = next(filter(None, options), [])
    return [index for index in dates if re.search("utc|gmt", keys[index])] or dates


def _has_full_dates(table: Table, keys: list[str], has_hours: bool) -> bool:
    named = _matching(keys, _PLAIN_DATE_NAME if has_hours else "|".join(_DATE_NAMES))
    return any(len(table.cell(0, column)) >= len("1/1/10 0:00") for column in named)


def _parts(table: Table, keys: list[str]) -> dict[str, int]:
    """The columns of year, month, day, hour and minute. Empty unless they give a date."""
    found: dict[str, int] = {}
    # Of two columns for a part, such as YY and year, the one that is spelt like the other parts is taken.
    is_code = [len(set(key)) == 1 for key in keys]
    in_codes = len(_matching(keys, "yy|yyyy|mm|dd|hh")) > 2
    for part, (pattern, letter) in _PARTS.items():
        # NDBC calls the month MM and the minute mm.
        columns = sorted(_matching(keys, pattern), key=lambda at: (is_code[at] != in_codes, table.names[at] == "mm"))
        columns += [at for at in _matching(keys, letter) if not found or at - 1 == max(found.values())]
        columns = [at for at in columns if part != "minute" or _are_minutes(table, at, found.get("hour", -2))]
        if free := [column for column in columns if column not in found.values()]:
            found[part] = free[0]
    if "hour" not in found and (clock := table.find("time", "hhmm", "hrmn")) is not None:
        found["hour"] = clock
    if "day" not in found and (days := _matching(keys, _DAY_OF_YEAR)):
        found["day_of_year"] = days[0]
    return found if "year" in found and ({"month", "day"} <= found.keys() or "day_of_year" in found) else {}


def _are_minutes(table: Table, column: int, hours: int) -> bool:
    """`min`, `mm` and `m` also stand for a minimum, for rain and for a speed, so their values must fit."""
    key, cells = column_key(table.names[column]), table.distinct(column)
    minutes = [int(found[1]) for cell in cells if (found := re.fullmatch(r"([0-5]?[0-9])([.,]0+)?", cell))]
    is_regular = len(minutes) == 60 or not any(minute % 5 for minute in minutes)
    return key == "minute" or (len(minutes) == len(cells) > 0 and (is_regular or (column == hours + 1 and key != "m")))


def _from_parts(table: Table, parts: dict[str, int]) -> RowTimes:
    year = _integers(table, parts["year"], 0, 9999)
    if "day_of_year" in parts:
        dates, later, last = year * 10_000 + 101, _integers(table, parts["day_of_year"], 1, 366) - 1, parts["year"]
    else:
        dates = year * 10_000 + _integers(table, parts["month"], 1, 12) * 100 + _integers(table, parts["day"], 1, 31)
        later, last = np.zeros(len(table), np.int64), parts["day"]
    dates, indices = np.unique(dates, return_inverse=True)
    seconds = np.array([midnight(date // 10_000, date // 100 % 100, date % 100) for date in dates.tolist()])[indices]
    table.refuse(np.isinf(seconds), last, "is not a day of that month and year")
    of_day, ahead = _time_of_day(table, parts["hour"]) if "hour" in parts else (0, None)
    minutes = _integers(table, parts["minute"], 0, 59, required=False) if "minute" in parts else 0
    return RowTimes(seconds + DAY * later + of_day + 60 * minutes, list(parts.values()), hours_ahead=ahead)


def _integers(table: Table, column: int, lowest: int, highest: int, required: bool = True) -> np.ndarray:
    values = np.nan_to_num(table.numbers(column, required))
    wrong = (values < lowest) | (values > highest) | (values % 1 != 0)
    table.refuse(wrong, column, f"must be a whole number from {lowest} to {highest}")
    return values.astype(np.int64)


def _time_of_day(table: Table, column: int, counts_from_one: bool = False) -> tuple[np.ndarray, float | None]:
    """Hours that run from 1 to 24 name the end of their hour, and are moved to its start."""
    codes: dict[str, int] = {}
    indices = np.array([codes.setdefault(cell, len(codes)) for block in table.cell_blocks(column) for cell in block])
    as_hhmm = any(cell.isdecimal() and len(cell) > 2 for cell in codes)
    clocks = [read_clock(re.sub(r"^(\d+)[.,]0+$", r"\1", cell).zfill(4 * as_hhmm)) for cell in codes]
    seconds = np.array([clock.seconds for clock in clocks])
    table.refuse(np.isinf(seconds)[indices], column, "is not a time of day")
    if counts_from_one or (seconds.min() == 3600 and seconds.max() == DAY):
        seconds = seconds - 3600
    return seconds[indices], min((clock.ahead / 3600 for clock in clocks if clock.ahead is not None), default=None)
