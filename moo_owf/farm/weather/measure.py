"""The wind speed or the wave height of a weather file: which columns, in which unit, and which values can be true."""

import re
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.weather.channels import Channel, ambiguous, choose_wind, classify, wave_options
from moo_owf.farm.weather.content import Request, WeatherFile
from moo_owf.files.dates import DAY
from moo_owf.files.reading import quoted
from moo_owf.files.tables import find_named
from moo_owf.files.unit_names import LENGTHS, SPEEDS, Unit, words_of

_MISSING_CODES = (99, 99.9, 99.99, 999, 999.9, 999.99, 6999, 7999, 9999, 9999.9, 99999, 32767, 32768)
_MOST_IMPOSSIBLE = 0.05
_HIGHEST_MAST_M = 500
_LIKE_WAVES = re.compile(r"wave|well|golf|^h( [0-9]+)?( m)?$|\bsea state")
_NOT_A_HEIGHT = re.compile(r"period|dir|length|freq|spread|steep|power|energy|richt")


class Quantity(NamedTuple):
    """Wind speed or wave height, and what a reading of it can be."""

    name: str
    key: str  # the start of its settings' names
    units: dict[str, Unit]
    highest: float  # that a reading can be
    highest_code: float  # above this, a row of nines means "missing"
    highest_mean: float  # over a month or more, at any site


WIND = Quantity("wind speed", "wind", SPEEDS, 90, 40, 16)
WAVE = Quantity("wave height", "wave", LENGTHS, 25, 25, 7)


class Measured(NamedTuple):
    """The wind speed or the wave height at each time, and where in the file it came from."""

    values: np.ndarray  # in m/s or m; NaN where missing
    columns: tuple[str, ...]
    unit: str  # in the file
    height_m: float | None


class AbsentError(InputError):
    """The file lacks a quantity, which another file may have."""


def measure_wind(file: WeatherFile, request: Request, warnings: list[str]) -> Measured:
    """The wind nearest to the height of the request, in m/s. What is assumed on the way is added to `warnings`."""
    key, wanted = request.key("wind_column"), request.source.wind_column
    if wanted:
        named = _named(file, wanted, "speed", key)
        parts = [each for each in file.channels if each.kind in ("u", "v") and each.height_m == named.height_m]
        # One of u and v stands for the pair.
        channels = tuple(parts) if len(parts) == 2 and named.column in (parts[0].column, parts[1].column) else (named,)
    elif not (channels := choose_wind(file.channels, request.height_m, key, file.name)):
        raise _no_column(file, WIND, key)
    first, height_key = channels[0], request.key("height_m")
    wind = _measure(file, channels, WIND, request, warnings)
    if first.kind == "perhaps":
        warnings.append(f"{file.name}: column {first.name!r} was taken for the wind speed; {key} settles it.")
    height = request.source.height_m or first.height_m
    if height and height > _HIGHEST_MAST_M:
        raise InputError(
            f"{file.name}: column {first.name!r} is the wind at {height:g} m, too high to scale to a hub. "
            f"Name another with {key}, or correct the height with {height_key}."
        )
    if first.doubtful_height and not request.source.height_m:
        warnings.append(
            f"{file.name}: the number in {first.name!r} was taken for a height in m; {height_key} settles it."
        )
    return wind._replace(height_m=height)


def measure_waves(file: WeatherFile, request: Request, warnings: list[str]) -> Measured:
    """The significant height of the whole sea, in m. Wind sea or swell alone is read only if the key names it."""
    key, wanted = request.key("wave_column"), request.source.wave_column
    options = [_named(file, wanted, "wave", key)] if wanted else wave_options(file.channels)
    if not options:
        raise _no_column(file, WAVE, key)
    if len(options) > 1:
        options = [_highest_of_namesakes(file, options, key, warnings)]
    return _measure(file, tuple(options), WAVE, request, warnings)


def passed_over_waves(file: WeatherFile, request: Request) -> list[str]:
    """For a file in which no wave height was found: a warning if some of its columns may hold one after all."""
    key = request.key("wave_column")
    if parts := [each.name for each in file.channels if each.kind == "part"]:
        return [
            f"{file.name} has only a part of the sea state in {quoted(parts)}, so no waves were read; {key} reads it."
        ]
    words = {each.name: words_of(each.name) for each in file.channels}
    alike = [name for name, own in words.items() if _LIKE_WAVES.search(own) and not _NOT_A_HEIGHT.search(own)]
    warning = f"{file.name}: no waves were read. If {quoted(alike)} is their significant height, set {key}."
    return [warning] if alike else []


