"""Failure records as one table: from a file, or from a folder or archive of them, with the rows that the keys keep.

Each file is filtered before the next is unpacked, so the memory needed follows the rows that count.
"""

import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np

from moo_owf.core.errors import EmptyTableError, InputError
from moo_owf.farm.lives.columns import Columns, is_records_column
from moo_owf.farm.lives.rules import RowFilter, plain
from moo_owf.farm.sources import RecordsSource, setting
from moo_owf.files.dates import DAY, read_times
from moo_owf.files.folders import File, check_total_size, files_in
from moo_owf.files.header import column_key
from moo_owf.files.joining import joined, rows_of, with_column
from moo_owf.files.reading import quoted
from moo_owf.files.tables import Expected, Table, read_table, table_from_rows
from moo_owf.files.text import decode_with_doubt

Period = tuple[float, float]  # in days since 1970

_TABLE_FILE = re.compile(r".*\.(csv|tsv|txt|dat|xlsx?|ods|parquet|gz|zip)|[^.]*", re.I)
_TURBINE_LINE = re.compile(r"^\W*turbine: *([^\n\t,;|\"]{1,200})", re.I | re.M)
_MOMENT = r"([0-9][^\n\t,;|\"(]{5,30}?)"
_PERIOD_LINE = re.compile(rf"^\W*time interval: *{_MOMENT} - {_MOMENT} *(?:[\t,;|\"(]|$)", re.I | re.M)
_EXPORT_LINE = re.compile(r"exported .{0,60}?([0-9]{4}-[0-9]{2}-[0-9]{2})", re.I)
_FILE_COLUMN = "file"

# Greenbyte's status export, as the keys that a user would otherwise give.
_STATUS_FILE, _STATIC_FILE = re.compile(r"status_.*", re.I), re.compile(r".*_static\.csv", re.I)
_STATUS_COLUMNS = {"timestamp_start", "status", "service_contract_category", "iec_category"}
_STATUS_KEEP = {"Status": ("Stop",), "IEC category": ("Forced outage",)}
_STATUS_KEYS = {"form": "logbook", "component_column": "Service contract category", "event_column": "IEC category"}
_STATIC_COLUMNS = ("Title", "Commercial Operations Date")


@dataclass
class Export:
    """The rows that count, and what the files say beside them."""

    table: Table
    source: RecordsSource  # with the keys that the kind of export implies
    row_filter: RowFilter
    is_status_log: bool = False
    turbines: list[str] = field(default_factory=list)  # named above the headers, whether or not they have rows
    periods: dict[str, list[Period]] = field(default_factory=dict)  # by plain name; empty unless every file states one


def read_export(source: RecordsSource, folder: Path, warnings: list[str]) -> Export:
    """Read the files of `source`, whose name is relative to `folder`. What was assumed is added to `warnings`."""
    path = source.path(folder) if source.file else Path("records")
    with ExitStack() as stack:
        files = stack.enter_context(files_in(path, source.member)) if source.file else []
        headings: list[str] = []
        tables = (
            _tables(_table_files(files, path, source, warnings), source, headings, warnings)
            if files
            else iter([source.table(folder, "records", is_records_column)])
        )
        export = _gathered(tables, source, str(path), headings, warnings)
        for static in (each for each in files if export.periods and _STATIC_FILE.fullmatch(each.path.name)):
            _begin_with_operation(export.periods, static, warnings)
        return export


def _table_files(files: list[File], path: Path, source: RecordsSource, warnings: list[str]) -> list[File]:
    """Status files come beside far larger ones of ten-minute data, which are never unpacked."""
    tables = files
    if len(files) > 1 and not source.member:
        tables = [each for each in files if _TABLE_FILE.fullmatch(each.path.name)]
        tables = [each for each in tables if _STATUS_FILE.fullmatch(each.path.name)] or tables
    read = {each.path for each in tables}
    others = [each.path.name for each in files if each.path not in read and not _STATIC_FILE.fullmatch(each.path.name)]
    if not tables:
        raise InputError(f"{path} holds no table, but {quoted(others)}")
    if others:
        warnings.append(f"{path}: not read are {quoted(others)}; {setting('records', 'member')} chooses the files.")
    check_total_size(tables, path)
    return tables


def _tables(files: list[File], source: RecordsSource, headings: list[str], warnings: list[str]) -> Iterator[Table]:
    """A file without rows still says which turbine had none, and when. Its text is added to `headings`."""
    first: Table | None = None
    contents, copies = set(), []
    for file in files:
        expected: Expected = is_records_column if first is None else first.names
        data = file.read()
        if (content := hashlib.sha256(data).digest()) in contents:
            copies.append(file.path.name)
            continue
        contents.add(content)
        try:
            table = source.model_copy(update={"file": str(file.path)}).table(Path(), "records", expected, data)
        except EmptyTableError:
            is_text = not data.startswith((b"PK", b"PAR1"))
            headings.append(decode_with_doubt(data, file.path, source.encoding)[0][:10_000] if is_text else "")
            continue
        first = table if first is None else first
        own, usual = (set(map(column_key, each.names)) for each in (table, first))
        if not (own <= usual or usual <= own) or table.from_1904 != first.from_1904:
            raise InputError(
                f"{table.source} is not laid out like {first.source}. {table.listing()} "
                f"Choose the files with {setting('records', 'member')}, as in 'alarms_*.csv'."
            )
        yield table
    if copies:
        warnings.append(f"{source.file}: copies of other files are not read: {quoted(copies)}.")


