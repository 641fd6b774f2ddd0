"""Weather in a NetCDF file, such as ERA5's: a series, or a grid from which one point is read."""

import contextlib
import io
import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.farm.weather.channels import Channel, classify
from moo_owf.farm.weather.content import Request, WeatherFile, nearest_point
from moo_owf.files.sheets import MAX_ROWS, MAX_TABLE_BYTES
from moo_owf.files.text import MEGABYTE

_LEVEL_NAMES = ("height", "heightaboveground", "z", "altitude")


def open_netcdf(data: bytes, name: str, request: Request) -> WeatherFile:
    """List a NetCDF file's series at the point nearest the site. Values are loaded only when asked for."""
    with _faults_named(name):
        engine = "scipy" if data.startswith(b"CDF") else "h5netcdf"
        # Nothing is loaded until its size has been checked.
        dataset = xr.open_dataset(
            io.BytesIO(data), engine=engine, decode_times=False, decode_timedelta=False, create_default_indexes=False
        )
        _check_size(dataset, name)
        time = _time_variable(dataset, name, request)
        seconds = _seconds(time, name)
        dataset, position, remarks = _at_one_point(dataset, name, request, str(time.dims[0]))
        series = list(_series(dataset, time))

    def values(channel: Channel) -> np.ndarray:
        with _faults_named(name):
            return _load(series[channel.place][1], str(time.dims[0]), name)

    return WeatherFile(
        name=name,
        format="NetCDF",
        channels=[channel._replace(place=place) for place, (channel, _) in enumerate(series)],
        seconds=seconds,
        values=values,
        place=lambda row: f"{name}, time step {row + 1}",
        details={"time_columns": [str(time.name)], "date_order": None, "time_zone": "UTC", **position},
        warnings=remarks,
    )


@contextlib.contextmanager
def _faults_named(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # the libraries raise errors of many kinds on a damaged file
        raise InputError(f"{name} cannot be read as NetCDF: {str(error).strip().partition(chr(10))[0]}") from None


def _check_size(dataset: xr.Dataset, name: str) -> None:
    for dimension, size in dataset.sizes.items():
        if size > MAX_ROWS:
            raise InputError(f"{name}: {dimension} has {size:,} steps, more than the limit of {MAX_ROWS:,}")
    for key, variable in dataset.variables.items():
        if 8 * max(variable.size / 10, math.prod(variable.encoding.get("chunksizes") or ())) > MAX_TABLE_BYTES:
            raise InputError(
                f"{name}: {key} unpacks past the limit of {10 * MAX_TABLE_BYTES // MEGABYTE:,} MB, or a tenth of "
                "that in one chunk; cut the file to the site"
            )


def _time_variable(dataset: xr.Dataset, name: str, request: Request) -> xr.DataArray:
    clocks = [
        str(key)
        for key, each in dataset.variables.items()
        if each.ndim == 1 and " since " in str(each.attrs.get("units", "")).lower()
    ]
    wanted = [request.source.time_column] if request.source.time_column else ["valid_time", "time", *clocks]
    for key in wanted:
        if key in clocks:
            return dataset[key]
    raise InputError(
        f"{name} has no time variable {wanted[0]!r} with units such as 'hours since 1990-01-01'. "
        f"Name one with {request.key('time_column')}."
    )


def _seconds(time: xr.DataArray, name: str) -> np.ndarray:
    calendar = str(time.attrs.get("calendar", "standard")).lower()
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"{name}: {time.name} has the calendar {calendar!r}; convert it to the standard one")
    plain = xr.Variable("step", time.values, {"units": time.attrs["units"]})
    moments = xr.coders.CFDatetimeCoder(use_cftime=False, time_unit="s").decode(plain).values
    if not len(moments) or np.isnat(moments).any():
        raise InputError(f"{name}: {time.name} has missing values, or none at all")
    return np.round((moments - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


def _at_one_point(
    dataset: xr.Dataset, name: str, request: Request, time: str
) -> tuple[xr.Dataset, dict[str, object], list[str]]:
    by_name = {str(key).lower(): key for key in dataset.variables}
    north = next((dataset[by_name[key]] for key in ("latitude", "lat", "xlat") if key in by_name), None)
    east = next((dataset[by_name[key]] for key in ("longitude", "lon", "xlon", "xlong") if key in by_name), None)
    if north is None or east is None or time in north.dims:
        return dataset, {}, []
    if math.prod({**north.sizes, **east.sizes}.values()) > MAX_ROWS:
        raise InputError(f"{name} has more grid points than the limit of {MAX_ROWS:,}; cut the file to the site")
    north, east = xr.broadcast(north, east)
    place, position, remarks = nearest_point(north.values.ravel(), east.values.ravel(), request, name)
    return dataset.isel(dict(zip(north.dims, np.unravel_index(place, north.shape), strict=True))), position, remarks


def _series(dataset: xr.Dataset, time: xr.DataArray) -> Iterator[tuple[Channel, xr.DataArray]]:
    """Every variable over time, and each level of one that has several heights."""
    for key, variable in dataset.data_vars.items():
        if time.dims[0] not in variable.dims or key == time.name:
            continue
        unit = str(variable.attrs.get("units", ""))
        labels = [str(key), *(str(variable.attrs.get(each, "")) for each in ("standard_name", "long_name"))]
        readings = [classify(label, 0, unit) for label in labels]
        channel = next((each for each in readings if each.kind), readings[0])._replace(name=str(key))
        channel = channel._replace(height_m=next((each.height_m for each in readings if each.height_m), None))
        level: Any = next((each for each in variable.coords if str(each).lower() in _LEVEL_NAMES), None)
        if level in variable.dims:
            for place, height in enumerate(variable[level].values[:500].tolist()):
                yield channel._replace(name=f"{key} at {height:g} m", height_m=height), variable.isel({level: place})
        elif level is not None and variable[level].ndim == 0 and channel.height_m is None:
            yield channel._replace(height_m=float(variable[level]) or None), variable
        else:
            yield channel, variable


def _load(variable: xr.DataArray, time: str, name: str) -> np.ndarray:
    if variable.sizes.get("expver") == 2:
        # ERA5 keeps its final and its preliminary values apart, and each step is in just one of them.
        final, preliminary = (_load(variable.isel(expver=place), time, name) for place in range(2))
        return np.where(np.isnan(final), preliminary, final)
    for dimension, size in variable.sizes.items():
        if dimension != time and size > 1:
            raise InputError(f"{name}: {variable.name} has {size} values along {dimension!r}; cut the file to one")
    return variable.values.astype(float).ravel()
