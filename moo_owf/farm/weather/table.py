"""Weather in a table: plain, WOMBAT, ORBIT, KNMI, NDBC, ERA5, Open-Meteo or WIND Toolkit."""

import re
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.farm.weather.channels import Channel, classify, find_named
from moo_owf.farm.weather.content import Request, WeatherFile, nearest_point
from moo_owf.files.dates import DAY, midnight, read_clock, read_times
from moo_owf.files.header import column_key
from moo_owf.files.numbers import read_number
from moo_owf.files.tables import Table

# The first that a file has is taken. ERA5's `time` may be the start of the forecast, and `valid_time` never is.
_DATE_NAMES = (
    r"valid_time",
    r"(date_?(and_)?time|time_?stamp|datum_?(uhr)?zeit|zeitstempel)(_.*)?",
    r"(date|datum|dato|yyyymmdd(hh)?)(_.*)?",
    r"(time|zeit|tijd|tid)(_.*)?|utc|day|.*_(date|time|datetime|timestamp)",
)
_CLOCK_NAME = r"(time|zeit|uhrzeit|tijd|tid|hours?|hh(_?mm)?|hr|h|uur)(_(utc|gmt|local|of_day|hh_mm(_ss)?))?"
_PART_NAMES = {
    "year": r"year|yyyy|yy|yr",
    "month": r"month|mm|mo",
    "day": r"day|dd|dy",
    "hour": r"hour|hh|hr",
    "minute": r"minute|min|mn|mm",
}
_KNMI_WIND = ("fg", "fh", "ff")  # the daily mean, the hourly mean, and the last ten minutes of the hour
_STATION_NAMES = ("stn", "station", "station_id", "location_id", "site_id")


class NoDatesError(InputError):
    """The table may hold something other than weather."""

    columns: tuple[str, ...] = ()


class _Clock(NamedTuple):
    seconds: np.ndarray
    columns: list[int]
    order: str | None = None
    zoned: bool = False
    warnings: tuple[str, ...] = ()


def is_weather_column(name: str) -> bool:
    """Whether a name is that of a time, a wind or a wave, which tells the header from a title."""
    key = column_key(name)
    patterns = (*_DATE_NAMES, *_PART_NAMES.values(), *_KNMI_WIND)
    return any(re.fullmatch(pattern, key) for pattern in patterns) or classify(name).kind is not None


def open_table(table: Table, request: Request) -> WeatherFile:
    """Find a table's format, times and columns, and keep the rows of one station or grid point."""
    keys = [column_key(name) for name in table.names]
    form = _format_of(table, keys)
    clock = _clock(table, keys, request, form)
    offset = None if clock.zoned else _stated_offset(table)
    rows, position, warnings = _rows_of_one_site(table, request)
    table.refuse(np.isnan(clock.seconds) & np.isin(np.arange(len(table)), rows), clock.columns[0], "a date is needed")
    details = {
        "time_columns": [table.names[column] for column in clock.columns],
        "date_order": clock.order,
        "time_zone": "UTC" if clock.zoned or offset is not None or form in ("KNMI", "NDBC", "ERA5") else None,
    }
    return WeatherFile(
        name=table.source,
        format=form,
        channels=_channels(table, keys, form),
        seconds=clock.seconds[rows] - (offset or 0),
        values=lambda channel: table.numbers(channel.place)[rows],
        place=lambda row: table.place(rows[row]),
        details={**details, **position},
        warnings=[*table.warnings, *clock.warnings, *warnings],
    )


def _format_of(table: Table, keys: list[str]) -> str:
    above = " ".join(table.preamble).lower()
    if "yyyymmdd" in keys and ("stn" in keys or "knmi" in above):
        return "KNMI"
    if {"mm", "dd", "hh"} <= set(keys) and {"wspd", "wvht"} & set(keys):
        return "NDBC"
    if "utc_offset_seconds" in above:
        return "Open-Meteo"
    if "siteid" in above:
        return "WIND Toolkit"
    return "ERA5" if {"u10", "v10"} <= set(keys) or {"u100", "v100"} <= set(keys) else "table"


def _channels(table: Table, keys: list[str], form: str) -> list[Channel]:
    if form == "KNMI":
        wind = next((key for key in _KNMI_WIND if key in keys), None)
        return [
            Channel(name, place, "speed" if key == wind else None, 10, "0.1 m/s" if key.startswith("f") else None)
            for place, (name, key) in enumerate(zip(table.names, keys, strict=True))
        ]
    channels = [classify(name, place, table.units[place]) for place, name in enumerate(table.names)]
    if form in ("NDBC", "ERA5"):
        fixed = {"speed": "m/s", "u": "m/s", "v": "m/s", "wave": "m"}
        return [each._replace(unit=each.unit or fixed.get(each.kind or "")) for each in channels]
    return channels


