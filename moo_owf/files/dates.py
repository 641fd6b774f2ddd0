"""Dates and times in a table. The order of day, month and year is inferred from whole columns."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.files.numbers import MISSING, is_number, read_number
from moo_owf.files.tables import Table
from moo_owf.files.zones import ZONE_HOURS

DAY = 86_400
ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_MONTH_NAMES = (  # how each begins in English, German, Dutch, Danish and French
    "jan jän", "feb fév fev", "mar mär mrz maa mrt", "apr avr", "may mai mei maj", "jun juin",
    "jul juil", "aug aoû aou", "sep", "oct okt", "nov", "dec dez déc",
)  # fmt: skip
_MONTHS = {start: month for month, starts in enumerate(_MONTH_NAMES, 1) for start in starts.split()}
_DAYS_FROM_1900_TO_1904 = 1462
_ISO_CELLS = re.compile(r"(?:(?:19|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:[0-9]{2}(?::[0-5][0-9])?\0)*+")
_WITH_CLOCK = re.compile(r"(.{6,}?)(?:[\s,_]+(?:at )?|(?<=\d)[Tt])(\d\d?[:h]\d\d.*|\d\d?\.\d\d|\d\d? ?[AaPp][Mm].*)")
_SEPARATED = re.compile(
    r"(\d{1,4}[-/._]\d\d?[-/._]\d{1,4}|\d\d?[A-Za-z]{3}\d{4})[-_ /.:,]+(\d\d?(?:[-_:. ]\d\d){0,2})h?"
)
_EAST_ASIAN = re.compile(r"(\d{4}[年년] ?\d\d?[月월] ?\d\d?[日일]) ?(\d\d?(?:[:时時시]\d\d){0,2})[时時시分]?")
_COMPACT = re.compile(r"((?:1[89]|2[01])\d{6}|\d{4}-\d\d-\d\d)[-Tt :_.]?((?:\d\d){1,3}(?:[Zz]|[-+][\d:]+)?|\d\d:\d\d)")
_INTEGER_AS_FLOAT = re.compile(r"([0-9]+)[.,]0+")
_UNIX = re.compile(r"([1-9][0-9]{8}|[12][0-9]{9}|1[0-9]{12})(\.[0-9]*)?")
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?)? ?(?:(?P<half>[ap])\.?m\.?)? ?"
    r"(?P<zone>[a-z]+)? ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)


class Times(NamedTuple):
    """Columns of dates as numbers, with how they were understood."""

    seconds: list[np.ndarray]  # for each column, since 1970; NaN where missing
    order: str | None  # None where the text leaves no choice
    warnings: tuple[str, ...]
    hours_ahead: float | None  # of UTC, if the cells state it, and in winter if it changes; the seconds are then UTC


class Clock(NamedTuple):
    """A time of day."""

    seconds: float  # since midnight, in UTC if a zone is stated; infinite if the text is no time
    ahead: float | None = None  # the seconds by which the stated zone is ahead of UTC


def read_times(table: Table, columns: Sequence[int], order: str | None, key: str, series: bool = False) -> Times:
    """`key` is the setting that gives `order`. In a `series`, rows are expected to follow each other closely."""
    parsed = [_parse_column(table, column) for column in columns]
    offsets = [offset / 3600 for _, stated in parsed for offset in stated]
    readings = {name: np.concatenate([each[index] for each, _ in parsed]) for index, name in enumerate(ORDERS)}
    unread = {name: int(np.isinf(seconds).sum()) for name, seconds in readings.items()}
    chosen = order or min(ORDERS, key=unread.__getitem__)
    for column, seconds in zip(columns, np.split(readings[chosen], len(columns)), strict=True):
        clash = f" in the order {chosen}, which {key if order else 'the rest of the column'} gives"
        table.refuse(np.isinf(seconds), column, "is not a date" + (clash if len(set(unread.values())) > 1 else ""))
    warnings: tuple[str, ...] = ()
    if order is None:
        options = _plausible({name: readings[name] for name in ORDERS if not unread[name]}, series)
        chosen = options[0]
        gapless = [name for name in options if series and _is_gapless(readings[name], DAY / 4)]
        if len(options) > 1 and len(gapless) == 1:
            chosen = gapless[0]
            warnings = (f"{table.source}: dates were read as {chosen}, the only order without gaps; {key} sets it.",)
        elif len(options) > 1:
            differs = np.nan_to_num(readings[options[0]] - readings[options[1]]) != 0
            index, row = divmod(int(np.argmax(differs)), len(table))
            raise table.error(row, columns[index], f"the date order is ambiguous. Set {key} to {' or '.join(options)}")
    open_to_choice = not all(np.array_equal(readings[chosen], each, equal_nan=True) for each in readings.values())
    by_column = np.split(readings[chosen], len(columns))
    return Times(by_column, chosen if open_to_choice else None, warnings, min(offsets, default=None))


def is_date(cell: str, or_number: bool = False) -> bool:
    """Whether a cell is written like a date. With `or_number`, one such as 20210314 or Excel's 44269 counts too."""
    date = _date_and_clock(cell)[0]
    return (or_number or not is_number(date)) and any(map(math.isfinite, _read_date(date)))


