"""Records in which a row is one life of a part, or several equal ones: by ages, or by dates."""

import re

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.columns import Columns, look_alike_warnings
from moo_owf.farm.lives.content import Lives, Records
from moo_owf.farm.lives.days import date_of, day_of, read_days
from moo_owf.farm.lives.outcomes import NO, YES, Outcome, read_outcomes
from moo_owf.farm.sources import setting

MAX_LIVES = 5_000_000


def lives_by_age(columns: Columns, column: int, warnings: list[str]) -> Records:
    """Each row has the age at which its life ended, in `column`, and perhaps the age from which it was watched."""
    table, source = columns.table, columns.source
    columns.take("time", column)
    if source.observed_from or source.observed_until or source.commissioned:
        raise InputError(f"{table.source} has no dates, so observed_from and observed_until do not apply; use entry")
    stated, time = columns.unit_of(column), table.numbers(column, required=True)
    tallies = _tallies(columns)
    outcomes, meanings = (None, {}) if tallies else _events(columns)
    if outcomes is None and not tallies:
        warnings.append(
            f"{table.source} has no column event, so every row counts as a failure; "
            f"{setting('records', 'event_column')} names one."
        )
    failed = (
        tallies[0] > 0 if tallies else np.ones(len(table), bool) if outcomes is None else outcomes == Outcome.FAILURE
    )
    table.refuse((time < 0) | (failed & (time == 0)) | (time > 1e15), column, "must be above 0, and below 1e15")
    entry = np.zeros(len(table))
    if (entry_column := columns.take("entry", _entry_column(columns, time, warnings))) is not None:
        if columns.unit_of(entry_column) not in (None, stated or source.time_unit):
            raise InputError(f"{table.source}: the columns time and entry must state the same unit")
        entry = np.nan_to_num(table.numbers(entry_column))
        wrong = (entry < 0) | (entry > time) | (failed & (entry == time))
        table.refuse(wrong, entry_column, "must be at least 0, and below the time")
    return _records(
        columns, Lives(time, failed, entry), stated, tallies or _counts(columns, failed, outcomes), meanings, warnings
    )


def lives_by_date(columns: Columns, installation: int, warnings: list[str]) -> Records:
    """In days. A life ends at its failure date, else at its end date, else when the records end."""
    table, source = columns.table, columns.source
    found = {"installation": columns.take("installation", installation)}
    for role in ("failure date", "end", "watched"):
        found[role] = columns.take(role, columns.dated(role))
    outcomes, meanings = _events(columns)
    last = found["end"] if found["failure date"] is None else found["failure date"]
    if last is None or (found["failure date"] is None and outcomes is None):
        raise InputError(
            f"{table.source} needs a column failure_date, or both end_date and event. {table.listing()} "
            + source.remedy("records", "date_column", "end_column", "event_column")
        )
    days = read_days(table, found, source, warnings)
    installed, failure = days["installation"], days["failure date"]
    table.refuse(np.isnan(installed), installation, "a date is needed here")
    end: np.ndarray = np.where(np.isnan(failure), days["end"], failure)
    failed = ~np.isnan(failure) if outcomes is None else outcomes == Outcome.FAILURE
    table.refuse(failed & np.isnan(end), last, "a failure needs its date")
    table.refuse((end < installed) | (failed & (end == installed)), last, "must be after the installation")
    until = day_of(source.observed_until) if source.observed_until else float(np.nanmax([installed, end]))
    if source.observed_until is None and np.isnan(end).any():
        warnings.append(
            f"{table.source}: lives without an end ({np.isnan(end).sum():,}) are taken to last until the file's latest "
            f"date, {date_of(until)}; {setting('records', 'observed_until')} sets that day."
        )
    in_time = np.floor(end) <= until
    failed, end = failed & in_time, np.where(in_time, end, until)
    start = np.fmax(np.fmax(installed, days["watched"]), day_of(source.observed_from))
    kept = end > start
    if (failed & ~kept).any():
        warnings.append(f"{table.source}: failures before records were kept are left out ({(failed & ~kept).sum():,}).")
    # A life that was never watched gets no length, and so no weight.
    lives = Lives(np.where(kept, end - installed, 0), failed & kept, np.where(kept, start - installed, 0))
    return _records(columns, lives, "days", _counts(columns, lives.failed, outcomes), meanings, warnings)


