"""Failure records: lives with `time`, `event` and `entry`, or with dates."""

import datetime
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.sources import RecordsSource, setting
from moo_owf.files.dates import DAY, midnight, read_times
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import DURATIONS, split_unit, words_of

UNNAMED = "all"
MAX_KINDS = 200
_DATE = r"(date )?(of )?({})( (date|on|at|time))?"
_ROLES = {
    "component": r"(component|part|subassembly|assembly|subsystem)( (name|type))?",
    "time": r"time|duration|age|life ?(time)?|(age|time) (at|to) (failure|event|exit)",
    "event": r"event|status|failed|failure|observed",
    "censored": r"(is |right )?censored",
    "entry": r"entry( (time|age))?|(age|time) at entry",
    "installed": _DATE.format("install(ed|ation)?|commission(ed|ing)|in service|start"),
    "failed": _DATE.format("fail(ed|ure)?"),
    "ended": _DATE.format(
        "end(ed)?|remov(ed|al)|replace(d|ment)|observed until|observation end|last seen|censor(ing)?"
    ),
    "watched": _DATE.format("observed from|observation start|entry"),
}
_YES = r"1([.,]0*)?|true|yes|y|wahr|ja"
_NO = r"0([.,]0*)?|false|no|n|falsch|nein|nee"
_FAILED = r"f|fail(ed|ure)?|corrective|broken"
_SURVIVED = r"c|s|censored|suspended|suspension|running|operating|working|in service|ok|preventive|survived"


class Lives(NamedTuple):
    """One value in each array for each life of a part, in one unit of time."""

    time: np.ndarray  # the age at failure, or when last seen working
    failed: np.ndarray
    entry: np.ndarray  # the age from which a failure would have been recorded


@dataclass(frozen=True)
class Records:
    """The lives in a file, by component. `unit` is None if neither the file nor a key states it."""

    source: str
    unit: str | None
    by_component: dict[str, Lives]
    warnings: tuple[str, ...]


def is_records_column(name: str) -> bool:
    """Whether a name is one that failure records use, which tells their header from a title."""
    return any(re.fullmatch(pattern, _bare(name)) for pattern in _ROLES.values())


def read_records(source: RecordsSource, folder: Path = Path()) -> Records:
    """Read lives given by ages or by dates. The file's name is relative to `folder`."""
    table = source.table(folder, "records", is_records_column)
    warnings = list(table.warnings)
    dated = _find(table, "installed") is not None and (_find(table, "time") is None or _find(table, "event") is None)
    lives, stated = (_from_dates(table, source, warnings), "days") if dated else _from_times(table, source, warnings)
    unit = source.time_unit or stated
    factor = DURATIONS[stated].factor / DURATIONS[unit].factor if stated and unit else 1
    lives = Lives(lives.time * factor, lives.failed, lives.entry * factor)
    column = _find(table, "component")
    names = [UNNAMED] * len(table) if column is None else table.texts(column, required=True)
    codes: dict[str, int] = {}
    kinds = np.array([codes.setdefault(name.casefold(), row) for row, name in enumerate(names)])
    if len(codes) > MAX_KINDS:
        raise InputError(f"{table.source} names {len(codes):,} components, more than the limit of {MAX_KINDS}")
    by_component = {names[row]: Lives(*(each[kinds == row] for each in lives)) for row in codes.values()}
    return Records(table.source, unit, by_component, tuple(warnings))


def _bare(name: str) -> str:
    return split_unit(words_of(name), DURATIONS)[0].removesuffix(" in")


def _find(table: Table, role: str, taken: int | None = None) -> int | None:
    places = [
        place for place, name in enumerate(table.names) if place != taken and re.fullmatch(_ROLES[role], _bare(name))
    ]
    exact = [place for place in places if _bare(table.names[place]) == role]
    if len(exact or places) > 1:
        names = " and ".join(repr(table.names[place]) for place in places)
        raise InputError(f"{table.source}: the columns {names} could each be {role!r}; rename or remove all but one")
    return next(iter(exact or places), None)


def _flags(table: Table, column: int, yes: str, no: str) -> np.ndarray:
    cells = [cell.lower() for cell in table.texts(column)]
    meaning = {cell: 1 if re.fullmatch(yes, cell) else 0 if re.fullmatch(no, cell) else -1 for cell in set(cells)}
    flags = np.array([meaning[cell] for cell in cells])
    table.refuse(flags < 0, column, "must be 1 or 0")
    return flags == 1


