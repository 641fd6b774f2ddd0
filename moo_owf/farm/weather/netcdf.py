"""Weather in a NetCDF file, such as ERA5's: a series, stations, or a grid from which one point is read."""

import contextlib
import io
import math
import re
import struct
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError, suggest
from moo_owf.farm.weather.cf import channel_of, metres_up, seconds_since_1970, unpacked
from moo_owf.farm.weather.channels import Channel
from moo_owf.farm.weather.content import Points, Request, Samples, WeatherFile
from moo_owf.files.archives import MAX_TABLE_BYTES
from moo_owf.files.reading import quoted
from moo_owf.files.sheets import MAX_ROWS
from moo_owf.files.text import MEGABYTE

_STATION_NAMES = ("station", "stations", "station_id", "station_name", "station_code", "site", "location")
_MOST_LEVELS = 500
_HEAP_HEAD = 16  # bytes before an HDF5 heap's first object, and before each object's content
_STEPS_PROBED = 5  # to see which points of a grid have values
_SCREEN_HEIGHT_M = 2  # of a thermometer


class _Grid(NamedTuple):
    points: Points
    sizes: dict[Any, int]

    def indices(self, point: int) -> dict[Any, Any]:
        return dict(zip(self.sizes, np.unravel_index(point, tuple(self.sizes.values())), strict=True))


def open_dataset(data: bytes, name: str) -> xr.Dataset:
    """A NetCDF file within the limits on size, undecoded and not yet loaded. Use it inside `errors_named`."""
    if not data.startswith(b"CDF"):
        _check_hdf5(data)
    # Nothing is loaded until its size has been checked, and the attributes are left for `cf` to apply.
    dataset = xr.open_dataset(
        io.BytesIO(data),
        engine="scipy" if data.startswith(b"CDF") else "h5netcdf",
        mask_and_scale=False,
        decode_coords=False,
        decode_times=False,
        decode_timedelta=False,
        create_default_indexes=False,
    )
    _check_size(dataset, name)
    return dataset


def open_netcdf(data: bytes, name: str, request: Request) -> WeatherFile:
    """List a NetCDF file's series at the point nearest the site. Values are loaded only when asked for."""
    with errors_named(name):
        dataset = open_dataset(data, name)
        clock = _time_variable(dataset, name, request)
        time = dataset.variables[clock].dims[0]
        seconds = seconds_since_1970(_numbers(dataset.variables[clock]), dataset[clock].attrs, f"{name}: {clock}")
        dataset, station, remarks = _at_station(dataset, time, name, request)
        grid = _grid(dataset, time, name, request)
        series = list(_series(dataset, time, clock))
        remarks += _stored_as_text(dataset, time, name)

    def samples(channel: Channel) -> Samples:
        with errors_named(name):
            return _at_site(series[channel.column][1], channel, time, grid, name)

    details = {"time_columns": [clock], "date_order": None, "time_zone": "UTC", "clock_hours_ahead": 0.0, **station}
    return WeatherFile(
        name=name,
        format="NetCDF",
        channels=[channel._replace(column=index) for index, (channel, _) in enumerate(series)],
        seconds=seconds,
        samples=samples,
        location=lambda row: f"{name}, time step {row + 1}",
        details={**details, **(grid.points.details() if grid else {})},
        warnings=remarks + (grid.points.warnings(request, name) if grid else []),
        names=[channel.name for channel, _ in series],
    )


