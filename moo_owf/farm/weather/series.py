"""A checked series of wind and waves, from a file in any of the known formats."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather.content import Request, WeatherFile
from moo_owf.farm.weather.measure import AbsentError, Measured, measure_waves, measure_wind, passed_over_waves
from moo_owf.farm.weather.screening import on_the_clock, rows_in_order, usual_step, without_dead_spells
from moo_owf.farm.weather.table import is_weather_column, open_table
from moo_owf.files.archives import is_netcdf, read_members, refuse_other_formats
from moo_owf.files.dates import DAY
from moo_owf.files.header import column_key
from moo_owf.files.reading import Reading, quoted

_QUALITY_FLAG = re.compile(r"(^|_)(qc|qf|flags?|quality|valid(ity)?)(_|$)")


@dataclass(frozen=True)
class Weather:
    """One site's series, oldest first. It may have gaps, and steps of any length up to a day."""

    name: str
    format: str
    seconds: np.ndarray  # since 1970, rising
    wind: Measured | None
    wave: Measured | None
    details: dict[str, object]
    warnings: tuple[str, ...]
    unused_columns: tuple[str, ...] = ()

    @cached_property
    def step_seconds(self) -> float:
        return usual_step(self.seconds)

    @property
    def reading(self) -> Reading:
        """What was taken for what."""
        times = self.details.get("time_columns")
        taken = {"time": ", ".join(times)} if isinstance(times, list) else {}
        if self.wind:
            height = f" at {self.wind.height_m:g} m" if self.wind.height_m else ""
            taken[f"wind in {self.wind.unit}{height}"] = ", ".join(self.wind.columns)
        if self.wave:
            taken[f"waves in {self.wave.unit}"] = self.wave.columns[0]
        return Reading(self.name, taken, self.unused_columns)


def read_weather(
    source: WeatherSource,
    folder: Path = Path(),
    height_m: float = 100,
    position: tuple[float, float] | None = None,
    section: str = "weather",
    needs_wind: bool = True,
) -> Weather:
    """Read one site's wind and waves.

    Parameters
    ----------
    source
        The file, and the keys that settle what it leaves open.
    folder
        What the file's name is relative to.
    height_m
        Of several winds, the one nearest to this height is read.
    position
        The site's latitude and longitude, which pick a point of a grid unless `source` has its own.
    section
        The farm file's key for `source`. For `waves`, the waves alone are read.
    needs_wind
        Whether a file of waves alone is refused.

    Returns
    -------
    The series in m/s and m, with warnings of all that was assumed.
    """
    if source.latitude is not None and source.longitude is not None:
        position = source.latitude, source.longitude
    request = Request(source, section, source.height_m or height_m, position)
    members = read_members(source.path(folder), source.member) if source.file else {"": b""}
    if len(members) > 1:
        weather = _from_archive(members, request, folder)
    else:
        weather = _series(_open(request, folder, members.popitem()[1]), request)
    if weather.wind is None and section != "waves" and needs_wind:
        raise InputError(
            f"{weather.name} has waves but no wind speed. Give it as waves, beside a file with the wind as weather; "
            f"or if the wind is there, set {request.key('wind_column')}."
        )
    return weather


def _open(request: Request, folder: Path, data: bytes) -> WeatherFile:
    source = request.source
    if is_netcdf(data):
        from moo_owf.farm.weather.netcdf import open_netcdf

        return open_netcdf(data, str(source.path(folder)), request)
    return open_table(source.table(folder, request.section, is_weather_column, data), request)


def _series(file: WeatherFile, request: Request) -> Weather:
    warnings = list(file.warnings)
    wind, wave = _wind_and_waves(file, request, warnings)
    rows = rows_in_order(file, [each.values for each in (wind, wave) if each], request, warnings)
    seconds = on_the_clock(file.seconds[rows])
    if (step := usual_step(seconds)) > DAY:
        raise InputError(
            f"{file.name} has a value every {step / DAY:.3g} days. Such means hide storms and calms, and those of "
            "u and v are far below the mean speed. Give a value a day or more, or monthly Weibull "
            "parameters as the farm's wind."
        )
    if wind and len(wind.columns) == 2 and step == DAY:
        warnings.append(f"{file.name}: daily means of u and v give less than the mean speed; use hourly values.")
    wind, wave = (
        each and without_dead_spells(each._replace(values=each.values[rows]), seconds, file.name, request, warnings)
        for each in (wind, wave)
    )
    used = {name for each in (wind, wave) if each for name in each.columns}
    unused = tuple(dict.fromkeys(each.name for each in file.channels if each.name and each.name not in used))
    if flags := [name for name in unused if _QUALITY_FLAG.search(column_key(name))]:
        warnings.append(
            f"{file.name}: the quality flags in {quoted(flags)} are not used; empty the values they reject."
        )
    return Weather(file.name, file.format, seconds, wind, wave, file.details, tuple(warnings), unused)


