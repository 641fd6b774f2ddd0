"""Records in which a row is a job on a turbine's component. They give lives, rates, hours and today's ages.

Each corrective or preventive job is taken to leave a part as new. So a part's life runs from the end of one job, or
from commissioning, to the start of the next: a failure if that job is corrective, a survivor if it is preventive or
if the records end first. A life that began before the records did enters at the age that it had then.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.lives.columns import Columns
from moo_owf.farm.lives.content import Lives, Records, Upkeep
from moo_owf.farm.lives.days import date_of, day_of
from moo_owf.farm.lives.log_rows import EVERY_COMPONENT, Log, is_work, read_log
from moo_owf.farm.lives.outcomes import Outcome
from moo_owf.farm.sources import setting

MAX_PARTS = 1_000_000  # turbines times components


@dataclass
class _Job:
    start: float  # in days since 1970
    end: float
    failed: bool
    hours: float  # NaN where unknown, as is the cost
    cost: float
    rows: int = 1


class _Span(NamedTuple):
    """Days since 1970 for one turbine's component."""

    new: float  # NaN if it is not known
    watched: float
    until: float


class _Part(NamedTuple):
    """One component of one turbine."""

    span: _Span
    jobs: list[_Job]

    @property
    def births(self) -> list[float]:
        return [self.span.new, *(job.end for job in self.jobs)]


def read_logbook(columns: Columns, fleet: Sequence[str], warnings: list[str]) -> Records:
    """Turn jobs into lives.

    Parameters
    ----------
    columns
        The table and its keys.
    fleet
        The farm's turbines, if they are known. Those without a row have had no job.
    warnings
        What was assumed is added to these.

    Returns
    -------
    The lives in days, and each component's upkeep.
    """
    table = columns.table
    log, meanings = read_log(columns, warnings)
    turbines = _with_silent_turbines(log.turbines, fleet, columns, warnings)
    if len(turbines) * len(log.components) > MAX_PARTS:
        raise InputError(f"{table.source} has more turbines times components than the limit of {MAX_PARTS:,}")
    overall = _overall_span(log, columns, warnings)
    spans = _turbine_spans(log, overall, len(turbines))
    worked_on = {component for (_, component), rows in log.rows.items() if any(map(is_work, log.outcomes[rows]))}
    if not worked_on:
        raise InputError(
            f"{table.source} has no corrective or preventive job; see {setting('records', 'failure_words')}"
        )
    parts = {
        name: [_part(log, log.rows.get((turbine, component), []), span, columns) for turbine, span in enumerate(spans)]
        for component, name in enumerate(log.components)
        if component in worked_on
    }
    every_part = [part for each in parts.values() for part in each]
    if merged := sum(job.rows - 1 for part in every_part for job in part.jobs):
        warnings.append(
            f"{table.source}: rows that start before the last job on their part ended are part of it ({merged:,})."
        )
    if any(math.isnan(part.span.new) for part in every_part):
        warnings.append(
            f"{table.source} does not say when its turbines were new, so a part counts only from its first job on. "
            f"{setting('records', 'commissioned')} adds the first lives."
        )
    warnings += columns.unused_warnings("event_column, installation_column, end_column, hours_column or cost_column")
    lives = {name: _lives(each) for name, each in parts.items()}
    upkeep = {name: _upkeep(each, turbines, overall.until) for name, each in parts.items()}
    return Records(
        table.source,
        "days",
        lives,
        tuple(warnings),
        columns.reading(),
        meanings,
        upkeep,
        date_of(overall.until),
        tuple(turbines),
    )


def _with_silent_turbines(seen: list[str], fleet: Sequence[str], columns: Columns, warnings: list[str]) -> list[str]:
    """The turbines of the rows, then those that had no job. Without those survivors, lives are too short."""
    name, count, key = columns.table.source, columns.source.turbines, setting("records", "turbines")
    spellings = {each.casefold(): each for each in fleet}
    if all(each.casefold() in spellings for each in seen) and count in (None, len(fleet)):
        own = [spellings.pop(each.casefold()) for each in seen]
        return own + list(spellings.values())
    if count is None:
        other = " They are not named like the farm's." if fleet else ""
        warnings.append(f"{name} names {len(seen):,} turbines.{other} If others had no job, set {key}.")
    elif count < len(seen):
        raise InputError(f"{name} names {len(seen):,} turbines, more than {key}={count}")
    return seen + [f"without jobs {number + 1}" for number in range((count or 0) - len(seen))]