@contextlib.contextmanager
def errors_named(name: str) -> Iterator[None]:
    """Turn whatever goes wrong while the NetCDF file `name` is read into an InputError."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # the libraries raise errors of many kinds on a damaged file
        raise InputError(f"{name} cannot be read as NetCDF: {str(error).strip().partition(chr(10))[0]}") from None


def _check_hdf5(data: bytes) -> None:
    """Raise ValueError or OSError for a file on which HDF5 would loop for ever, or h5netcdf print a traceback.

    HDF5 steps through a global heap by the sizes of its objects, and never ends if a step is 0.
    Reference: the HDF5 File Format Specification, "Global Heap".
    """
    import h5py

    size_of_lengths = data[14:15] if data[8:9] < b"\2" else data[10:11]
    for heap in re.finditer(rb"GCOL\x01", data) if size_of_lengths == b"\x08" else ():
        end = heap.start() + int.from_bytes(data[heap.start() + 8 : heap.start() + _HEAP_HEAD], "little")
        offset = heap.start() + _HEAP_HEAD
        while offset + _HEAP_HEAD <= end <= len(data):
            number, size = struct.unpack_from("<H6xQ", data, offset)
            step = _HEAP_HEAD + (size + 7) // 8 * 8 if number else size  # object 0 is the free space
            if not 0 < step <= end - offset:
                raise ValueError(f"it is damaged at byte {offset:,}")
            offset += step
    with h5py.File(io.BytesIO(data)) as file:
        file.attrs.get("_nc3_strict")  # h5netcdf reads this before it can close cleanly
        list(file)


def _check_size(dataset: xr.Dataset, name: str) -> None:
    for dimension, size in dataset.sizes.items():
        if size > MAX_ROWS:
            raise InputError(f"{name}: {dimension} has {size:,} steps, more than the limit of {MAX_ROWS:,}")
    for key, variable in dataset.variables.items():
        if (
            max(8, variable.dtype.itemsize)
            * max(variable.size / 10, math.prod(variable.encoding.get("chunksizes") or ()))
            > MAX_TABLE_BYTES
        ):
            raise InputError(
                f"{name}: {key} unpacks past the limit of {10 * MAX_TABLE_BYTES // MEGABYTE:,} MB, or a tenth of "
                "that in one chunk; cut the file to the site"
            )


def _numbers(variable: xr.Variable) -> np.ndarray:
    return unpacked(variable.values, variable.attrs)


def _time_variable(dataset: xr.Dataset, name: str, request: Request) -> str:
    clocks = [
        str(key)
        for key, each in dataset.variables.items()
        if each.ndim == 1 and " since " in str(each.attrs.get("units", "")).lower()
    ]
    wanted = [request.source.time_column] if request.source.time_column else ["valid_time", "time", *clocks]
    for key in wanted:
        if key in clocks:
            return key
    raise InputError(
        f"{name} has no time variable {wanted[0]!r} with units such as 'hours since 1990-01-01'. "
        f"Its variables are {quoted(list(map(str, dataset.variables)))}. {request.remedy('time_column')}"
    )


def _at_station(
    dataset: xr.Dataset, time: Any, name: str, request: Request
) -> tuple[xr.Dataset, dict[str, object], list[str]]:
    """The station that the key names, or the nearest. Without either, several stations are refused."""
    wanted, key = request.source.station, request.key("station")
    labels = [
        each
        for label, each in dataset.variables.items()
        if each.ndim == 1
        and time not in each.dims
        and (each.attrs.get("cf_role") == "timeseries_id" or str(label).lower() in _STATION_NAMES)
    ]
    if not labels:
        return dataset, {}, [f"{name} names no stations, so {key} is not used."] if wanted else []
    spellings = [[_as_name(value) for value in each.values.tolist()] for each in labels]
    if wanted is None and request.position and _coordinate(dataset, "latitude") is not None:
        return dataset, {}, []
    for variable, names in zip(labels, spellings, strict=True):
        if wanted in names or (wanted is None and len(names) == 1):
            index = names.index(wanted) if wanted else 0
            return dataset.isel({variable.dims[0]: index}), {"station": names[index]}, []
    if wanted is None and _coordinate(dataset, "latitude") is not None:
        return dataset, {}, [f"{name} has the stations {', '.join(spellings[0][:20])}; {key} chooses one."]
    found = f"has no station {wanted!r}" if wanted else f"has {len(spellings[0]):,} stations"
    raise InputError(f"{name} {found}. {request.remedy('station')} {suggest(wanted or '', spellings[0][:20])}")


def _as_name(value: Any) -> str:
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.strip("\0 ").removesuffix(".0")


def _coordinate(dataset: xr.Dataset, axis: str) -> xr.Variable | None:
    short = (axis, axis[:3], f"x{axis[:3]}", f"x{axis[:4]}", f"nav_{axis[:3]}")
    stated = [each for each in dataset.variables.values() if each.attrs.get("standard_name") == axis]
    named = [each for key, each in dataset.variables.items() if str(key).lower() in short]
    return next(iter(named + stated), None)


def _grid(dataset: xr.Dataset, time: Any, name: str, request: Request) -> _Grid | None:
    north, east = _coordinate(dataset, "latitude"), _coordinate(dataset, "longitude")
    if north is None or east is None:
        return None
    # A buoy has a fix for each time, along that dimension or one of its own. Its first stands for all.
    used = {each for variable in dataset.variables.values() if time in variable.dims for each in variable.dims} - {time}
    north, east = (each.isel({key: 0 for key in each.dims if key not in used}) for each in (north, east))
    sizes = {**north.sizes, **east.sizes}
    if math.prod(sizes.values()) > MAX_ROWS:
        raise InputError(f"{name} has more grid points than the limit of {MAX_ROWS:,}; cut the file to the site")
    latitudes, longitudes = (_numbers(each.set_dims(sizes)).ravel() for each in (north, east))
    return _Grid(Points.around(latitudes, longitudes, request.position), sizes)


def _series(dataset: xr.Dataset, time: Any, clock: str) -> Iterator[tuple[Channel, xr.Variable]]:
    """Every variable over time, and each level of one that has several heights."""
    channels = {
        key: channel_of(str(key), each.attrs)
        for key, each in dataset.variables.items()
        if time in each.dims and key not in (time, clock) and each.dtype.kind in "iuf"
    }
    levels = {key: _levels_of(dataset, key, time) for key in channels}
    for key, channel in channels.items():
        variable, own = dataset.variables[key], levels[key]
        if along := [each for each in own if dataset.variables[each].size > 1]:
            yield from _by_level(channel, variable, dataset.variables[along[0]].dims[-1], _heights(dataset, along[0]))
            continue
        if len(own) == 1 and channel.kind not in ("wave", "part"):
            (height,) = _heights(dataset, own[0])
            sharers = [each for other, each in channels.items() if own[0] in levels[other]]
            if height > 0 and not _is_borrowed(height, channel, sharers):
                channel = channel._replace(height_m=height, doubtful_height=False)
        yield channel, variable


def _stored_as_text(dataset: xr.Dataset, time: Any, name: str) -> list[str]:
    return [
        f"{name}: {key} holds text instead of numbers and is not read. Store it as numbers."
        for key, each in dataset.variables.items()
        if time in each.dims and each.dtype.kind in "OSU" and channel_of(str(key), each.attrs).kind
    ]


def _by_level(
    channel: Channel, variable: xr.Variable, dimension: Any, heights: list[float]
) -> Iterator[tuple[Channel, xr.Variable]]:
    for index, height in enumerate(heights[:_MOST_LEVELS]):
        level = variable.isel({dimension: index})
        # In a buoy's file each quantity has every level, and values at just one.
        if level.ndim > 1 or channel.kind is None or not np.isnan(_numbers(level)).all():
            name = f"{channel.name} at {height + 0:g} m"
            yield channel._replace(name=name, height_m=height if height > 0 else None, doubtful_height=False), level


def _is_borrowed(height: float, channel: Channel, sharers: list[Channel]) -> bool:
    """Whether a height is another variable's. Merging files with xarray puts each one's height on all variables."""
    is_doubtful = height <= _SCREEN_HEIGHT_M or channel.height_m is not None
    return any(each.height_m not in (None, channel.height_m) or (is_doubtful and not each.kind) for each in sharers)


def _levels_of(dataset: xr.Dataset, key: Any, time: Any) -> list[str]:
    """The heights that belong to a variable: its dimensions, and those that its attribute `coordinates` lists."""
    variable = dataset.variables[key]
    listed = str(variable.attrs.get("coordinates", dataset.attrs.get("coordinates", ""))).split()
    depths = [name for name, each in dataset.variables.items() if name == "DEPH" != key and each.dims == variable.dims]
    return [
        str(name)
        for name in dict.fromkeys([*variable.dims, *listed, *depths])
        if name in dataset.variables
        and len(set(dataset.variables[name].dims) - {time}) <= 1
        and set(dataset.variables[name].dims) <= set(variable.dims)
        and dataset.variables[name].dims != (time,)
        and metres_up(str(name), dataset.variables[name].attrs)
    ]


def _heights(dataset: xr.Dataset, key: str) -> list[float]:
    level = dataset.variables[key]
    first = level[0] if level.ndim == 2 else level
    return (_numbers(first).ravel() * (metres_up(key, level.attrs) or 0)).tolist()


def _at_site(variable: xr.Variable, channel: Channel, time: Any, grid: _Grid | None, name: str) -> Samples:
    def at(point: int) -> np.ndarray:
        there = variable.isel(grid.indices(point), missing_dims="ignore") if grid else variable
        return _load(there, time, f"{name}: {channel.name}")

    values = at(grid.points.nearest if grid else 0)
    if grid is None or not grid.sizes or not np.isnan(values).all() or not set(grid.sizes) <= set(variable.dims):
        return Samples(values)
    has_values = np.zeros(len(grid.points.km), bool)
    for step in np.unique(np.linspace(0, len(values) - 1, _STEPS_PROBED).astype(int)):
        field = variable.isel({time: step}).transpose(*grid.sizes, ...)
        has_values |= ~np.isnan(_numbers(field)).reshape(len(has_values), -1).all(axis=1)
    if (point := grid.points.stand_in(has_values)) is None:
        return Samples(values)
    return Samples(at(point), grid.points.stand_in_warning(point, channel, name))


def _load(variable: xr.Variable, time: Any, label: str) -> np.ndarray:
    if variable.sizes.get("expver") == 2:
        # ERA5 keeps its final and its preliminary values apart, and each step is in just one of them.
        final, preliminary = (_load(variable.isel(expver=index), time, label) for index in range(2))
        return np.where(np.isnan(final), preliminary, final)
    for dimension, size in variable.sizes.items():
        if dimension != time and size > 1:
            raise InputError(f"{label} has {size} values along {dimension!r}; cut the file to one")
    return _numbers(variable).ravel()
