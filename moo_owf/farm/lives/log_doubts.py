"""Signs that a logbook is not what it is taken for: alarms in place of repairs, and dates far from all others."""

import re

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.days import date_of
from moo_owf.farm.lives.exports import Export
from moo_owf.farm.sources import setting

# For one turbine in a year. Fleets report about ten repairs, with the minor ones.
_MANY_FAILURES, _TOO_MANY_FAILURES = 30, 365
_FEWEST_TO_JUDGE = 20
_SHORTEST_REPAIR_HOURS = 0.5
_LONG_JOB_DAYS = 90
_UNLIKELY = 1e-4
_ALARM_COLUMN = re.compile(r"alarm|(status|error|event|fault).?(code|text|msg)|message|time.?(on|off|reset)\b", re.I)


def alarm_warnings(export: Export, failures: int, turbine_years: float, hours: np.ndarray) -> list[str]:
    """Say so if the failures look like alarms or stops. Too many to be repairs are refused, unless `form` is set."""
    table, source = export.table, export.source
    rate = failures / turbine_years if failures >= _FEWEST_TO_JUDGE and turbine_years else 0
    hours = hours[~np.isnan(hours)]
    named = [name for name in table.names if _ALARM_COLUMN.search(name)]
    if rate > _MANY_FAILURES:
        sign = f"it has {rate:,.0f} failures for each turbine and year, where about ten repairs are usual"
    elif len(hours) and np.median(hours) < _SHORTEST_REPAIR_HOURS:
        sign = f"half of its failures are over within {60 * np.median(hours):.0f} minutes"
    elif source.min_hours is None and (export.is_status_log or named):
        sign = "it is a status export" if export.is_status_log else f"it has the column {named[0]!r}"
    else:
        return []
    doubt = (
        f"{table.source} looks like a log of alarms or stops, not of repairs: {sign}. A stop that a reset clears "
        f"renews no part. Choose the repairs with {setting('records', 'min_hours')}, keep, drop or components"
    )
    if rate > _TOO_MANY_FAILURES and source.form is None:
        raise InputError(f"{doubt}, or set {setting('records', 'form')} to logbook to fit the rows as they are.")
    return [f"{doubt}."]


def stray_date_warnings(export: Export, starts: np.ndarray, ends: np.ndarray) -> list[str]:
    """Name a row that lasts for months, and a first or last row that alone stretches the records."""
    table, source, warnings = export.table, export.source, []
    if (is_long := ends - starts > _LONG_JOB_DAYS).any():
        row = int(np.nanargmax(ends - starts))
        warnings.append(
            f"{table.location(row)} lasts until {date_of(ends[row])}, and all that befalls its part till then is one "
            f"job. Check the rows that last over {_LONG_JOB_DAYS} days ({is_long.sum():,})."
        )
    days = np.unique(np.floor(starts[~np.isnan(starts)]))
    if len(days) < 3 or export.periods:
        return warnings
    for key, day, neighbour in (("observed_from", days[0], days[1]), ("observed_until", days[-1], days[-2])):
        share = abs(day - neighbour) / (days[-1] - days[0])
        # The chance of such a gap, were the days spread at random.
        if getattr(source, key) is None and share > 0.1 and (1 - share) ** (len(days) - 2) < _UNLIKELY:
            warnings.append(
                f"{table.location(int(np.argmax(np.floor(starts) == day)))}: no row begins between {date_of(day)} and "
                f"{date_of(neighbour)}, which counts as time without failures. If that date is wrong, correct it or "
                f"set {setting('records', key)}."
            )
    return warnings