def read_clock(cell: str) -> Clock:
    """A time such as `13:30`, `1330`, `1:30 pm` or `13:30+02:00`."""
    found = _CLOCK.fullmatch(" ".join(cell.lower().replace("−", "-").split()))
    if not found or (found["zone"] and found["zone"] not in ZONE_HOURS):
        return Clock(math.inf)
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if hour > (12 if found["half"] else 24) or minute > 59 or second > 60:
        return Clock(math.inf)
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    offset = 3600 * ZONE_HOURS.get(found["zone"], 0)
    if found["sign"]:
        offset = int(found["sign"] + "1") * (3600 * int(found["hours"]) + 60 * int(found["minutes"] or 0))
    return Clock(3600 * hour + 60 * minute + round(second) - offset, offset if found["zone"] or found["sign"] else None)


def full_year(year: int) -> int:
    """Two-digit years stand for 1950 to 2049."""
    return year if year >= 100 else year + (2000 if year < 50 else 1900)


def midnight(year: int, month: int, day: int) -> float:
    """Seconds since 1970, infinite if there is no such day."""
    try:
        date = datetime.date(full_year(year), month, day)
    except (ValueError, OverflowError):
        return math.inf
    return (date.toordinal() - _EPOCH) * DAY if date.year >= 1500 else math.inf


def _parse_column(table: Table, column: int) -> tuple[np.ndarray, set[float]]:
    """Seconds under each of ORDERS, and the offsets from UTC that the cells state."""
    parts, offsets = [], set()
    for cells in table.cell_blocks(column):
        if (seconds := _plain_iso(cells)) is None:
            seconds, stated = _parse_cells(cells, table.from_1904)
            offsets |= stated
        parts.append(np.broadcast_to(seconds, (len(ORDERS), len(cells))))
    return np.concatenate(parts, axis=1), offsets


def _plain_iso(cells: list[str]) -> np.ndarray | None:
    """A short cut for the usual case, which NumPy reads at once."""
    if not _ISO_CELLS.fullmatch("\0".join(cells) + "\0"):
        return None
    try:
        return np.array(cells, "datetime64[s]").astype(float)
    except ValueError:
        return None


def _parse_cells(cells: list[str], from_1904: bool) -> tuple[np.ndarray, set[float]]:
    """Each different date and each different clock time is parsed once."""
    dates: dict[str, int] = {}
    clocks: dict[str, int] = {}
    date_codes, clock_codes = [], []
    for cell in cells:
        date, _, clock = cell.partition(" ")
        if date not in dates or clock not in clocks:
            date, clock = _date_and_clock(cell)
        date_codes.append(dates.setdefault(date, len(dates)))
        clock_codes.append(clocks.setdefault(clock, len(clocks)))
    of_day, offsets = zip(*map(read_clock, clocks), strict=True)
    seconds = np.array([_read_date(date, from_1904) for date in dates])[date_codes].T + np.array(of_day)[clock_codes]
    if all(_UNIX.fullmatch(cell) or not cell for cell in cells) and (np.isinf(seconds).any() or set(clocks) == {"0"}):
        # Unix time is UTC. From 2027 on it starts like a year, so it is what remains when YYYYMMDDHH does not fit.
        counts = np.array([float(cell or "nan") for cell in cells])
        if not np.isinf(seconds).any() or (np.isinf(seconds).mean() > 0.5 and not np.isnan(counts).all()):
            return np.round(np.where(counts < 1e11, counts, counts / 1000)), {0} if any(cells) else set()
    return seconds, set(offsets) - {None}


