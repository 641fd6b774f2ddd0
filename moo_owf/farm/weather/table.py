"""Weather in a table: plain, WOMBAT, ORBIT, KNMI, DWD, NDBC, ERA5, Open-Meteo, WIND Toolkit or a logger's TOA5."""

from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.farm.layout import turbine_columns
from moo_owf.farm.weather.channels import Channel, classify
from moo_owf.farm.weather.clock import RowTimes, is_time_column, row_times
from moo_owf.farm.weather.content import Points, Request, Samples, WeatherFile
from moo_owf.farm.weather.legend import Legend
from moo_owf.files.degrees import read_degrees
from moo_owf.files.header import column_key
from moo_owf.files.tables import Table
from moo_owf.files.zones import Zone, fixed_zone, zone_in, zone_of

# Each service's names for the mean wind, by preference, and their unit. KNMI has the mean of the day, of the hour,
# and of the hour's last ten minutes.
_SERVICE_WINDS = {"KNMI": (("fg", "fh", "ff"), "0.1 m/s"), "DWD": (("f", "ff", "ff_10", "fm"), "m/s")}
_IN_UTC = ("KNMI", "DWD", "NDBC", "ERA5")
_STATION_NAMES = ("stn", "station", "station_id", "stations_id", "location_id", "site_id", "station_name", "buoy_id")
_OVERFLOWS = ("inf", "+inf", "-inf")  # as a logger marks a reading that failed
_MOORING_KM = 1  # how far a moored buoy's fixes lie from each other
_ONE_SITE_KM = 10


class _Site(NamedTuple):
    rows: np.ndarray
    columns: list[int]
    details: dict[str, object]
    warnings: list[str]
    grid: Points | None = None
    point_of_row: np.ndarray | None = None


def is_weather_column(name: str) -> bool:
    """Whether a name is that of a time, a wind or a wave, which tells the header from a title."""
    return is_time_column(name) or column_key(name) in _SERVICE_WINDS["KNMI"][0] or classify(name).kind is not None


def open_table(table: Table, request: Request) -> WeatherFile:
    """Find a table's format, times and columns, and keep the rows of one station or grid point."""
    keys, legend = [column_key(name) for name in table.names], Legend.of(table)
    form = _format_of(table, keys)
    times = row_times(table, request, hours_from_one=form == "KNMI")
    site = _rows_of_one_site(table, times.seconds, request)
    rows = site.rows
    table.refuse(np.isnan(times.seconds) & np.isin(np.arange(len(table)), rows), times.columns[0], "a date is needed")
    seconds, hours_ahead = times.seconds[rows], times.hours_ahead
    if hours_ahead is None and (zone := _zone(table, times, legend, site, request, form)):
        ahead = zone.ahead(seconds)
        seconds, hours_ahead = seconds - ahead, float(ahead.min()) / 3600

    def samples(channel: Channel) -> Samples:
        values = table.numbers(channel.column, below_1000=channel.unit not in ("cm", "cm/s"), missing=_OVERFLOWS)
        if site.grid is None or site.point_of_row is None or not np.isnan(values[rows]).all():
            return Samples(values[rows])
        point = site.grid.stand_in(np.bincount(site.point_of_row, ~np.isnan(values)) > 0)
        if point is None:
            return Samples(values[rows])
        there = (site.point_of_row == point) & ~np.isnan(values)
        by_time = dict(zip(times.seconds[there].tolist(), values[there].tolist(), strict=True))
        moved = np.array([by_time.get(each, np.nan) for each in times.seconds[rows].tolist()])
        return Samples(moved, site.grid.stand_in_warning(point, channel, table.source))

    details = {
        "time_columns": [table.names[column] for column in times.columns],
        "date_order": times.order,
        "time_zone": None if hours_ahead is None else "UTC",
        "clock_hours_ahead": hours_ahead,
    }
    channels = [
        each for each in _channels(table, keys, legend, form) if each.column not in times.columns + site.columns
    ]
    return WeatherFile(
        name=table.source,
        format=form,
        channels=channels,
        seconds=seconds,
        samples=samples,
        location=lambda row: table.location(rows[row]),
        details={**details, **site.details},
        warnings=[*table.warnings, *times.warnings, *site.warnings],
        names=table.names,
    )


def _format_of(table: Table, keys: list[str]) -> str:
    above = " ".join(table.preamble).lower()
    if "yyyymmdd" in keys and ("stn" in keys or "knmi" in above):
        return "KNMI"
    if {"stations_id", "mess_datum"} <= set(keys):
        return "DWD"
    if {"mm", "dd", "hh"} <= set(keys) and {"wspd", "wvht"} & set(keys):
        return "NDBC"
    for mark, form in (("utc_offset_seconds", "Open-Meteo"), ("siteid", "WIND Toolkit"), ("toa5", "TOA5")):
        if mark in above:
            return form
    return "ERA5" if {"u10", "v10"} <= set(keys) or {"u100", "v100"} <= set(keys) else "table"


def _channels(table: Table, keys: list[str], legend: Legend, form: str) -> list[Channel]:
    if form in _SERVICE_WINDS:
        names, unit = _SERVICE_WINDS[form]
        wind, mast = next((key for key in names if key in keys), None), 10 if form == "KNMI" else None
        return [
            Channel(name, column, "speed" if key == wind else None, mast, unit if key.startswith("f") else None)
            for column, (name, key) in enumerate(zip(table.names, keys, strict=True))
        ]
    channels = [legend.explain(classify(name, column, table.units[column])) for column, name in enumerate(table.names)]
    height, wind_unit = legend.on_the_wind()
    wave_unit = None
    if form in ("NDBC", "ERA5"):
        wind_unit, wave_unit = "m/s", "m"
    for column, each in enumerate(channels):
        if each.kind == "wave":
            each = each._replace(unit=each.unit or wave_unit)
        elif each.kind != "part":
            each = each._replace(height_m=each.height_m or height, unit=each.unit or wind_unit)
        is_mean = table.statistics[column].lower() in ("", "avg", "smp", "wvc", "med")
        channels[column] = each if is_mean else each._replace(kind=None)
    return channels