def _named(file: WeatherFile, wanted: str, kind: str, key: str) -> Channel:
    column = find_named(file.names, wanted, key, file.name)
    channel = next((each for each in file.channels if each.column == column), Channel(file.names[column], column, None))
    if channel.kind == kind or (kind == "speed" and channel.kind not in ("wave", "part")) or channel.kind == "part":
        return channel._replace(kind=kind)
    return classify(channel.name, column, channel.strange_unit or "", kind)


def _no_column(file: WeatherFile, quantity: Quantity, key: str) -> AbsentError:
    names = quoted([name for name in file.names if name])
    return AbsentError(f"{file.name} has no {quantity.name} among its columns {names}. If it is there, set {key}.")


def _highest_of_namesakes(file: WeatherFile, options: list[Channel], key: str, warnings: list[str]) -> Channel:
    """Hindcasts repeat one name for the total sea, wind sea and swell. The total is never below its parts."""
    if len({each.name for each in options}) == 1:
        heights = np.nan_to_num([_without_codes(file.samples(each).values, 1, WAVE) for each in options])
        for channel, own in zip(options, heights, strict=True):
            if (own >= heights.max(axis=0)).mean() > 0.99:
                warnings.append(
                    f"{file.name} has {len(options)} columns {channel.name!r}. The highest, "
                    f"column {channel.column + 1}, was taken for the whole sea; {key} settles it."
                )
                return channel
    raise ambiguous(options, WAVE.name, key, file.name)


def _measure(
    file: WeatherFile, channels: tuple[Channel, ...], quantity: Quantity, request: Request, warnings: list[str]
) -> Measured:
    first, key = channels[0], request.key(f"{quantity.key}_unit")
    column, standard = f"{file.name}: column {first.name!r}", next(iter(quantity.units))
    given = getattr(request.source, f"{quantity.key}_unit")
    unit = given or first.unit or standard
    if not given and not first.unit and first.strange_unit:
        raise InputError(
            f"{column} has the unit {first.strange_unit!r}. Set {key} to one of {', '.join(quantity.units)}."
        )
    samples = [file.samples(each) for each in channels]
    parts = [_without_codes(each.values, quantity.units[unit].factor, quantity) for each in samples]
    values = np.hypot(*parts) if len(parts) == 2 else parts[0]
    if np.isnan(values).all():
        raise AbsentError(
            f"{column} is empty, so the file has no {quantity.name}. Use a station or a point at sea that has it, "
            f"or name another column with {request.key(f'{quantity.key}_column')}."
        )
    if given and first.unit and given != first.unit:
        warnings.append(f"{column} is in {first.unit} by the file, but was read in {given}, as {key} says.")
    warnings += [each.warning for each in samples if each.warning]
    values = _without_impossible(file, values, first, quantity, request, warnings)
    if not given and not first.unit:
        mean, long_series = np.nanmean(values), np.ptp(file.seconds) > 28 * DAY
        if mean > quantity.highest_mean * (1 if long_series else 1.5):
            raise InputError(
                f"{column} states no unit, and its mean of {mean:.1f} is too high for {standard}. Set {key}."
            )
        warnings.append(f"{column} states no unit and was read in {standard}; {key} settles it.")
    return Measured(values, tuple(each.name for each in channels), unit, None)


def _without_impossible(
    file: WeatherFile, values: np.ndarray, channel: Channel, quantity: Quantity, request: Request, warnings: list[str]
) -> np.ndarray:
    impossible = (values < 0) | (values > quantity.highest)
    if not impossible.any():
        return values
    row, count, standard = int(np.argmax(impossible)), impossible.sum(), next(iter(quantity.units))
    found = f"{file.location(row)}: {values[row]:g} {standard} in {channel.name!r} is not a possible {quantity.name}"
    if count > max(1, _MOST_IMPOSSIBLE * np.isfinite(values).sum()) or count == np.isfinite(values).sum():
        remedy = f"The unit may be wrong. {request.remedy(f'{quantity.key}_unit')}"
        if quantity is WIND and -quantity.highest < values[row] < 0:
            remedy = "If it is the wind's u or v, the file needs the other one too."
        raise InputError(f"{found}, and {count:,} rows are like it. {remedy}")
    warnings.append(f"{found}. Such values count as missing ({count:,} in all).")
    return np.where(impossible, np.nan, values)


def _without_codes(raw: np.ndarray, factor: float, quantity: Quantity) -> np.ndarray:
    size = np.minimum(np.abs(raw), 1e20)
    coded = (size * factor > quantity.highest_code) | (raw < 0)
    coded[coded] = np.isin(size[coded].round(2), _MISSING_CODES)
    return np.where(coded | (size > 1e19), np.nan, raw * factor)