def _wind_and_waves(
    file: WeatherFile, request: Request, warnings: list[str]
) -> tuple[Measured | None, Measured | None]:
    """At least one of the two."""
    if request.section == "waves":
        return None, measure_waves(file, request, warnings)
    wind = no_wind = None
    try:
        wind = measure_wind(file, request, warnings)
    except AbsentError as error:
        no_wind = error
    try:
        return wind, measure_waves(file, request, warnings)
    except AbsentError as error:
        if no_wind:
            raise no_wind from None
        is_empty = request.source.wave_column or any(each.kind == "wave" for each in file.channels)
        warnings += [str(error)] if is_empty else passed_over_waves(file, request)
        return wind, None


def _from_archive(members: dict[str, bytes], request: Request, folder: Path) -> Weather:
    """The wind from one file of a zip archive and the waves from another, as ERA5 is delivered."""
    path, found, passed_over = request.source.path(folder), [], {}
    for name, data in members.items():
        source = request.source.model_copy(update={"file": f"{path}/{name.lstrip('/')}"})
        try:
            refuse_other_formats(data, source.file)
            file = _open(request._replace(source=source), Path(), data)
            # A key that names a column holds for the files that have it.
            keys = {key: None for key in ("wind_column", "wave_column") if not _has(file, getattr(source, key))}
            found.append(_series(file, request._replace(source=source.model_copy(update=keys))))
        except InputError as error:
            passed_over[name] = error
    winds, waves = [each for each in found if each.wind], [each for each in found if each.wave]
    errors = [error for name, error in passed_over.items() if not isinstance(error, AbsentError)]
    if len(winds) > 1 or len(waves) > 1:
        raise InputError(
            f"{path} has {'wind' if len(winds) > 1 else 'waves'} in several of its files, {quoted(list(members))}. "
            f"Choose one with {request.key('member')}, or join them."
        )
    if not found:
        raise InputError(
            f"{next(iter(errors or passed_over.values()))} The archive holds {quoted(list(members))}; "
            f"{request.key('member')} chooses one file."
        )
    for key, series in (("wind_column", winds), ("wave_column", waves)):
        wanted = getattr(request.source, key)
        if wanted and not any(_names_it(each.reading, wanted) for each in series):
            raise InputError(f"{path}: {request.key(key)}={wanted!r} is in none of its files")
    weather = found[0] if len(found) == 1 else _together(winds[0], waves[0], str(path))
    remarks = [f"{error} That file is not used." for error in errors[:3]] if not (winds and waves) else []
    return replace(
        weather, warnings=(*weather.warnings, *remarks), unused_columns=(*weather.unused_columns, *passed_over)
    )


def _has(file: WeatherFile, wanted: str | None) -> bool:
    return wanted is not None and any(column_key(name).startswith(column_key(wanted)) for name in file.names)


def _names_it(reading: Reading, wanted: str) -> bool:
    return any(column_key(wanted) in column_key(names) for names in reading.taken.values())


def _together(windy: Weather, wavy: Weather, name: str) -> Weather:
    """Two series on the times of both. Each value holds until the next of its own series is due."""
    seconds = np.union1d(windy.seconds, wavy.seconds)

    def held(series: Weather, measured: Measured | None) -> Measured:
        assert measured is not None
        rows = np.searchsorted(series.seconds, seconds, side="right") - 1
        current = (rows >= 0) & (seconds - series.seconds[rows] < series.step_seconds)
        return measured._replace(values=np.where(current, measured.values[rows], np.nan))

    return Weather(
        name,
        f"zip of {' and '.join(dict.fromkeys([windy.format, wavy.format]))}",
        seconds,
        held(windy, windy.wind),
        held(wavy, wavy.wave),
        windy.details,
        windy.warnings + wavy.warnings,
        windy.unused_columns + wavy.unused_columns,
    )
