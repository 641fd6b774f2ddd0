"""Failure records of any form: lives by age, lives by date, or a logbook of jobs."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.columns import CALENDAR, Columns
from moo_owf.farm.lives.content import Lives, Records
from moo_owf.farm.lives.days import read_days
from moo_owf.farm.lives.exports import read_export
from moo_owf.farm.lives.life_tables import lives_by_age, lives_by_date
from moo_owf.farm.lives.logbook import read_logbook
from moo_owf.farm.sources import RecordsSource, setting
from moo_owf.files.unit_names import DURATIONS

_LONGEST_JOB_DAYS = 60  # at the median; few parts live so briefly
_SHARE_OF_RECORDS = 0.1  # nor is a life so small a share of the time that the records cover
_ONE_OF_SEVERAL = re.compile(
    r"serial|\bs ?n\b|position|\bslot|^blade( no| number| id)?$|^(part|component) (id|no|number)"
)
_VAGUE_AGE = re.compile(r"time|duration|t|stop|end|exit|")  # the last is a bare unit, such as `hours`
_UNIX_TIME = 1e8
_FORM = setting("records", "form")


def read_records(
    source: RecordsSource, folder: Path = Path(), fleet: Sequence[str] = (), other_names: Sequence[Sequence[str]] = ()
) -> Records:
    """Read failure records into lives.

    Parameters
    ----------
    source
        The table or the folder of tables, and the keys that settle what it leaves open.
    folder
        What the file's name is relative to.
    fleet
        The farm's turbines. In a logbook that names only some of them, the others have had no job.
    other_names
        Further lists of names for the same turbines, by which a logbook may know them.

    Returns
    -------
    The lives by component, in `source.time_unit` or else in the file's unit, with warnings of all that was assumed.
    """
    warnings: list[str] = []
    export = read_export(source, folder, warnings)
    table, source = export.table, export.source
    columns = Columns(table, source, export.row_filter.columns(table))
    if source.form == "logbook" or (source.form is None and _lists_jobs(Columns(table, source), warnings)):
        records = read_logbook(export, columns, [fleet, *other_names], warnings)
    elif source.min_hours:
        raise InputError(
            f"{table.source} lists lives, so {setting('records', 'min_hours')} does not apply; see {_FORM}"
        )
    else:
        records = _read_lives(columns, warnings)
    unit = source.time_unit or records.unit
    factor = DURATIONS[records.unit].factor / DURATIONS[unit].factor if records.unit and unit else 1
    lives = {
        name: Lives(each.time * factor, each.failed, each.entry * factor) for name, each in records.by_component.items()
    }
    return replace(records, unit=unit, by_component=lives)


def _read_lives(columns: Columns, warnings: list[str]) -> Records:
    installed, source = columns.dated("installation"), columns.source
    if installed is None and not source.installation_column and not source.date_column:
        installed = columns.dated("start")
    time = _age_column(columns)
    has_events = columns.life_events() is not None or columns.find("censored") is not None
    has_end = any(columns.dated(role) is not None for role in ("failure date", "end"))
    if installed is not None and (time is None or (has_end and not has_events and not source.time_column)):
        return lives_by_date(columns, installed, warnings)
    if time is None:
        raise InputError(
            f"{columns.table.source} needs the columns time and event, or installation_date and failure_date, or a "
            f"logbook's turbine and date. {columns.table.listing()} "
            + source.remedy("records", "time_column", "installation_column", "turbine_column", "date_column")
        )
    return lives_by_age(columns, time, warnings)


def _age_column(columns: Columns) -> int | None:
    """An `end` with bare numbers may be Excel's dates, and a `year` beside dates is that of the calendar."""
    column = columns.numeric("time")
    if column is None or columns.source.time_column:
        return column
    is_calendar = re.fullmatch(CALENDAR, columns.name_of(column)) and any(
        columns.dated(role) is not None for role in ("failure date", "start", "date", "end")
    )
    return None if is_calendar or column == columns.dated("end") else column


