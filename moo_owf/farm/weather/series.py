"""A checked series of wind and waves, from a file in any of the known formats."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather.channels import Channel, choose_wave, choose_wind, classify, find_named
from moo_owf.farm.weather.content import Request, WeatherFile
from moo_owf.farm.weather.table import is_weather_column, open_table
from moo_owf.files.dates import DAY
from moo_owf.files.header import column_key
from moo_owf.files.sheets import read_data
from moo_owf.files.unit_names import LENGTHS, SPEEDS, Unit

MAX_YEARS = 600
_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_MISSING_CODES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999, 32767, 32768)
_MOST_IMPOSSIBLE = 0.05
_MOST_REPEATED = 0.01


class _Quantity(NamedTuple):
    name: str
    key: str  # the start of its settings' names
    units: dict[str, Unit]
    highest: float  # that a reading can be
    highest_code: float  # above this, a row of nines means "missing"
    highest_mean: float  # over a month or more, at any site


_WIND = _Quantity("wind speed", "wind", SPEEDS, 90, 40, 16)
_WAVE = _Quantity("wave height", "wave", LENGTHS, 25, 25, 7)


class Measured(NamedTuple):
    """The wind speed or the wave height at each time, and where in the file it came from."""

    values: np.ndarray  # in m/s or m; NaN where missing
    columns: tuple[str, ...]
    unit: str  # in the file
    height_m: float | None


@dataclass(frozen=True)
class Weather:
    """One site's series, oldest first. It may have gaps, and steps of any length."""

    name: str
    format: str
    seconds: np.ndarray  # since 1970, rising
    wind: Measured | None
    wave: Measured | None
    details: dict[str, object]
    warnings: tuple[str, ...]

    @property
    def step_seconds(self) -> float:
        steps = np.diff(self.seconds)
        return float(np.quantile(steps[steps > 0], 0.5, method="lower")) if steps.any() else 3600.0


def read_weather(
    source: WeatherSource,
    folder: Path = Path(),
    height_m: float = 100,
    position: tuple[float, float] | None = None,
    section: str = "weather",
) -> Weather:
    """Read the wind nearest to `height_m` and the waves, or for the section `waves`, the waves alone."""
    if source.latitude is not None and source.longitude is not None:
        position = source.latitude, source.longitude
    request = Request(source, section, source.height_m or height_m, position)
    file = _open(request, folder)
    warnings = list(file.warnings)
    wind = None if section == "waves" else _measure(file, _wind_channels(file, request), _WIND, request, warnings)
    waves = _wave_channels(file, request)
    wave = _measure(file, waves, _WAVE, request, warnings) if waves else None
    rows = _rows_in_order(file, [each.values for each in (wind, wave) if each], request, warnings)
    wind, wave = (each and each._replace(values=each.values[rows]) for each in (wind, wave))
    return Weather(file.name, file.format, file.seconds[rows], wind, wave, file.details, tuple(warnings))


def _open(request: Request, folder: Path) -> WeatherFile:
    source = request.source
    data = read_data(source.path(folder)) if source.file else None
    if data and data.startswith(_NETCDF_MARKS):
        from moo_owf.farm.weather.netcdf import open_netcdf

        return open_netcdf(data, str(source.path(folder)), request)
    named = {column_key(name) for name in (source.time_column, source.wind_column, source.wave_column) if name}
    table = source.table(
        folder, request.section, lambda name: is_weather_column(name) or column_key(name) in named, data
    )
    return open_table(table, request)


def _named(file: WeatherFile, wanted: str, kind: str, key: str) -> Channel:
    channel = file.channels[find_named([each.name for each in file.channels], wanted, key, file.name)]
    if channel.kind == kind or (kind == "speed" and channel.unit):
        return channel
    return classify(channel.name, channel.place, channel.strange_unit or "", kind)


def _wind_channels(file: WeatherFile, request: Request) -> tuple[Channel, ...]:
    key = request.key("wind_column")
    if request.source.wind_column:
        named = _named(file, request.source.wind_column, "speed", key)
        parts = [each for each in file.channels if each.kind in ("u", "v") and each.height_m == named.height_m]
        # One of u and v stands for the pair.
        return tuple(parts) if len(parts) == 2 and named.place in (parts[0].place, parts[1].place) else (named,)
    if chosen := choose_wind(file.channels, request.height_m, key, file.name):
        return chosen
    raise _no_column(file, _WIND, key)


def _wave_channels(file: WeatherFile, request: Request) -> tuple[Channel, ...]:
    key = request.key("wave_column")
    if request.source.wave_column:
        return (_named(file, request.source.wave_column, "wave", key),)
    if chosen := choose_wave(file.channels, key, file.name):
        return (chosen,)
    if request.section == "waves":
        raise _no_column(file, _WAVE, key)
    return ()


