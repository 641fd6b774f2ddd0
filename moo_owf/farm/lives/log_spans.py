"""Which turbines a logbook covers, when each was new, and for what time its jobs were recorded."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.columns import Columns
from moo_owf.farm.lives.days import date_of, day_of
from moo_owf.farm.lives.exports import Export, Period
from moo_owf.farm.lives.log_rows import EVERY_COMPONENT, Log
from moo_owf.farm.lives.outcomes import Outcome
from moo_owf.farm.lives.rules import plain
from moo_owf.farm.sources import setting
from moo_owf.files.reading import quoted


class Span(NamedTuple):
    """Days since 1970 for one turbine's component."""

    new: float  # NaN if it is not known
    watched: float
    until: float
    since: float = -math.inf  # earlier rows tell nothing of it


class Coverage(NamedTuple):
    """The turbines, first those of the rows, and their spans. A gap in a turbine's files gives it several."""

    turbines: list[str]
    spans: list[tuple[int, Span]]
    last_day: float


def coverage(
    export: Export, columns: Columns, log: Log, fleet: Sequence[Sequence[str]], warnings: list[str]
) -> Coverage:
    """`fleet` has the farm's turbines by their names, then by any others. What was assumed is added to `warnings`."""
    if np.isnan(log.days["date"]).all():
        raise InputError(f"{columns.table.source} has no dates in {columns.table.names[columns.taken['date'] or 0]!r}")
    in_rows = set(map(plain, log.turbines))
    seen = log.turbines + [
        each for each in export.turbines if plain(each) not in in_rows and _is_admitted(export, columns, each)
    ]
    turbines = _with_silent_turbines(seen, fleet, export, columns, warnings)
    periods = [export.periods[plain(each)] for each in seen] if export.periods else []
    overall = _span_of_files(periods, columns, warnings) if any(periods) else _span_of_rows(log, columns, warnings)
    if overall.watched >= overall.until:
        raise InputError(
            f"{columns.table.source}: the records begin on {date_of(overall.watched)} and end on "
            f"{date_of(overall.until)}, so they cover no time"
        )
    spans = _turbine_spans(log, overall, len(turbines))
    if not any(periods):
        return Coverage(turbines, list(enumerate(spans)), overall.until)
    periods += [[(overall.watched, overall.until)]] * (len(turbines) - len(seen))
    if gaps := [f"{turbines[at]} from {date_of(own[0][1])}" for at, own in enumerate(periods) if len(own) > 1]:
        warnings.append(
            f"{columns.table.source} lacks files for {quoted(gaps)}. That time does not count, and after it a part "
            "counts from its first job on."
        )
    stretches = [(turbine, each) for turbine, span in enumerate(spans) for each in _within(span, periods[turbine])]
    return Coverage(turbines, stretches, overall.until)


def stated_span(log: Log, rows: list[int], default: Span) -> Span:
    """`default`, with what `rows` state in its place."""

    def earliest(days: Iterable[float], otherwise: float) -> float:
        return min((day for day in days if not math.isnan(day)), default=otherwise)

    days, outcomes = {role: each[rows] for role, each in log.days.items()}, log.outcomes[rows]
    new, ended = (days["date"][outcomes == kind].tolist() for kind in (Outcome.NEW, Outcome.END))
    return default._replace(
        new=earliest([*days["installation"].tolist(), *new], default.new),
        watched=float(np.fmax(earliest(days["watched"].tolist(), math.nan), default.watched)),
        until=earliest([*ended, default.until], default.until),
    )


def _is_admitted(export: Export, columns: Columns, turbine: str) -> bool:
    return export.row_filter.admits(columns.table, columns.taken["turbine"], turbine)