def _lists_jobs(columns: Columns, warnings: list[str]) -> bool:
    """Whether the rows are jobs. Their lengths are then those of repairs, and must not be fitted as lives."""
    source = columns.source
    if source.time_column:
        return False
    installed = columns.take("installation", columns.dated("installation"))
    failure, start, date, end = (columns.dated(role) for role in ("failure date", "start", "date", "end"))
    when = next((each for each in (failure, start, date) if each is not None), None)
    time = _age_column(columns)
    if time is not None and not _are_repair_times(columns, time, when is not None):
        if installed is None and when is not None:
            _refuse_vague_age(columns, time, when)
        return False
    if installed is not None and failure is not None:
        is_log = _shares_commissioning(columns, installed, failure, warnings)
    elif installed is not None:
        is_log = when is not None and columns.find("turbine") is not None
    elif start is not None and failure not in (None, start):
        is_log = _are_short(columns, failure, start)
    elif start is not None and end is not None and columns.sample(end) and not source.date_column:
        is_log = _are_short(columns, start, end)
    else:
        is_one_turbine = source.turbines == 1 and when is not None
        has_turbine = is_one_turbine or columns.find("turbine") is not None
        is_log = time is not None or (has_turbine and (when, end) != (None, None))
    if is_log:
        warnings.append(
            f"{columns.table.source} lists jobs, not lives, so each life runs from one job on a part to the next; "
            f"{_FORM} settles it."
        )
    return is_log


def _refuse_vague_age(columns: Columns, column: int, date: int) -> None:
    """Beside a date, `time` or `hours` is an age only if a column tells failures from survivors, and `T` never is."""
    table, name = columns.table, columns.name_of(column)
    if not _VAGUE_AGE.fullmatch(name):
        return
    has_events = columns.life_events() is not None or columns.find("censored") is not None
    if not has_events or name == "t" or (table.numbers(column) > _UNIX_TIME).any():
        owner = "one turbine's states or jobs" if columns.find("turbine") is None else "jobs or states"
        raise InputError(
            f"{table.source} has a date in each row, {table.names[date]!r}, so it looks like a log of {owner}, and "
            f"{table.names[column]!r} need not be an age. If it is the age at failure, set "
            f"{setting('records', 'time_column')}. For a log, set {_FORM} to logbook, and choose its rows with keep."
        )


def _are_repair_times(columns: Columns, column: int, is_dated: bool) -> bool:
    """A short `duration` beside a date or a kind of work."""
    if columns.name_of(column) not in ("duration", "time", ""):
        return False
    unit = columns.unit_of(column) or ("hours" if is_dated and columns.name_of(column) == "duration" else None)
    lengths = columns.table.numbers(column)
    if unit is None or np.isnan(lengths).all() or np.nanmedian(lengths) * DURATIONS[unit].factor > _LONGEST_JOB_DAYS:
        return False
    kinds = columns.job_kinds()
    is_work = kinds is not None and any(
        re.search("correct|prevent|plan|schedul", each.lower()) for each in columns.sample(kinds)
    )
    return is_work or (is_dated and (columns.name_of(column) == "duration" or columns.find("turbine") is not None))


def _are_short(columns: Columns, start: int | None, end: int) -> bool:
    days = read_days(columns.table, {"start": start, "end": end}, columns.source, [])
    lengths = days["end"] - days["start"]
    if np.isnan(lengths).all() or np.nanmedian(lengths) < 0:
        return False
    covered = np.nanmax(days["end"]) - np.nanmin(days["start"])
    covered = np.inf if columns.find("turbine") is not None else covered  # a test rig's parts may live briefly
    return bool(np.nanmedian(lengths) < min(_LONGEST_JOB_DAYS, _SHARE_OF_RECORDS * covered))


def _shares_commissioning(columns: Columns, installed: int, failure: int, warnings: list[str]) -> bool:
    """Whether a turbine's later failures of a component carry its first date. Blades share a date too, being three."""
    table, turbine = columns.table, columns.find("turbine")
    if turbine is None or any(_ONE_OF_SEVERAL.search(columns.name_of(column)) for column in range(len(table.names))):
        return False
    kinds = columns.components([], needed=np.zeros(len(table), bool))[1]
    cells = (table.texts(column) for column in (turbine, installed, failure))
    parts: dict[tuple[int, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for kind, name, new, failed in zip(kinds.tolist(), *cells, strict=True):
        parts[kind, name][new].append(failed)
    at_once: dict[int, set[int]] = defaultdict(set)
    for (kind, _), by_date in parts.items():
        at_once[kind].add(max(map(len, by_date.values())))
    if all(sizes == {1} for sizes in at_once.values()):
        return False
    survivors = [
        sum(not any(map(str.isdigit, cell)) for cell in each) for part in parts.values() for each in part.values()
    ]
    if max(survivors) > 1 and all(len(sizes) == 1 for sizes in at_once.values()):
        warnings.append(f"{table.source}: a turbine has several parts of a kind, side by side; {_FORM} settles it.")
        return False
    if max(survivors) <= 1 and all(len(by_date) == 1 for by_date in parts.values()):
        return True
    raise InputError(
        f"{table.source}: lives of one turbine's component overlap, "
        f"as they share a date in {table.names[installed]!r}. "
        f"Set {_FORM} to lives if they are parts side by side, or to logbook if each follows the failure before it."
    )