def _no_column(file: WeatherFile, quantity: _Quantity, key: str) -> InputError:
    names = ", ".join([repr(each.name[:40]) for each in file.channels if each.name][:15])
    return InputError(f"{file.name} has no {quantity.name} among its columns {names}. If it is there, set {key}.")


def _measure(
    file: WeatherFile, channels: tuple[Channel, ...], quantity: _Quantity, request: Request, warnings: list[str]
) -> Measured | None:
    first, key = channels[0], request.key(f"{quantity.key}_unit")
    column, standard = f"{file.name}: column {first.name!r}", next(iter(quantity.units))
    given = getattr(request.source, f"{quantity.key}_unit")
    unit = given or first.unit or standard
    if given and first.unit and given != first.unit:
        warnings.append(f"{column} is in {first.unit} by the file, but was read in {given}, as {key} says.")
    if not given and not first.unit and first.strange_unit:
        raise InputError(
            f"{column} has the unit {first.strange_unit!r}. Set {key} to one of {', '.join(quantity.units)}."
        )
    parts = [_without_codes(file.values(each), quantity.units[unit].factor, quantity) for each in channels]
    values = np.hypot(*parts) if len(parts) == 2 else parts[0]
    if np.isnan(values).all():
        if quantity is _WAVE and request.section != "waves":
            return None
        raise InputError(
            f"{column} is empty, so the file has no {quantity.name}. Use a station that measures it, "
            f"or name another column with {request.key(f'{quantity.key}_column')}."
        )
    impossible = (values < 0) | (values > quantity.highest)
    if impossible.any():
        row = int(np.argmax(impossible))
        found = f"{file.place(row)}: {values[row]:g} {standard} in {first.name!r} is not a possible {quantity.name}"
        if impossible.sum() > max(1, _MOST_IMPOSSIBLE * np.isfinite(values).sum()):
            raise InputError(f"{found}, and {impossible.sum():,} rows are like it. If the unit is wrong, set {key}.")
        warnings.append(f"{found}. Such values count as missing ({impossible.sum():,} in all).")
        values[impossible] = np.nan
    if np.isnan(values).all():
        raise InputError(f"{column} has no possible {quantity.name}")
    if not given and not first.unit:
        mean, long_series = np.nanmean(values), np.ptp(file.seconds) > 28 * DAY
        if mean > quantity.highest_mean * (1 if long_series else 1.5):
            raise InputError(
                f"{column} states no unit, and its mean of {mean:.1f} is too high for {standard}. Set {key}."
            )
        warnings.append(f"{column} states no unit and was read in {standard}; {key} settles it.")
    height = request.source.height_m or first.height_m if quantity is _WIND else None
    return Measured(values, tuple(each.name for each in channels), unit, height)


def _without_codes(raw: np.ndarray, factor: float, quantity: _Quantity) -> np.ndarray:
    size = np.minimum(np.abs(raw), 1e20)
    coded = np.isin(size.round(2), _MISSING_CODES) & ((size * factor > quantity.highest_code) | (raw < 0))
    return np.where(coded | (size > 1e19), np.nan, raw * factor)


def _rows_in_order(file: WeatherFile, columns: list[np.ndarray], request: Request, warnings: list[str]) -> np.ndarray:
    """Oldest first, and without rows that only repeat another."""
    if np.ptp(file.seconds) > MAX_YEARS * DAYS_PER_YEAR * DAY:
        last = file.place(int(np.argmax(file.seconds)))
        raise InputError(f"{last}: with this date the series passes the limit of {MAX_YEARS} years")
    rows = np.argsort(file.seconds, kind="stable")
    again = np.r_[False, np.diff(file.seconds[rows]) == 0]
    copies = again.copy()
    for values in columns:
        copies[1:] &= np.diff(np.nan_to_num(values[rows], nan=-1)) == 0
    if (clashes := again & ~copies).any():
        found = f"{file.place(rows[np.argmax(clashes)])}: its time stands twice with different values"
        if clashes.sum() > max(1, _MOST_REPEATED * len(rows)):
            raise InputError(
                f"{found}, as in {clashes.sum():,} rows. Keep one site in the file, or name the column with the "
                f"full time in {request.key('time_column')}."
            )
        warnings.append(f"{found}, as when clocks go back. Such rows are all kept ({clashes.sum():,}).")
    if copies.any():
        found = f"{file.place(rows[np.argmax(copies)])} repeats an earlier row"
        warnings.append(f"{found}. Such rows are left out ({copies.sum():,} in all).")
    return rows[~copies]
