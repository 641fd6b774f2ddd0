"""When a vessel is on hire and when it may not work, as the farm file's counts, campaigns and closed seasons."""

import datetime
from itertools import pairwise
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_LENGTHS, MONTHS
from moo_owf.importers.summary import Fate, Summary
from moo_owf.importers.wombat.project import Project, not_modelled
from moo_owf.importers.wombat.schema import Equipment, Seasonal, day_in_year
from moo_owf.importers.wombat.weather import Horizon

_DATES = [f"{day + 1} {month}" for month, days in zip(MONTHS, MONTH_LENGTHS, strict=True) for day in range(days)]
Span = tuple[int, int]  # the first and the last day, from 0 on 1 January


def closed_span(summary: Summary, vessel: Equipment, *others: Seasonal) -> Span | None:
    """WOMBAT joins the periods of a vessel, its port and the config from the earliest start to the latest end."""
    periods = [(each.non_operational_start, each.non_operational_end) for each in (vessel, *others)]
    given = {(first, last) for first, last in periods if first and last}
    if not given:
        return None
    spans = {(_day(first), _day(last)) for first, last in given}
    if any(first < last and _day(first) > _day(last) for first, last in given):
        remark = "WOMBAT drops a closed season whose non_operational_end is written with the next year"
        summary.add(Fate.DEFECT, remark, vessel.name)
    if len(spans) > 1:
        remark = "As in WOMBAT, a vessel's several closed seasons became one, from the earliest start to the latest end"
        summary.add(Fate.DOUBTFUL, remark, vessel.name)
    return min(first for first, _ in spans), max(last for _, last in spans)


def _day(date: datetime.date) -> int:
    return day_in_year(date.month, date.day)


def refuse_reduced_speed(project: Project, vessel: Equipment, *others: Seasonal) -> None:
    """WOMBAT takes the dates and the speed from any of a vessel, its port and the config, and the lowest speed."""
    owners = (vessel, *others)
    speed = min((each.reduced_speed for each in owners if each.reduced_speed), default=vessel.speed)
    if speed < vessel.speed and any(each.reduced_speed_start or each.reduced_speed_end for each in owners):
        remedy = f"It would slow {vessel.name!r} from reduced_speed_start to reduced_speed_end. Remove it, or lower "
        raise not_modelled(project.path, "reduced_speed", remedy + "that vessel's speed for the whole year.")
    for each in owners:
        project.list_idle(each.stated("reduced_speed", "reduced_speed_start", "reduced_speed_end"))


def season(span: Span) -> dict[str, Any]:
    """A span in the words of a farm file."""
    return {"first_day": _DATES[span[0]], "last_day": _DATES[span[1]]}


def days_on_hire(vessel: Equipment, closed: Span | None, horizon: Horizon, summary: Summary) -> np.ndarray:
    """Whether a scheduled vessel is there, by calendar year and day. It is not paid in its closed season."""
    assert vessel.start_month and vessel.start_day and vessel.start_year
    assert vessel.end_month and vessel.end_day and vessel.end_year
    first, last = day_in_year(vessel.start_month, vessel.start_day), day_in_year(vessel.end_month, vessel.end_day)
    if (vessel.end_year, last) < (vessel.start_year, first) or (last < first and not vessel.onsite):
        raise InputError(f"the vessel {vessel.name!r} ends before it starts; check its end_year, end_month and end_day")
    years, days = np.array(horizon.calendar_years)[:, None], np.arange(DAYS_PER_YEAR)
    if vessel.onsite:
        since = (years - vessel.start_year) * DAYS_PER_YEAR + days
        hired = (since >= first) & (since <= (vessel.end_year - vessel.start_year) * DAYS_PER_YEAR + last)
        starts_before, ends_after = vessel.start_year < horizon.first.year, vessel.end_year > horizon.last.year
        if (starts_before and first > _day(horizon.first)) or (ends_after and last < _day(horizon.last)):
            remark = (
                "WOMBAT cuts an onsite vessel's start_year and end_year to the scenario's but keeps their days, so it "
                "hires for a shorter time than stated"
            )
            summary.add(Fate.DEFECT, remark, vessel.name)
    else:
        hired = (years >= vessel.start_year) & (years <= vessel.end_year) & (days >= first) & (days <= last)
    if closed:
        hired &= (days - closed[0]) % DAYS_PER_YEAR > (closed[1] - closed[0]) % DAYS_PER_YEAR
    return hired


def planned_keys(counts: np.ndarray) -> dict[str, Any]:
    """The `count` and `campaigns` that give so many vessels on each day, [calendar year, day]."""
    kept = int(counts.min())
    years_by_campaign: dict[tuple[int, int, int], list[int]] = {}
    for year, row in enumerate(counts - kept, 1):
        changes = np.flatnonzero(np.diff(row, prepend=0, append=0)).tolist()
        for first, end in pairwise(changes):
            if row[first]:
                years_by_campaign.setdefault((first, end - 1, int(row[first])), []).append(year)
    campaigns = [
        {**season((first, last)), "count": count, "years": years if len(years) < len(counts) else None}
        for (first, last, count), years in years_by_campaign.items()
    ]
    return {"count": kept or None, "campaigns": campaigns or None}