def _events(table: Table, taken: int | None = None) -> np.ndarray | None:
    if (column := _find(table, "event", taken)) is not None:
        return _flags(table, column, f"{_YES}|{_FAILED}", f"{_NO}|{_SURVIVED}")
    if (column := _find(table, "censored")) is not None:
        return ~_flags(table, column, _YES, _NO)
    return None


def _from_times(table: Table, source: RecordsSource, warnings: list[str]) -> tuple[Lives, str | None]:
    column, entry_column = _find(table, "time"), _find(table, "entry")
    if column is None:
        raise InputError(
            f"{table.source} needs the columns time and event, or installation_date and failure_date. {table.listing()}"
        )
    if source.observed_from or source.observed_until:
        raise InputError(f"{table.source} has no dates, so observed_from and observed_until do not apply; use entry")

    def unit_of(place: int) -> str | None:
        return split_unit(words_of(f"{table.names[place]} {table.units[place]}"), DURATIONS)[1]

    stated = unit_of(column)
    time, failed = table.numbers(column, required=True), _events(table)
    if failed is None:
        warnings.append(f"{table.source} has no column event, so every row counts as a failure.")
        failed = np.ones(len(table), dtype=bool)
    table.refuse((time < 0) | (failed & (time == 0)) | (time > 1e15), column, "must be above 0, and below 1e15")
    entry = np.zeros(len(table))
    if entry_column is not None:
        if unit_of(entry_column) not in (None, stated or source.time_unit):
            raise InputError(f"{table.source}: the columns time and entry must state the same unit")
        entry = np.nan_to_num(table.numbers(entry_column))
        wrong = (entry < 0) | (entry > time) | (failed & (entry == time))
        table.refuse(wrong, entry_column, "must be at least 0, and below the time")
    return Lives(time, failed, entry), stated


def _from_dates(table: Table, source: RecordsSource, warnings: list[str]) -> Lives:
    """In days. A life ends at its failure date, else at its end date, else when the records end."""
    found = {role: _find(table, role) for role in ("installed", "failed", "ended", "watched")}
    if (place := found["failed"]) is not None and all(
        re.fullmatch(f"{_YES}|{_NO}", cell.lower()) for cell in table.texts(place)
    ):
        found["failed"] = None  # a flag, not a date
    columns = {role: place for role, place in found.items() if place is not None}
    events = _events(table, found["failed"])
    if "failed" not in columns and (events is None or "ended" not in columns):
        raise InputError(f"{table.source} needs a column failure_date, or both end_date and event. {table.listing()}")
    times = read_times(table, list(columns.values()), source.date_order, setting("records", "date_order"))
    days = dict.fromkeys(found, np.full(len(table), np.nan))
    days.update(zip(columns, np.array(times.seconds) / DAY, strict=True))
    installed, last = days["installed"], columns.get("failed", columns.get("ended", 0))
    table.refuse(np.isnan(installed), columns["installed"], "a date is needed here")
    end: np.ndarray = np.where(np.isnan(days["failed"]), days["ended"], days["failed"])
    failed = ~np.isnan(days["failed"]) if events is None else events
    table.refuse(failed & np.isnan(end), last, "a failure needs its date")
    table.refuse((end < installed) | (failed & (end == installed)), last, "must be after the installation")
    until = _day(source.observed_until) if source.observed_until else float(np.nanmax([installed, end]))
    if source.observed_until is None and np.isnan(end).any():
        warnings.append(
            f"{table.source}: lives without an end ({np.isnan(end).sum():,}) are taken to last until the file's latest "
            f"date, {np.datetime64(int(until), 'D')}; {setting('records', 'observed_until')} sets that day."
        )
    in_time = np.floor(end) <= until
    failed, end = failed & in_time, np.where(in_time, end, until)
    start = np.fmax(np.fmax(installed, days["watched"]), _day(source.observed_from) if source.observed_from else np.nan)
    kept = end > start
    if (failed & ~kept).any():
        warnings.append(f"{table.source}: failures before records were kept are left out ({(failed & ~kept).sum():,}).")
    # A life that was never watched gets no length, and so no weight.
    return Lives(np.where(kept, end - installed, 0), failed & kept, np.where(kept, start - installed, 0))


def _day(date: datetime.date) -> float:
    return midnight(date.year, date.month, date.day) / DAY
