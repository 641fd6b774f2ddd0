"""Defects that only the whole series shows: repeated times, a clock that is slightly off, a sensor that has died."""

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.weather.content import Request, WeatherFile
from moo_owf.farm.weather.measure import Measured
from moo_owf.files.dates import DAY
from moo_owf.files.reading import quoted

MAX_YEARS = 600
_MOST_REPEATED = 0.01
_LONGEST_CALM = 3 * DAY
_FEWEST_STUCK = 12  # readings
_LIVELY = 0.2  # the share of its other steps at which a working sensor changes


def usual_step(seconds: np.ndarray) -> float:
    """The median time between rising `seconds`; an hour if there is just one time."""
    steps = np.diff(seconds)
    return float(np.quantile(steps[steps > 0], 0.5, method="lower")) if steps.any() else 3600.0


def on_the_clock(seconds: np.ndarray) -> np.ndarray:
    """Rising times, moved to the full or half hour, or to full ten or fifteen minutes, that they were meant for.

    Days in single precision are up to three minutes off, and a time just before the hour would join the hour before.
    """
    step = usual_step(seconds)
    tick = 1800 if step > 1300 else 900 if step > 800 else 600
    offsets = (seconds + tick / 2) % tick - tick / 2
    near = np.abs(offsets) <= 180
    return (
        np.where(near, seconds - offsets, seconds)
        if step > 450 and near.mean() > 0.9 and offsets.min() < 0
        else seconds
    )


def rows_in_order(file: WeatherFile, columns: list[np.ndarray], request: Request, warnings: list[str]) -> np.ndarray:
    """Oldest first, and without rows that only repeat another, or that are empty beside another of their time."""
    if np.ptp(file.seconds) > MAX_YEARS * DAYS_PER_YEAR * DAY:
        last = file.location(int(np.argmax(file.seconds)))
        raise InputError(f"{last}: with this date the series passes the limit of {MAX_YEARS} years")
    rows = np.argsort(file.seconds, kind="stable")
    if np.diff(file.seconds[rows]).all():
        return rows
    # ERA5 has a row for its final and one for its preliminary values, and one of the two is empty.
    empty = np.isnan(columns).all(axis=0)
    rows = rows[~(empty & np.isin(file.seconds, file.seconds[~empty]))[rows]]
    again = np.r_[False, np.diff(file.seconds[rows]) == 0]
    copies = again.copy()
    for values in columns:
        copies[1:] &= np.diff(np.nan_to_num(values[rows], nan=-1)) == 0
    if (clashes := again & ~copies).any():
        found = f"{file.location(rows[np.argmax(clashes)])}: its time stands twice with different values"
        if clashes.sum() > max(1, _MOST_REPEATED * len(rows)):
            cause, station = "the file has several sites, or the time lacks a part", request.source.station
            if station and "station" not in file.details:
                cause = f"no column holds the station {station!r}"
            raise InputError(
                f"{found}, as in {clashes.sum():,} rows: {cause}. Its columns are {quoted(file.names)}. "
                + request.remedy("station", "time_column")
            )
        warnings.append(f"{found}, as when clocks go back. Such rows are all kept ({clashes.sum():,}).")
    if copies.any():
        found = f"{file.location(rows[np.argmax(copies)])} repeats an earlier row"
        warnings.append(f"{found}. Such rows are left out ({copies.sum():,} in all).")
    return rows[~copies]


def without_dead_spells(
    measured: Measured, seconds: np.ndarray, name: str, request: Request, warnings: list[str]
) -> Measured:
    """Days of exact zeros count as missing, and days of any other one value get a warning.

    A made-up series that is steady throughout is left alone.
    """
    rows = np.flatnonzero(~np.isnan(measured.values))
    values = measured.values[rows]
    starts = np.flatnonzero(np.r_[True, np.diff(values) != 0])
    lengths = np.diff(starts, append=len(values))
    stuck = (lengths >= _FEWEST_STUCK) & (lengths * min(usual_step(seconds), DAY) >= _LONGEST_CALM)
    if not stuck.any() or request.source.stuck_readings == "keep":
        return measured
    column, key = f"{name}: column {measured.columns[0]!r}", request.key("stuck_readings")
    if (~stuck).sum() <= _LIVELY * lengths[~stuck].sum():
        warnings += [] if values.any() else [f"{column} is 0 throughout, and is read as a calm."]
        return measured
    dead = stuck & (values[starts] == 0)
    for spells, outcome in (
        (dead, f"They count as missing; set {key} to keep if they are real."),
        (stuck & ~dead, "They are kept; empty those cells if a sensor was stuck."),
    ):
        if spells.any():
            first = starts[np.argmax(spells)]
            warnings.append(
                f"{column} has {lengths[spells].sum():,} equal readings for days on end, the first of them "
                f"{values[first]:g} from {np.datetime64(int(seconds[rows[first]]), 's')}. {outcome}"
            )
    cleaned = measured.values.copy()
    cleaned[rows[np.repeat(dead, lengths)]] = np.nan
    return measured._replace(values=cleaned)