def _date_and_clock(cell: str) -> tuple[str, str]:
    if len(cell) < 100:
        if found := _INTEGER_AS_FLOAT.fullmatch(cell):  # 2021031400.0 would pass for Unix time
            cell = found[1]
        if found := _WITH_CLOCK.fullmatch(cell):
            return found[1], found[2]
        if found := _SEPARATED.fullmatch(cell) or _EAST_ASIAN.fullmatch(cell):
            return found[1], re.sub(r"\D", ":", found[2])
        if found := _COMPACT.fullmatch(cell):
            return found[1], found[2]
    return cell, "0"


def _read_date(text: str, from_1904: bool = False) -> tuple[float, ...]:
    """Midnight under each of ORDERS; three times the same if the text shows its order."""
    text = text.lower()
    if text in MISSING or text in ("0000-00-00", "00.00.0000", "00000000"):  # as databases write an empty date
        return (math.nan,) * 3
    numbers = re.findall(r"[0-9]+", text[:100])
    words = re.findall(r"[^\W\d_]+", text[:100])
    months = [_MONTHS[start] for word in words for start in (word[:3], word[:4]) if start in _MONTHS]
    if months and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return (midnight(int(year), months[-1], int(day)),) * 3
    if len(numbers) < 3:
        return (_read_count(text, from_1904),) * 3
    if len(numbers) > 3 or months:
        return (math.inf,) * 3
    first, second, third = map(int, numbers)
    if len(numbers[0]) == 4:
        return (midnight(first, second, third),) * 3
    year_first = midnight(first, second, third) if all(len(number) == 2 for number in numbers) else math.inf
    return midnight(third, second, first), midnight(third, first, second), year_first


def _read_count(text: str, from_1904: bool) -> float:
    """A date as one number: YYYYMMDD, Excel's days, or Unix seconds or milliseconds."""
    count = min(read_number(text))
    if len(text) == 8 and text.isdecimal() and text.startswith(("18", "19", "20", "21")):
        return midnight(int(text[:4]), int(text[4:6]), int(text[6:]))
    if 10_000 <= count < 80_000:
        return round((count + _DAYS_FROM_1900_TO_1904 * from_1904 + _EXCEL_EPOCH - _EPOCH) * 1440) * 60
    if 1e8 <= count < 1.8e9 or 1e11 <= count < 1.8e12:
        return round(count if count < 1e11 else count / 1000)
    return math.inf


def _plausible(valid: dict[str, np.ndarray], series: bool) -> list[str]:
    """The orders that remain, each with a result of its own."""
    options: list[str] = []
    for name, seconds in valid.items():
        if not any(np.array_equal(seconds, valid[other], equal_nan=True) for other in options):
            options.append(name)
    if "ymd" not in options[1:]:
        return options
    # Nearly every 31/12/10 is also a date in 2031, so the year comes first only on evidence.
    span = {name: np.nanmax(valid[name]) - np.nanmin(valid[name]) for name in options}
    if span["ymd"] >= min(span[name] for name in options[:-1]):
        return options[:-1]
    return ["ymd"] if series and _is_gapless(valid["ymd"], DAY) else options


def _is_gapless(seconds: np.ndarray, longest_step: float) -> bool:
    steps = np.diff(np.unique(seconds[~np.isnan(seconds)]))
    return bool(len(steps) and steps.max() <= longest_step)