def _with_silent_turbines(
    seen: list[str], fleet: Sequence[Sequence[str]], export: Export, columns: Columns, warnings: list[str]
) -> list[str]:
    """The turbines of the rows, then those that had no job. Without those survivors, lives are too short."""
    name, count, key = columns.table.source, columns.source.turbines, setting("records", "turbines")
    if export.turbines and count is None:  # where each turbine has its files, one without any was not watched
        count = len(seen)
    for naming in fleet:
        pairs = zip(naming, fleet[0], strict=True)
        farms = {plain(each): own for each, own in pairs if _is_admitted(export, columns, each)}
        if all(plain(each) in farms for each in seen) and (count in (None, len(farms)) or count == len(seen)):
            return [*(farms.pop(plain(each)) for each in seen), *farms.values()][:count]
    if count is None:
        other = " They are not named like the farm's." if any(fleet) else ""
        kept = " in the rows that count" if export.row_filter.rules else ""
        warnings.append(f"{name} names {len(seen):,} turbines{kept}.{other} If others had no job, set {key}.")
    elif count < len(seen):
        raise InputError(f"{name} names {len(seen):,} turbines, more than {key}={count}")
    return seen + [f"without jobs {number + 1}" for number in range((count or 0) - len(seen))]


def _span_of_files(periods: list[list[Period]], columns: Columns, warnings: list[str]) -> Span:
    """The files state the time that they cover, and the keys can only shorten it."""
    source = columns.source
    new, watched, until = map(day_of, (source.commissioned, source.observed_from, source.observed_until))
    begin, end = min(own[0][0] for own in periods if own), max(own[-1][1] for own in periods if own)
    span = Span(new, float(np.fmax(watched, begin)), float(np.fmin(until, end)))
    age = (
        f"The turbines are taken to be new when their files begin; {setting('records', 'commissioned')} sets that day."
        if math.isnan(new)
        else "A part with no job before is taken to be the turbine's first."
    )
    warnings.append(f"{columns.table.source} counts from {date_of(span.watched)} to {date_of(span.until)}. {age}")
    return span


def _within(span: Span, periods: list[Period]) -> Iterable[Span]:
    """What happened in a gap is not known, nor then the age of a part after it."""
    periods = [(float(np.fmax(begin, span.new)), end) for begin, end in periods if not end <= span.new]
    for index, (begin, end) in enumerate(periods):
        new = math.nan if index else begin if math.isnan(span.new) else span.new
        if begin < span.until:
            yield Span(new, max(begin, span.watched), min(end, span.until), begin)


def _span_of_rows(log: Log, columns: Columns, warnings: list[str]) -> Span:
    """What holds for a turbine of which the rows say nothing. A late end is no sign that new jobs were recorded."""
    name, source, dates = columns.table.source, columns.source, log.days["date"]
    new, watched, until = map(day_of, (source.commissioned, source.observed_from, source.observed_until))
    stated = np.r_[log.days["installation"], dates[log.outcomes == Outcome.NEW]]
    if np.isnan(until):
        until = float(np.nanmax(dates))
        warnings.append(
            f"{name}: the records are taken to end when their latest row begins, on {date_of(until)}; "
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
    return Span(new, watched, until)


def _turbine_spans(log: Log, overall: Span, count: int) -> list[Span]:
    """A turbine is as old as its oldest part. Rows without a component hold for all of them."""
    rows: dict[int, list[int]] = defaultdict(list)
    for (turbine, _), own in log.rows.items():
        rows[turbine] += own
    spans = []
    for turbine in range(len(log.turbines)):
        until = stated_span(log, log.rows.get((turbine, EVERY_COMPONENT), []), overall).until
        spans.append(stated_span(log, rows[turbine], overall)._replace(until=until))
    known = [span.new for span in spans if not math.isnan(span.new)]
    # Turbines without a row were built with the others.
    silent = overall._replace(new=float(np.median(known))) if known and math.isnan(overall.new) else overall
    spans += [silent] * (count - len(spans))
    first_row = float(np.nanmin(log.days["date"]))
    return [each._replace(watched=first_row) if np.isnan(each[:2]).all() else each for each in spans]
