"""Records in which a row is a job on a turbine's component. They give lives, rates, hours and today's ages.

Each corrective or preventive job is taken to leave a part as new. So a part's life runs from the end of one job, or
from commissioning, to the start of the next: a failure if that job is corrective, a survivor if it is preventive or
if the records end first. A life that began before the records did enters at the age that it had then.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.lives.columns import Columns
from moo_owf.farm.lives.content import Lives, Records, Upkeep
from moo_owf.farm.lives.days import date_of
from moo_owf.farm.lives.exports import Export
from moo_owf.farm.lives.log_doubts import alarm_warnings, stray_date_warnings
from moo_owf.farm.lives.log_rows import Log, is_work, read_log
from moo_owf.farm.lives.log_spans import Span, coverage, stated_span
from moo_owf.farm.lives.outcomes import Outcome
from moo_owf.farm.sources import setting

MAX_PARTS = 1_000_000  # turbines times components


@dataclass(slots=True)
class _Job:
    start: float  # in days since 1970
    end: float
    failed: bool
    hours: float  # NaN where unknown, as are the cost and the hours of the stop
    cost: float
    stop_hours: float
    rows: int


class _Part(NamedTuple):
    """One component of one turbine."""

    turbine: str
    span: Span
    jobs: list[_Job]

    @property
    def births(self) -> list[float]:
        return [self.span.new, *(job.end for job in self.jobs)]


def read_logbook(export: Export, columns: Columns, fleet: Sequence[Sequence[str]], warnings: list[str]) -> Records:
    """Turn jobs into lives.

    Parameters
    ----------
    export, columns
        The table with its keys, and the finder of its columns.
    fleet
        The farm's turbines by their names, then by any others that they have. Those without a row have had no job.
    warnings
        What was assumed is added to these.

    Returns
    -------
    The lives in days, and each component's upkeep.
    """
    table = columns.table
    log, meanings = read_log(columns, export.is_status_log, warnings)
    turbines, spans, last_day = coverage(export, columns, log, fleet, warnings)
    if len(spans) * len(log.components) > MAX_PARTS:
        raise InputError(f"{table.source} has more turbines times components than the limit of {MAX_PARTS:,}")
    worked_on = {component for (_, component), rows in log.rows.items() if any(map(is_work, log.outcomes[rows]))}
    if not worked_on:
        raise InputError(
            f"{table.source} has no corrective or preventive job; see {setting('records', 'failure_words')}"
        )
    parts = {
        name: [_part(log, log.rows.get((at, component), []), turbines[at], span, columns) for at, span in spans]
        for component, name in enumerate(log.components)
        if component in worked_on
    }
    every_part = [part for each in parts.values() for part in each]
    if merged := sum(job.rows - 1 for part in every_part for job in part.jobs):
        warnings.append(
            f"{table.source}: rows that overlap the last job on their part, or follow it within "
            f"{24 * columns.source.merge_days:.3g} h, are part of it ({merged:,}); "
            f"{setting('records', 'merge_days')} sets that time."
        )
    if columns.source.min_hours:
        warnings.append(_drop_short_stops(every_part, columns.source.min_hours, table.source))
    if any(math.isnan(part.span.new) for part in every_part) and not export.periods:
        warnings.append(
            f"{table.source} does not say when its turbines were new, so a part counts only from its first job on. "
            f"{setting('records', 'commissioned')} adds the first lives."
        )
    upkeep = {name: _upkeep(each, last_day) for name, each in parts.items()}
    failures = [job for part in every_part for job in part.jobs if job.failed and job.start >= part.span.watched]
    # In a dense log, alarms run together into few jobs. So the rows count, unless the user has set a length.
    count = len(failures) if columns.source.min_hours else sum(job.rows for job in failures)
    years = max(each.turbine_years for each in upkeep.values())
    warnings += alarm_warnings(export, count, years, np.array([job.stop_hours for job in failures]))
    warnings += stray_date_warnings(export, log.days["date"], log.days["end"])
    if not export.is_status_log:
        keys = "event_column, installation_column, end_column, hours_column or cost_column"
        warnings += columns.unused_warnings(keys)
    return Records(
        table.source,
        "days",
        {name: _lives(each) for name, each in parts.items()},
        tuple(warnings),
        columns.reading(),
        meanings,
        upkeep,
        date_of(last_day),
        tuple(turbines),
        _lives([_part(log, [], turbines[at], span, columns) for at, span in spans]),
    )


def _part(log: Log, rows: list[int], turbine: str, span: Span, columns: Columns) -> _Part:
    span, dates = stated_span(log, rows, span) if rows else span, log.days["date"]
    work = [
        row
        for row, outcome, date in zip(rows, log.outcomes[rows], dates[rows].tolist(), strict=True)
        if is_work(outcome) and date >= span.since and math.floor(date) <= span.until
    ]
    if work and dates[work[0]] < span.new:
        raise columns.table.error(work[0], columns.taken["date"] or 0, f"is before commissioning, {date_of(span.new)}")
    span = span._replace(watched=float(np.fmax(span.watched, span.new)))
    return _Part(turbine, span, _merged(log, work, columns.source.merge_days) if work else [])


def _merged(log: Log, rows: list[int], merge_days: float) -> list[_Job]:
    """Several orders or alarms for one failure are one job. Costs add up, and time that rows share counts once."""
    starts, stops, hours = log.days["date"][rows], log.stops[rows], log.hours[rows]
    reached = np.maximum.accumulate(np.fmax(starts, stops))
    before = np.r_[-np.inf, reached[:-1]]
    firsts = np.flatnonzero(starts > before + merge_days)

    def total(values: np.ndarray) -> np.ndarray:
        is_known = np.logical_or.reduceat(~np.isnan(values), firsts)
        return np.where(is_known, np.add.reduceat(np.nan_to_num(values), firsts), np.nan)

    stopped = total(24 * np.maximum(stops - np.maximum(starts, before), 0)).round(6)
    worked = total(hours)
    if log.hours_overlap:
        worked = np.minimum(worked, np.fmax(stopped, np.fmax.reduceat(hours, firsts)))
    fields = (
        starts[firsts],
        np.maximum.reduceat(np.fmax(starts, log.days["end"][rows]), firsts),
        np.logical_or.reduceat(log.outcomes[rows] == Outcome.FAILURE, firsts),
        worked,
        total(log.costs[rows]),
        np.where(np.isnan(stopped), worked, stopped),
        np.diff(firsts, append=len(rows)),
    )
    return [_Job(*each) for each in zip(*(field.tolist() for field in fields), strict=True)]


def _drop_short_stops(parts: list[_Part], min_hours: float, source: str) -> str:
    """Take them out of the parts' jobs, and say how many they were."""
    lengths = np.array([job.stop_hours for part in parts for job in part.jobs if job.failed])
    key, unknown = f"{setting('records', 'min_hours')}={min_hours:g}", np.isnan(lengths).sum()
    if unknown == len(lengths) > 0:
        raise InputError(
            f"{source} does not say how long a stop lasts, which {key} needs. Set end_column or hours_column."
        )
    for part in parts:
        part.jobs[:] = [job for job in part.jobs if not (job.failed and job.stop_hours < min_hours)]
    stay = f" Those of unknown length count ({unknown:,})." if unknown else ""
    short = (lengths < min_hours).sum()
    return f"{source}: {short:,} of {len(lengths):,} stops are shorter than {key}, and do not count.{stay}"


