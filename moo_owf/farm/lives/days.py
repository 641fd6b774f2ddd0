"""The dates of failure records as days since 1970, without the placeholders that databases write for "still open"."""

import datetime
from collections.abc import Mapping

import numpy as np

from moo_owf.farm.sources import RecordsSource, setting
from moo_owf.files.dates import DAY, midnight, read_times
from moo_owf.files.tables import Table

_FIRST_PLACEHOLDER = datetime.date(2099, 1, 1)
_LAST_PLACEHOLDER = datetime.date(1901, 1, 1)


def read_days(
    table: Table, columns: Mapping[str, int | None], source: RecordsSource, warnings: list[str]
) -> dict[str, np.ndarray]:
    """For each role its days, NaN where it has no column, no date or a placeholder. All share one date order."""
    indices = {role: column for role, column in columns.items() if column is not None}
    times = read_times(table, list(indices.values()), source.date_order, setting("records", "date_order"))
    days = {role: np.full(len(table), np.nan) for role in columns}
    for (role, column), seconds in zip(indices.items(), times.seconds, strict=True):
        unset = (
            (seconds / DAY >= day_of(_FIRST_PLACEHOLDER)) | (seconds / DAY < day_of(_LAST_PLACEHOLDER)) | (seconds == 0)
        )
        unset &= (seconds != 0) | (role != "installation")
        if unset.any():
            warnings.append(
                f"{table.source}: dates such as {table.cell(int(np.argmax(unset)), column)!r} in "
                f"{table.names[column]!r} are placeholders, and count as empty ({unset.sum():,})."
            )
        days[role] = np.where(unset, np.nan, seconds / DAY)
        if source.observed_until is None:
            reason = (
                f"lies in the future. Empty it if it is a placeholder, or set {setting('records', 'observed_until')}"
            )
            table.refuse(days[role] > day_of(datetime.date.today()) + 2, column, reason)
    return days


def day_of(date: datetime.date | None) -> float:
    """Days since 1970; NaN for None."""
    return midnight(max(date.year, 1600), date.month, date.day) / DAY if date else np.nan


def date_of(day: float) -> str:
    """The date in ISO 8601."""
    return str(np.datetime64(int(np.floor(day)), "D"))
