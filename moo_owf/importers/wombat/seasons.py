"""When a vessel is on hire and when it may not work, as the farm file's counts, campaigns and closed seasons."""

from itertools import pairwise
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_LENGTHS, MONTHS
from moo_owf.importers.wombat.schema import Equipment, Seasonal, day_in_year
from moo_owf.importers.wombat.weather import Horizon

_DATES = [f"{day + 1} {month}" for month, days in zip(MONTHS, MONTH_LENGTHS, strict=True) for day in range(days)]
Span = tuple[int, int]  # the first and the last day, from 0 on 1 January


def closed_span(*owners: Seasonal) -> Span | None:
    """WOMBAT joins the periods of a config and a vessel from the earliest start to the latest end."""
    spans = [(each.non_operational_start, each.non_operational_end) for each in owners]
    given = [(first, last) for first, last in spans if first is not None and last is not None]
    return (min(first for first, _ in given), max(last for _, last in given)) if given else None


def season(span: Span) -> dict[str, Any]:
    """A span in the words of a farm file."""
    return {"first_day": _DATES[span[0]], "last_day": _DATES[span[1]]}


def days_on_hire(vessel: Equipment, closed: Span | None, horizon: Horizon) -> np.ndarray:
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