def _lives(parts: list[_Part]) -> Lives:
    """Those whose beginning is known, and that were watched for some time."""
    lives = [
        (end - born, failed, max(part.span.watched - born, 0))
        for part in parts
        for born, (end, failed) in zip(
            part.births, [*((job.start, job.failed) for job in part.jobs), (part.span.until, False)], strict=True
        )
        if end > born and end > part.span.watched
    ]
    time, failed, entry = np.array(lives, float).reshape(-1, 3).T
    return Lives(time, failed == 1, entry)


def _upkeep(parts: list[_Part], last_day: float) -> Upkeep:
    def mean(values: Iterable[float]) -> float | None:
        known = [each for each in values if not math.isnan(each)]
        return fmean(known) if known else None

    jobs = [job for part in parts for job in part.jobs if job.start >= part.span.watched]
    corrective, preventive = ([job for job in jobs if job.failed == failed] for failed in (True, False))
    return Upkeep(
        corrective_jobs=len(corrective),
        preventive_jobs=len(preventive),
        turbine_years=sum(max(part.span.until - part.span.watched, 0) for part in parts) / DAYS_PER_YEAR,
        corrective_hours=mean(job.hours for job in corrective),
        preventive_hours=mean(job.hours for job in preventive),
        corrective_cost=mean(job.cost for job in corrective),
        preventive_cost=mean(job.cost for job in preventive),
        ages_years={
            part.turbine: max(last_day - part.births[-1], 0) / DAYS_PER_YEAR
            for part in parts
            if part.span.until >= last_day and not math.isnan(part.births[-1])
        },
    )