def _zone(table: Table, times: RowTimes, legend: Legend, site: _Site, request: Request, form: str) -> Zone | None:
    """The key counts first, then the columns' names and units, the lines above the header, and the format."""
    if request.source.time_zone:
        return zone_of(request.source.time_zone)
    titles = [text for column in times.columns for text in (table.names[column], table.units[column])]
    stated = next(filter(None, map(zone_in, titles)), None)
    stated = stated or legend.zone(table.names[times.columns[0]], str(site.details.get("station")))
    return stated or (fixed_zone(0) if form in _IN_UTC else None)


def _rows_of_one_site(table: Table, seconds: np.ndarray, request: Request) -> _Site:
    rows, wanted = np.arange(len(table)), request.source.station
    if (column := _station_column(table, seconds, request)) is not None:
        return _rows_of_station(table, column, request)
    unheeded = [f"{table.source} has no column of stations, so {request.key('station')} is not used."] if wanted else []
    north, east = (_coordinate(table, *names) for names in (("latitude", "lat"), ("longitude", "lon", "long")))
    if north is None or east is None:
        return _Site(rows, [], {}, unheeded)
    positions = read_degrees(table, north, "NS") + 1j * read_degrees(table, east, "EW")
    known = ~np.isnan(positions) & (np.abs(positions.real) <= 90) & (positions != 0)
    if not known.any():
        return _Site(rows, [north, east], {}, unheeded)
    positions[~known] = middle = complex(np.median(positions.real[known]), np.median(positions.imag[known]))
    points, first, point_of_row = np.unique(positions, return_index=True, return_inverse=True)
    moments, moment_of_row = np.unique(seconds, return_inverse=True)
    # In a grid each time recurs at other points. A buoy is at one point at a time, however its fixes wander.
    if len(np.unique(moment_of_row * len(points) + point_of_row)) < 1.5 * len(moments):
        buoy = Points.around(np.array([middle.real]), np.array([middle.imag]), request.position)
        warnings = unheeded + buoy.warnings(request, table.source)
        spread = np.quantile(Points.around(positions.real, positions.imag, (middle.real, middle.imag)).km, 0.99)
        if spread > _ONE_SITE_KM:
            warnings.append(f"{table.source} was measured up to {spread:,.0f} km apart, and is read as one site.")
        return _Site(rows, [north, east], buoy.details(), warnings)
    order = np.argsort(first)
    grid, point_of_row = (
        Points.around(points[order].real, points[order].imag, request.position),
        order.argsort()[point_of_row],
    )
    own = point_of_row == grid.nearest
    if len(np.unique(moment_of_row[own])) < len(moments) / 2:  # several buoys in one file
        own = (
            Points.around(positions.real, positions.imag, (positions[own][0].real, positions[own][0].imag)).km
            < _MOORING_KM
        )
    warnings = unheeded + grid.warnings(request, table.source)
    return _Site(rows[own], [north, east], grid.details(), warnings, grid, point_of_row)


def _coordinate(table: Table, *names: str) -> int | None:
    endings = ("", "_deg", "_degrees", "_degrees_north", "_degrees_east", "_n", "_e", "_deg_n", "_deg_e", "_dd")
    return table.find(*(name + ending for name in names for ending in endings))


def _station_column(table: Table, seconds: np.ndarray, request: Request) -> int | None:
    """By its key or its name. Or else, where times repeat, a column that holds the station which was asked for."""
    usual, wanted = table.find(*_STATION_NAMES), request.source.station
    likely = [usual] if usual is not None and table.distinct(usual) else []
    if wanted and not any(wanted in table.distinct(at) for at in likely) and len(np.unique(seconds)) < 0.9 * len(table):
        labels = [at for at, name in enumerate(table.names) if not is_weather_column(name)]
        holding = [column for column in labels if wanted in table.distinct(column)]
        likely = [column for column in turbine_columns(table) if column in holding][:1] or holding or likely
    return request.source.column(table, request.section, "station", likely)


def _rows_of_station(table: Table, column: int, request: Request) -> _Site:
    stations, wanted = table.distinct(column), request.source.station
    if wanted is None and len(stations) == 1:
        name = stations.pop()
        return _Site(
            np.arange(len(table)),
            [column],
            {"station": name} if name.isascii() or not table.foreign_letters else {},
            [],
        )
    cells = table.texts(column)
    if wanted not in cells:
        found = f"has no station {wanted!r}" if wanted else f"has {len(stations):,} stations"
        hint = suggest(wanted or "", sorted(stations)[:20])
        raise InputError(f"{table.source} {found} in {table.names[column]!r}. {request.remedy('station')} {hint}")
    is_guess = not request.source.station_column and column_key(table.names[column]) not in _STATION_NAMES
    guess = (
        f"{table.source}: {wanted!r} was found in {table.names[column]!r}; {request.key('station_column')} settles it."
    )
    return _Site(
        np.flatnonzero([cell == wanted for cell in cells]), [column], {"station": wanted}, [guess] if is_guess else []
    )