def _gathered(
    tables: Iterator[Table], source: RecordsSource, name: str, headings: list[str], warnings: list[str]
) -> Export:
    """`headings` gains the text above each table that has no column of turbines."""
    if (first := next(tables, None)) is None:
        raise EmptyTableError(f"{name} has no rows under a header")
    is_status_log = set(map(column_key, first.names)) >= _STATUS_COLUMNS and source.form != "lives"
    source = _with_status_keys(source) if is_status_log else source
    row_filter = RowFilter(source)
    # Above a table of lives, `Turbine: V90` is more likely a model.
    columns = Columns(first, source)
    is_named_above = not source.turbine_column and (columns.find("turbine"), columns.dated("installation")) == (
        None,
        None,
    )

    def kept(table: Table) -> Table:
        if source.turbine_column == _FILE_COLUMN and table.find(_FILE_COLUMN) is None:
            table = with_column(
                table, _FILE_COLUMN, Path(table.source.removeprefix(name + os.sep)).with_suffix("").as_posix()
            )
        elif is_named_above:
            headings.append("\n".join(table.preamble))
            if turbine := _turbine_in(headings[-1]):
                table = with_column(table, "Turbine", turbine)
        return rows_of(table, row_filter.rows(table))

    export = Export(joined(map(kept, chain([first], tables)), name), source, row_filter, is_status_log)
    warnings += [*export.table.warnings, *row_filter.warnings(export.table)]
    if is_named_above:
        export.turbines = list({plain(each): each for each in map(_turbine_in, headings) if each}.values())
        export.periods = _periods(headings, source)
    return export


def _with_status_keys(source: RecordsSource) -> RecordsSource:
    """A column that the user keeps rows by, or gives as that of events, has no rule of the export's."""
    taken = set(map(column_key, [*source.keep, source.event_column or ""]))
    keep = {name: entries for name, entries in _STATUS_KEEP.items() if column_key(name) not in taken}
    keys = {key: value for key, value in _STATUS_KEYS.items() if getattr(source, key) is None}
    return source.model_copy(update={**keys, "keep": keep | source.keep})


def _turbine_in(heading: str) -> str:
    return found[1].strip() if (found := _TURBINE_LINE.search(heading)) else ""


def _periods(headings: Sequence[str], source: RecordsSource) -> dict[str, list[Period]]:
    """For each turbine, the stretches of time that its files cover. None reaches past the day of its export."""
    stated = [_PERIOD_LINE.search(each) for each in headings]
    if not all(stated) or not all(map(_turbine_in, headings)):
        return {}
    exported = (found[1] if (found := _EXPORT_LINE.search(each)) else "" for each in headings)
    rows = [
        {"from": at[1], "to": at[2], "exported": day} for at, day in zip(filter(None, stated), exported, strict=True)
    ]
    table = table_from_rows(rows, f"The time intervals above the headers in {source.file}")
    begins, ends, days = read_times(table, [0, 1, 2], source.date_order, setting("records", "date_order")).seconds
    periods: dict[str, list[Period]] = defaultdict(list)
    for begin, end, heading in sorted(zip(begins / DAY, np.fmin(ends, days + DAY) / DAY, headings, strict=True)):
        own = periods[plain(_turbine_in(heading))]
        if own and begin <= own[-1][1] + 1:
            own[-1] = own[-1][0], max(own[-1][1], float(end))
        else:
            own.append((float(begin), float(end)))
    return dict(periods)


def _begin_with_operation(periods: dict[str, list[Period]], static: File, warnings: list[str]) -> None:
    """An export may begin before its turbines were built."""
    table = read_table(static.path, _STATIC_COLUMNS, data=static.read())
    title, date = (table.find(name) for name in _STATIC_COLUMNS)
    if title is None or date is None:
        warnings.append(f"{table.source} is not used, as it lacks one of the columns {quoted(_STATIC_COLUMNS)}.")
        return
    (seconds,) = read_times(table, [date], "dmy", "this kind of file").seconds
    for name, day in zip(map(plain, table.texts(title)), seconds / DAY, strict=True):
        if name in periods and not np.isnan(day):
            periods[name] = [(max(begin, float(day)), end) for begin, end in periods[name] if end > day]
    warnings.append(f"{table.source}: no turbine counts before its {table.names[date]!r}.")