def _events(columns: Columns) -> tuple[np.ndarray | None, dict[str, str]]:
    table = columns.table
    censored = None if columns.source.event_column or columns.find("event") is not None else columns.find("censored")
    if censored is not None:
        cells = [cell.lower() for cell in table.texts(censored)]
        yes, no = (np.isin(cells, [each for each in set(cells) if re.fullmatch(words, each)]) for words in (YES, NO))
        table.refuse(~yes & ~no, censored, "must be 1 or 0")
        columns.take("censored", censored)
        return np.where(yes, Outcome.SURVIVOR, Outcome.FAILURE), {}
    column = columns.take("event", columns.life_events())
    return (None, {}) if column is None else read_outcomes(table, column, columns.source, are_jobs=False)


def _entry_column(columns: Columns, time: np.ndarray, warnings: list[str]) -> int | None:
    """Survival analysis writes a life as `start` and `stop`. Beside a `duration`, a start is something else."""
    if (column := columns.numeric("entry")) is not None or columns.source.entry_column:
        return column
    starts = [
        at
        for at in range(len(columns.table.names))
        if re.fullmatch(r"(t ?)?(start|begin|from)( time)?", columns.name_of(at))
    ]
    if len(starts) != 1 or columns.name_of(columns.taken["time"] or 0) == "duration":
        return None
    try:
        ages = np.nan_to_num(columns.table.numbers(starts[0]))
    except InputError:
        return None
    if not ((ages >= 0) & (ages < time)).all():
        return None
    warnings.append(
        f"{columns.table.source}: column {columns.table.names[starts[0]]!r} was taken for the age from which a life "
        f"was watched; {setting('records', 'entry_column')} settles it, as that column or as none."
    )
    return starts[0]


def _counts_in(columns: Columns, column: int, required: bool) -> np.ndarray:
    counts = np.nan_to_num(columns.table.numbers(column, required))
    remedy = f"If it counts no lives, set {setting('records', 'count_column')} to none"
    wrong = (counts < 0) | (counts % 1 != 0) | (counts > MAX_LIVES)
    columns.table.refuse(wrong, column, f"must be a whole number of lives, from 0 to {MAX_LIVES:,}. {remedy}")
    return counts.astype(np.int64)


def _tallies(columns: Columns) -> tuple[np.ndarray, np.ndarray] | None:
    """The numbers of failures and of survivors at each age, if there is a column for each."""
    failures, survivors = columns.numeric("failures"), columns.numeric("survivors")
    if failures is None or survivors is None or columns.source.event_column:
        return None
    columns.take("failures", failures)
    columns.take("survivors", survivors)
    return _counts_in(columns, failures, False), _counts_in(columns, survivors, False)


def _counts(columns: Columns, failed: np.ndarray, outcomes: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of failures and of survivors that each row stands for."""
    column, counts = columns.numeric("count"), np.ones(len(failed), np.int64)
    if column is not None and not columns.source.count_column and columns.name_of(column) in ("n", "number", "weight"):
        cells = columns.table.distinct(column)
        numbers = sorted(int(cell) for cell in cells if cell.isascii() and cell.isdecimal() and len(cell) < 10)
        # Rows and parts are numbered too, each with a number of its own.
        is_label = len(numbers) == len(failed) > 2 and (numbers[-1] - numbers[0] < len(numbers) or len(numbers) > 20)
        column = None if is_label or len(numbers) < len(cells) or columns.name_of(column) == "weight" else column
    if column is not None:
        columns.take("count", column)
        counts = _counts_in(columns, column, True)
    counts = counts * (True if outcomes is None else outcomes != Outcome.IGNORED)
    return counts * failed, counts * ~failed


def _records(
    columns: Columns,
    lives: Lives,
    unit: str | None,
    counts: tuple[np.ndarray, np.ndarray],
    meanings: dict[str, str],
    warnings: list[str],
) -> Records:
    names, kinds = columns.components(warnings)
    if (total := np.sum(counts)) > MAX_LIVES:
        raise InputError(f"{columns.table.source} counts {total:,} lives, more than the limit of {MAX_LIVES:,}")
    each_life = np.repeat(np.arange(2 * len(kinds)), np.column_stack(counts).ravel())
    rows, failed = each_life // 2, each_life % 2 == 0
    by_component = {
        name: Lives(lives.time[rows[own]], failed[own], lives.entry[rows[own]])
        for name, own in ((name, kinds[rows] == index) for index, name in enumerate(names))
    }
    warnings += look_alike_warnings(names, columns.table.source)
    warnings += columns.unused_warnings("event_column, entry_column or count_column")
    return Records(columns.table.source, unit, by_component, tuple(warnings), columns.reading(), meanings)