def _clock(table: Table, keys: list[str], request: Request, form: str) -> _Clock:
    def matching(pattern: str) -> list[int]:
        return [place for place, key in enumerate(keys) if re.fullmatch(pattern, key)]

    if request.source.time_column:
        dates = [find_named(table.names, request.source.time_column, request.key("time_column"), table.source)]
    elif all(matching(_PART_NAMES[part]) for part in ("year", "month", "day")) and not _has_full_dates(table, keys):
        return _clock_from_parts(table, {part: matching(pattern) for part, pattern in _PART_NAMES.items()})
    else:
        dates = next(filter(None, map(matching, _DATE_NAMES)), [] if keys[0] else [0])  # pandas leaves it unnamed
        dates = [place for place in dates if re.search("utc|gmt", keys[place])] or dates
    if len(dates) != 1:
        found = "several columns with a date" if dates else "no column with a date"
        error = NoDatesError(f"{table.source} has {found}. {table.listing()} Set {request.key('time_column')}.")
        error.columns = () if dates else table.names
        raise error
    times = read_times(table, dates, request.source.date_order, request.key("date_order"), series=True)
    seconds, zoned = times.seconds[0], times.zoned or bool(re.search("utc|gmt", keys[dates[0]]))
    hours = [place for place in matching(_CLOCK_NAME) if place != dates[0]][:1]
    if not hours or np.nan_to_num(seconds % DAY).any():
        return _Clock(seconds, dates, times.order, zoned, times.warnings)
    of_day, zoned_hours = _time_of_day(table, hours[0], counts_from_one=form == "KNMI")
    minutes = matching("minute|min")[:1]
    seconds = seconds + of_day + sum(60 * _whole(table, place, 0, 59) for place in minutes)
    return _Clock(seconds, dates + hours + minutes, times.order, zoned or zoned_hours, times.warnings)


def _has_full_dates(table: Table, keys: list[str]) -> bool:
    named = (place for place, key in enumerate(keys) if any(re.fullmatch(each, key) for each in _DATE_NAMES))
    return any(len(table.cell(0, place)) >= len("1/1/10 0:00") for place in named)


def _clock_from_parts(table: Table, found: dict[str, list[int]]) -> _Clock:
    # NDBC calls the month MM and the minute mm.
    months = sorted(found["month"], key=lambda place: (table.names[place] == "mm", place))
    minutes = [place for place in found["minute"] if place != months[0]][:1]
    columns = [found["year"][0], months[0], found["day"][0]]
    year, month, day = (_whole(table, *each) for each in zip(columns, (0, 1, 1), (9999, 12, 31), strict=True))
    dates, places = np.unique(year * 10_000 + month * 100 + day, return_inverse=True)
    seconds = np.array([midnight(date // 10_000, date // 100 % 100, date % 100) for date in dates.tolist()])[places]
    table.refuse(np.isinf(seconds), columns[2], "is not a day of that month and year")
    hours = found["hour"][:1] or [place for place in [table.find("time")] if place is not None]
    seconds = seconds + sum(_time_of_day(table, place)[0] for place in hours)
    return _Clock(seconds + sum(60 * _whole(table, place, 0, 59) for place in minutes), columns + hours + minutes)


def _whole(table: Table, column: int, lowest: int, highest: int) -> np.ndarray:
    values = table.numbers(column, required=True)
    wrong = (values < lowest) | (values > highest) | (values % 1 != 0)
    table.refuse(wrong, column, f"must be a whole number from {lowest} to {highest}")
    return values.astype(np.int64)


def _time_of_day(table: Table, column: int, counts_from_one: bool = False) -> tuple[np.ndarray, bool]:
    """Hours that run from 1 to 24 name the end of their hour, and are moved to its start."""
    codes: dict[str, int] = {}
    places = np.array([codes.setdefault(cell, len(codes)) for block in table.cell_blocks(column) for cell in block])
    as_hhmm = any(cell.isdecimal() and len(cell) > 2 for cell in codes)
    cells = [re.sub(r"^(\d+)[.,]0+$", r"\1", cell) for cell in codes]
    seconds, zones = map(np.array, zip(*(read_clock(cell.zfill(4 * as_hhmm)) for cell in cells), strict=True))
    table.refuse(np.isinf(seconds)[places], column, "is not a time of day")
    if counts_from_one or (seconds.min() == 3600 and seconds.max() == DAY):
        seconds = seconds - 3600
    return seconds[places], bool(zones.any())


def _stated_offset(table: Table) -> float | None:
    """Seconds ahead of UTC, from the block above the header of an Open-Meteo or WIND Toolkit file."""
    rows = [[cell.strip('" ') for cell in line.split(table.delimiter or ",")] for line in table.preamble]
    rows = [row for row in rows if any(row)]
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        keys = [column_key(cell) for cell in row]
        beneath, beside = dict(zip(keys, below, strict=False)), dict(zip(keys, row[1:], strict=False))
        for cell, factor in ((beneath.get("utc_offset_seconds"), 1), (beside.get("data_timezone"), 3600)):
            if cell and abs(value := min(read_number(cell))) <= DAY / factor:
                return value * factor
    return None


def _rows_of_one_site(table: Table, request: Request) -> tuple[np.ndarray, dict[str, object], list[str]]:
    rows, wanted = np.arange(len(table)), request.source.station
    if (column := table.find(*_STATION_NAMES)) is not None:
        stations = {cell for block in table.cell_blocks(column) for cell in block}
        if wanted is None and len(stations) == 1:
            return rows, {"station": stations.pop()}, []
        if wanted not in stations:
            found = f"has no station {wanted!r}" if wanted else f"has {len(stations):,} stations"
            hint = suggest(wanted or "", sorted(stations)[:20])
            raise InputError(f"{table.source} {found}. Set {request.key('station')}. {hint}")
        return rows[[cell == wanted for block in table.cell_blocks(column) for cell in block]], {"station": wanted}, []
    north, east = table.find("latitude", "lat"), table.find("longitude", "lon")
    if north is None or east is None:
        return rows, {}, []
    points = table.numbers(north) + 1j * table.numbers(east)
    grid = points[np.sort(np.unique(points, return_index=True)[1])]
    if np.isnan(grid).any() or len(grid) > len(table) / 2:
        return rows, {}, []  # a drifting buoy, not a grid
    place, position, warnings = nearest_point(grid.real, grid.imag, request, table.source)
    return rows[points == grid[place]], position, warnings
