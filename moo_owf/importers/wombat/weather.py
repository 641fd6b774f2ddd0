"""The scenario's years of weather, hour by hour, and the power curve in the steps that WOMBAT makes of it."""

import datetime
import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.core.wording import counted
from moo_owf.files.dates import read_times
from moo_owf.files.tables import Table, read_table
from moo_owf.files.unit_names import LENGTHS, POWERS, SPEEDS, split_unit, words_of
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.project import Project
from moo_owf.importers.wombat.schema import Curve, day_in_year

NOMINAL_HEIGHT_M = 100  # of both hub and wind, so that the wind is not scaled
_COLUMNS = ("datetime", "windspeed", "waveheight")
_DERIVED_COLUMNS = ("index", "hour", "")  # WOMBAT adds them to its Parquet files
_HOUR = 3600
_MOST_YEARS = 100
_SHORT_GAP_HOURS = 6
_HIGHEST_SPEED = 100
_RISER_MS = 0.001  # the wind over which a step rises, since a curve has one power for each speed


class Horizon(NamedTuple):
    """The first and the last day that WOMBAT simulates."""

    first: datetime.date
    last: datetime.date

    @property
    def calendar_years(self) -> range:
        return range(self.first.year, self.last.year + 1)

    def day_of(self, date: datetime.date) -> int:
        """The days to `date` from the start of the farm's plan, which is the first of a month. A year has 365."""
        within = day_in_year(date.month, date.day) - day_in_year(self.first.month, 1)
        return (date.year - self.first.year) * DAYS_PER_YEAR + within

    @property
    def years(self) -> float:
        return (self.day_of(self.last) - self.day_of(self.first) + 1) / DAYS_PER_YEAR


def add_weather(project: Project, draft: Draft) -> Horizon:
    """Write the hours from `start_year` to `end_year`, and return the span that they cover."""
    summary = draft.summary
    path = project.file("weather", project.config.weather)
    table = read_table(path, _COLUMNS)
    clock = table.column("datetime")
    seconds = _seconds(table, clock)
    order = np.argsort(seconds, kind="stable")
    seconds = seconds[order]
    table.refuse(np.isin(np.arange(len(table)), order[1:][np.diff(seconds) == 0]), clock, "stands twice")
    hours = _hours_simulated(project, seconds)
    columns = {name: table.find(name) for name in _COLUMNS[1:]}
    wind = _by_hour(seconds, _readings(table, table.column("windspeed"), "m/s")[order], hours)
    if columns["waveheight"] is None:
        wave = np.zeros(len(hours))
        summary.warn(f"{path.name} has no column waveheight. As in WOMBAT the waves are 0, so no wave limit binds.")
    else:
        wave = _by_hour(seconds, _readings(table, columns["waveheight"], "m")[order], hours)
    if empty := int((np.isnan(wind) | np.isnan(wave)).sum()):
        remark = f"WOMBAT reads empty weather cells as calm. The {counted(empty, 'hour')} that they touch stay gaps"
        summary.add(Fate.DEFECT, f"{remark}, which are filled from neighbouring hours or other years.")
    inside = (seconds[1:] > hours[0]) & (seconds[:-1] < hours[-1])
    if (gap := np.diff(seconds)[inside].max(initial=0) / _HOUR) > _SHORT_GAP_HOURS:
        summary.warn(
            f"{path.name} has no rows for up to {gap:,.0f} hours on end. As in WOMBAT they are interpolated, so "
            "they have neither storms nor calms."
        )
    if path.suffix == ".pqt" and (np.diff(seconds)[inside] != _HOUR).any():
        summary.add(
            Fate.DEFECT, f"WOMBAT takes each row of {path.name} for an hour, but they are not all an hour apart."
        )
    for column, name in enumerate(table.names):
        if column not in (clock, *columns.values()) and name not in _DERIVED_COLUMNS:
            summary.add(Fate.LEFT_OUT, "Columns of the weather, which WOMBAT does not use either", name)
    for warning in table.warnings:
        summary.warn(warning)
    times = hours.astype("datetime64[s]")
    horizon = Horizon(times[0].item().date(), times[-1].item().date())
    draft.set("start_year", horizon.first.year, "The scenario's span. All parts start new.")
    draft.set("start_month", horizon.first.month)
    draft.set("remaining_years", round(horizon.years, 4))
    source = {"file": draft.weather(times, wind, wave), "height_m": NOMINAL_HEIGHT_M, "stuck_readings": "keep"}
    draft.set("weather", source, "One wind serves for power and limits, so this height is nominal and the hub's.")
    summary.add(Fate.MAPPED, f"Hourly wind and waves from {horizon.first} to {horizon.last}.")
    summary.add(
        Fate.APPROXIMATED,
        "WOMBAT plays the weather once, from its first year. Here each lifetime starts a year further on and wraps "
        "round, and 29 February is dropped.",
    )
    return horizon


