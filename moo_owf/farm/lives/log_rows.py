"""The rows of a logbook: each job's turbine, component, dates, kind, hours and cost."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.columns import UNLISTED, Columns, grouped, look_alike_warnings
from moo_owf.farm.lives.days import read_days
from moo_owf.farm.lives.outcomes import CANCELLED, Outcome, read_outcomes
from moo_owf.farm.sources import setting
from moo_owf.files.dates import is_date
from moo_owf.files.numbers import MISSING, is_number
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import DURATIONS, split_unit, words_of

EVERY_COMPONENT = -1  # of a row that names none
_DOWNTIME = "down|outage|stop|still"


class Log(NamedTuple):
    """A logbook as arrays with a value for each row, and the rows of each part."""

    days: dict[str, np.ndarray]  # by role: date, end, installation and watched
    outcomes: np.ndarray
    hours: np.ndarray
    hours_overlap: bool  # whether they are time on the clock, which rows may share, rather than work that adds up
    stops: np.ndarray  # the day on which a row is over, by its end or its hours; NaN if neither tells
    costs: np.ndarray
    turbines: list[str]
    components: list[str]
    rows: dict[tuple[int, int], list[int]]  # by turbine and component, oldest first


def is_work(outcome: Outcome) -> bool:
    """Whether a row is a job that leaves its part as new."""
    return outcome in (Outcome.FAILURE, Outcome.PREVENTIVE)


def read_log(columns: Columns, is_status_log: bool, warnings: list[str]) -> tuple[Log, dict[str, str]]:
    """The rows, and what each kind of work was taken for. What was assumed is added to `warnings`."""
    table, source = columns.table, columns.source
    turbine = columns.take("turbine", columns.find("turbine"))
    found = {role: columns.take(role, columns.dated(role)) for role in ("installation", "watched")}
    dates = (columns.dated(role) for role in ("failure date", "start", "date", "end"))
    found["date"] = date = columns.take("date", next((each for each in dates if each is not None), None))
    if date is None or (turbine is None and source.turbines != 1):
        remedy = source.remedy("records", "date_column" if date is None else "turbine_column")
        remedy += (
            f" If all rows are one turbine's, set {setting('records', 'turbines')} to 1." if date is not None else ""
        )
        raise InputError(
            f"{table.source} lists jobs, not lives, and so needs the turbine and the date of each. {table.listing()} "
            f"{remedy} If a row is a life, {setting('records', 'form')} must be lives."
        )
    found["end"] = columns.take("end", columns.dated("end"))
    days = read_days(table, found, source, warnings)
    table.refuse(days["end"] < np.floor(days["date"]), found["end"] or 0, "must not be before the job's start")
    outcomes, meanings = _kinds_of_work(columns, np.isnan(days["date"]), warnings)
    table.refuse(np.isnan(days["date"]) & (outcomes != Outcome.IGNORED), date, "a job needs its date")
    are_work = np.array(list(map(is_work, outcomes)))
    components, of_component = columns.components(warnings, are_work, "no category" if is_status_log else "")
    outcomes[of_component == UNLISTED] = Outcome.IGNORED
    if (repeats := _repeats(table) & are_work).any():
        outcomes[repeats] = Outcome.IGNORED
        warnings.append(f"{table.source}: rows that repeat another in every cell count once ({repeats.sum():,}).")
    turbines, of_turbine = grouped(["1"] * len(table) if turbine is None else table.texts(turbine, required=True))
    warnings += look_alike_warnings(turbines, table.source) + look_alike_warnings(components, table.source)
    rows = defaultdict(list)
    for row in np.argsort(days["date"], kind="stable").tolist():
        rows[int(of_turbine[row]), int(of_component[row])].append(row)
    hours, cost = _hours(columns, days, is_status_log, warnings), columns.take("cost", columns.numeric("cost"))
    costs = np.full(len(table), np.nan) if cost is None else table.numbers(cost)
    table.refuse((costs < 0) | (costs > 1e12), cost or 0, "must be a cost from 0 to 1e12")
    return Log(days, outcomes, hours, *_stops(columns, days, hours), costs, turbines, components, dict(rows)), meanings


def _repeats(table: Table) -> np.ndarray:
    """The rows that an earlier one equals in every cell."""
    rows = (row for block in table.blocks for row in zip(*(cells.split("\0") for cells in block), strict=True))
    repeats = np.ones(len(table), bool)
    repeats[np.unique(np.fromiter(map(hash, rows), np.int64), return_index=True)[1]] = False
    return repeats


def _stops(columns: Columns, days: dict[str, np.ndarray], hours: np.ndarray) -> tuple[bool, np.ndarray]:
    """Whether the hours are time on the clock, and when each row is over. Bare dates do not time a job within a day."""
    start, column = days["date"], columns.taken["hours"]
    has_clock = bool((start % 1 > 0).any())
    overlap = has_clock or column is None or bool(re.search(f"{_DOWNTIME}|duration|dauer", columns.name_of(column)))
    end = np.where(has_clock | (days["end"] > start), np.maximum(days["end"], start), np.nan)
    return overlap, np.where(np.isnan(end) & overlap, start + hours / 24, end)


def _kinds_of_work(columns: Columns, undated: np.ndarray, warnings: list[str]) -> tuple[np.ndarray, dict[str, str]]:
    """A row without a date only lists a turbine."""
    table, meanings = columns.table, dict[str, str]()
    outcomes = np.array([Outcome.IGNORED if each else Outcome.FAILURE for each in undated], object)
    if (column := columns.take("kind of work", columns.job_kinds())) is not None:
        outcomes, meanings = read_outcomes(table, column, columns.source, True, may_be_empty=undated)
    elif not re.search("fail|fault|breakdown|ausfall", columns.name_of(columns.taken["date"] or 0)):
        warnings.append(
            f"{table.source} does not tell corrective from preventive work, so every job counts as a failure; "
            f"{setting('records', 'event_column')} names such a column."
        )
    if Outcome.PREVENTIVE in meanings.values():
        warnings.append(
            f"{table.source}: preventive jobs are taken to replace the part. If some only service it, list their "
            f"entry in {setting('records', 'ignored_words')}."
        )
    for index in range(len(table.names)):
        if index != column and columns.name_of(index).endswith(("status", "state")):
            cancelled = np.array([bool(re.search(CANCELLED, cell.lower())) for cell in table.texts(index)])
            if cancelled.any():
                outcomes[cancelled] = Outcome.IGNORED
                columns.take("cancelled jobs", index)
    return outcomes, meanings


def _hours(columns: Columns, days: dict[str, np.ndarray], is_status_log: bool, warnings: list[str]) -> np.ndarray:
    """From their own column, or else from a start and an end that have times of day."""
    table, key = columns.table, setting("records", "hours_column")
    waits = "includes waiting for parts and weather, which a farm file adds to the hours of work again"

    def fits(index: int) -> bool:
        cells = columns.sample(index)
        is_clock = columns.name_of(index) == "time" and not columns.unit_of(index)
        if is_clock and cells and all(is_date(cell, or_number=True) for cell in cells):
            return False
        return not cells or any(is_number(cell) or (_spelt_hours(cell) is not None and not is_clock) for cell in cells)

    if (column := columns.take("hours", columns.find("hours", fits))) is None:
        if np.isnan(days["end"]).all() or columns.source.hours_column:
            return np.full(len(table), np.nan)
        warnings.append(
            f"{table.source}: a job's hours are those from its start to its end. That {waits}; {key} gives others."
        )
        hours = 24 * (days["end"] - days["date"])
        return np.where(hours > 0, hours, np.nan)
    name = table.names[column]
    if re.search(_DOWNTIME, name.lower()) or is_status_log:
        warnings.append(f"{table.source}: a job's hours are its downtime, {name!r}. That {waits}; {key} gives others.")
    if any(_spelt_hours(cell) is not None for cell in columns.sample(column)):
        cells = table.texts(column)
        hours = np.array([np.nan if cell.lower() in MISSING else _spelt_hours(cell) for cell in cells], float)
        unread = np.isnan(hours) & np.array([cell.lower() not in MISSING for cell in cells])
        table.refuse(unread, column, "is not a duration such as 1:30 or 2 h, as others in this column are")
    else:
        hours = table.numbers(column) * (hours_each := _hours_in(f"{name} {table.units[column]}") or 1)
        if hours_each == 1 and not columns.unit_of(column):
            warnings.append(
                f"{table.source}: column {name!r} states no unit and was read in hours; add one to its name."
            )
    table.refuse((hours < 0) | (hours > 1e6), column, "must be from 0 to a million hours")
    return hours


def _hours_in(title: str) -> float | None:
    """The hours in the unit of time that a text names."""
    words = words_of(title)
    if re.search(r"\bmin(ute)?s?\b", words):
        return 1 / 60
    unit = split_unit(words, DURATIONS)[1]
    return 24 * DURATIONS[unit].factor if unit else None


def _spelt_hours(cell: str) -> float | None:
    """A duration that carries its unit, as `1:30`, `2 days 01:30:00` and `90 min` do."""
    if found := re.fullmatch(
        r"(?:([0-9]{1,4}) days?,? )?([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9])(?:\.[0-9]+)?)?", cell
    ):
        return 24 * int(found[1] or 0) + int(found[2]) + int(found[3]) / 60 + int(found[4] or 0) / 3600
    found = re.fullmatch(r"([0-9]{1,6}(?:[.,][0-9]{1,2})?) ?([a-z]{1,7})", cell.lower())
    return float(found[1].replace(",", ".")) * each if found and (each := _hours_in(found[2])) else None