def _overall_span(log: Log, columns: Columns, warnings: list[str]) -> _Span:
    """What holds for a turbine of which the rows say nothing."""
    name, source, dates = columns.table.source, columns.source, log.days["date"]
    if np.isnan(dates).all():
        raise InputError(f"{name} has no dates in {columns.table.names[columns.taken['date'] or 0]!r}")
    new, watched, until = map(day_of, (source.commissioned, source.observed_from, source.observed_until))
    stated = np.r_[log.days["installation"], dates[log.outcomes == Outcome.NEW]]
    if np.isnan(until):
        until = float(np.nanmax([dates, log.days["end"]]))
        warnings.append(
            f"{name}: the records are taken to end at their latest date, {date_of(until)}; "
            f"{setting('records', 'observed_until')} sets that day."
        )
    if np.isnan(new) and np.isnan(stated).all() and watched <= np.nanmin(dates):
        new = watched
        warnings.append(
            f"{name}: the turbines are taken to be new when the records begin, on {date_of(new)}; "
            f"{setting('records', 'commissioned')} sets an earlier day."
        )
    elif new < watched or (stated < watched).any():
        warnings.append(f"{name}: a part with no job before {date_of(watched)} is taken to be the turbine's first.")
    if np.isnan(watched) and np.isnan(log.days["watched"]).all():
        is_known = not (np.isnan(new) and np.isnan(stated).all())
        watched = np.nan if is_known else float(np.nanmin(dates))
        warnings.append(
            f"{name}: the records are taken to begin at {'commissioning' if is_known else date_of(watched)}; "
            f"{setting('records', 'observed_from')} sets that day."
        )
    if watched >= until:
        raise InputError(
            f"{name}: the records begin on {date_of(watched)} and end on {date_of(until)}, so they cover no time"
        )
    return _Span(new, watched, until)


def _turbine_spans(log: Log, overall: _Span, count: int) -> list[_Span]:
    """A turbine is as old as its oldest part. Rows without a component hold for all of them."""
    rows: dict[int, list[int]] = defaultdict(list)
    for (turbine, _), own in log.rows.items():
        rows[turbine] += own
    spans = []
    for turbine in range(len(log.turbines)):
        until = _stated_span(log, log.rows.get((turbine, EVERY_COMPONENT), []), overall).until
        spans.append(_stated_span(log, rows[turbine], overall)._replace(until=until))
    known = [span.new for span in spans if not math.isnan(span.new)]
    # Turbines without a row were built with the others.
    silent = overall._replace(new=float(np.median(known))) if known and math.isnan(overall.new) else overall
    spans += [silent] * (count - len(spans))
    first_row = float(np.nanmin(log.days["date"]))
    return [each._replace(watched=first_row) if np.isnan(each[:2]).all() else each for each in spans]


def _stated_span(log: Log, rows: list[int], default: _Span) -> _Span:
    """`default`, with what `rows` state in its place."""

    def earliest(days: Iterable[float], otherwise: float) -> float:
        return min((float(day) for day in days if not math.isnan(day)), default=otherwise)

    new, ended = (
        [log.days["date"][row] for row in rows if log.outcomes[row] == kind] for kind in (Outcome.NEW, Outcome.END)
    )
    return _Span(
        earliest([*log.days["installation"][rows], *new], default.new),
        float(np.fmax(earliest(log.days["watched"][rows], math.nan), default.watched)),
        earliest([*ended, default.until], default.until),
    )


def _part(log: Log, rows: list[int], turbine: _Span, columns: Columns) -> _Part:
    span, dates = _stated_span(log, rows, turbine) if rows else turbine, log.days["date"]
    work = [row for row in rows if is_work(log.outcomes[row]) and math.floor(dates[row]) <= span.until]
    if work and dates[work[0]] < span.new:
        raise columns.table.error(work[0], columns.taken["date"] or 0, f"is before commissioning, {date_of(span.new)}")
    return _Part(
        span._replace(watched=float(np.fmax(span.watched, span.new))), _merged(log, work, columns.source.merge_days)
    )


def _merged(log: Log, rows: list[int], merge_days: float) -> list[_Job]:
    """Several orders for one failure are one job, with their hours and costs added up."""
    jobs: list[_Job] = []
    for row in rows:
        start = float(log.days["date"][row])
        end = float(np.fmax(start, log.days["end"][row]))
        job = _Job(start, end, log.outcomes[row] == Outcome.FAILURE, float(log.hours[row]), float(log.costs[row]))
        if jobs and start <= jobs[-1].end + merge_days:
            last = jobs[-1]
            last.end, last.failed = max(last.end, end), last.failed or job.failed
            last.rows += 1
            last.hours, last.cost = _total(last.hours, job.hours), _total(last.cost, job.cost)
        else:
            jobs.append(job)
    return jobs


def _total(first: float, second: float) -> float:
    return second if np.isnan(first) else first if np.isnan(second) else first + second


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


def _upkeep(parts: list[_Part], turbines: list[str], last_day: float) -> Upkeep:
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
            turbine: max(last_day - part.births[-1], 0) / DAYS_PER_YEAR
            for turbine, part in zip(turbines, parts, strict=True)
            if part.span.until >= last_day and not math.isnan(part.births[-1])
        },
    )