def _seconds(table: Table, clock: int) -> np.ndarray:
    if not len(table):
        raise InputError(f"{table.source} has no rows of weather")
    try:
        times = read_times(table, [clock], "mdy", "WOMBAT's format")
    except InputError:
        times = read_times(table, [clock], None, "the form 2010-01-31", series=True)
    table.refuse(np.isnan(times.seconds[0]), clock, "a date is needed here")
    return times.seconds[0]


def _require_unit(table: Table, column: int, unit: str) -> None:
    """A row of units under the header must agree with WOMBAT, which converts none."""
    stated = table.units[column]
    if stated and split_unit(words_of(stated), SPEEDS | LENGTHS | POWERS)[1] not in (unit, None):
        raise InputError(f"{table.source}: column {table.names[column]!r} is in {stated!r}, but WOMBAT's is in {unit}")


def _readings(table: Table, column: int, unit: str) -> np.ndarray:
    _require_unit(table, column, unit)
    values = table.numbers(column, below_1000=True)
    table.refuse((values < 0) | (values > _HIGHEST_SPEED), column, "is not a reading; leave a missing value empty")
    return values


def _hours_simulated(project: Project, seconds: np.ndarray) -> np.ndarray:
    """In seconds since 1970."""
    config, first, last = project.config, seconds[0], seconds[-1]
    span = " to ".join(str(np.datetime64(int(each), "s"))[:10] for each in (first, last))
    if config.start_year:
        first = max(first, np.datetime64(str(config.start_year), "s").astype(np.int64))
    if config.end_year:
        last = min(last, np.datetime64(str(config.end_year + 1), "s").astype(np.int64) - _HOUR)
    if not 0 < (last - first) // _HOUR <= _MOST_YEARS * 8766:
        raise InputError(
            f"{project.path}: the weather runs from {span}, and start_year={config.start_year} with end_year="
            f"{config.end_year} must choose some of it, up to {_MOST_YEARS} years"
        )
    return _HOUR * np.arange(math.ceil(first / _HOUR), int(last // _HOUR) + 1)


def _by_hour(seconds: np.ndarray, values: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Linear between rows. An hour next to an empty cell is NaN, unless it has a row of its own."""
    empty = np.isnan(values)
    return np.where(np.interp(hours, seconds, empty) > 0, np.nan, np.interp(hours, seconds, np.nan_to_num(values)))


def add_power_curve(project: Project, curve: Curve, draft: Draft) -> None:
    """Write WOMBAT's steps as the farm's curve, and the points that they were made from beside it."""
    table = read_table(project.file("turbines", curve.file), ("windspeed_ms", "power_kw"))
    columns = [table.column("windspeed_ms"), table.column("power_kw")]
    for column, unit in zip(columns, ("m/s", "kW"), strict=True):
        _require_unit(table, column, unit)
    speeds, powers = (table.numbers(column, required=True) for column in columns)
    table.refuse((speeds < 0) | (speeds > _HIGHEST_SPEED), columns[0], "must be a wind speed in m/s")
    if len(set(speeds[powers != 0])) < 2:
        raise InputError(f"{table.source}: a power curve needs two wind speeds or more with a power above zero")
    for column, name in enumerate(table.names):
        if name and column not in columns:
            draft.summary.add(Fate.LEFT_OUT, "Columns of the power curve, which WOMBAT does not use either", name)
    for warning in table.warnings:
        draft.summary.warn(warning)
    steps = stepped_curve(speeds[powers != 0], powers[powers != 0], curve.bin_width)
    for name, points in {"power_curve.csv": steps, "power_curve_points.csv": zip(speeds, powers, strict=True)}.items():
        draft.table(name, [{"wind_speed (m/s)": speed, "power (kW)": power} for speed, power in points])
    draft.set(
        "turbine",
        {"power_curve": "power_curve.csv", "hub_height_m": NOMINAL_HEIGHT_M},
        "The curve has WOMBAT's steps, to give its energy. power_curve_points.csv has the points as given, which "
        "yield more.",
    )
    draft.summary.add(Fate.MAPPED, f"The power curve, in WOMBAT's steps of {curve.bin_width:g} m/s.")


def stepped_curve(speeds: np.ndarray, powers: np.ndarray, width: float) -> list[tuple[float, float]]:
    """The corners of steps from the lowest to the highest speed, each at the mean power of the points within it.

    A step without points lies on the line between its neighbours.
    """
    edges = np.linspace(speeds.min(), speeds.max(), math.ceil(np.ptp(speeds) / width) + 1)
    means = pd.Series(powers).groupby(np.searchsorted(edges, speeds, "right") - 1).mean()
    levels = np.interp(np.arange(len(edges) - 1), means.index, means.to_numpy())
    corners = [(edges[0], levels[0])]
    for index in np.flatnonzero(np.diff(levels)) + 1:
        corners += [(edges[index] - _RISER_MS, levels[index - 1]), (edges[index], levels[index])]
    return [*corners, (edges[-1], levels[-1])]
