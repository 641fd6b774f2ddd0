"""Tell what a file holds when it comes without a farm file to say so."""

import contextlib
import re
from pathlib import Path

from moo_owf.core.errors import InputError
from moo_owf.farm.coordinates import axis_of
from moo_owf.farm.curve_files import is_wide, is_wtg
from moo_owf.farm.description import Description
from moo_owf.farm.layout import TURBINE_COLUMNS, is_layout_column
from moo_owf.farm.lives.columns import is_records_column
from moo_owf.farm.power import is_curve_column, is_power_column, is_speed_column
from moo_owf.farm.sources import Source
from moo_owf.farm.weather.channels import classify
from moo_owf.farm.weather.clock import is_date_column, is_time_column
from moo_owf.farm.weather.table import is_weather_column
from moo_owf.files.archives import is_netcdf, is_zip, read_members
from moo_owf.files.dates import is_date
from moo_owf.files.geojson import is_geojson
from moo_owf.files.header import column_key
from moo_owf.files.numbers import is_number
from moo_owf.files.tables import Table
from moo_owf.files.text import MEGABYTE, decode_with_doubt, read_bytes

_SMALL_FILE = 4 * MEGABYTE
_START = MEGABYTE // 4  # of a long text, which is enough to see its header
_LONGEST_CURVE = 500  # rows
_CURVE_ONLY = re.compile(r"\b(c_?[pt]|cf)\b|thrust|coefficient|capacity factor", re.I)
_RECORDS_ONLY = re.compile(r"event|censored|fail|install|commission|component|work.?order", re.I)


def is_farm_file(path: Path) -> bool:
    """By its name, or else by its keys. GeoJSON is none, whatever its name."""
    if path.is_dir():
        return True
    is_named = bool({".yaml", ".yml", ".json"} & {suffix.lower() for suffix in path.suffixes})
    with contextlib.suppress(InputError):
        data = read_bytes(path, 25 * _SMALL_FILE if is_named else _SMALL_FILE)
        if is_named:
            return not is_geojson(data)
        keys = set(re.findall(r"^(\w+):", decode_with_doubt(data, path)[0], re.MULTILINE))
        return len(keys & Description.model_fields.keys()) > 2
    return is_named


def kind_of(source: Source) -> str:
    """`weather`, `power_curve` or `layout`. What is none of them is refused if it can be named, or else is weather."""
    members = read_members(source.path(Path()), source.member)
    data = next(iter(members.values()))
    if len(members) > 1 or is_netcdf(data):
        return "weather"
    if is_wtg(data) or is_geojson(data):
        return "power_curve" if is_wtg(data) else "layout"
    if len(data) > _SMALL_FILE and not is_zip(data) and not data.startswith(b"PAR1"):
        data = data[: data.rfind(b"\n", 0, _START) + 1 + (data[1:2] in (b"\xfe", b"\0"))]
    # The block above Open-Meteo's header looks like a layout, so weather has the first look.
    with contextlib.suppress(InputError):
        if _is_weather(source.table(Path(), "weather", is_weather_column, data)):
            return "weather"
    try:
        table = source.table(Path(), "weather", _is_known, data)
    except InputError:
        return "weather"  # whose reader names the cause
    return _kind_of_table(table)


def _is_known(name: str) -> bool:
    return is_weather_column(name) or is_curve_column(name) or is_layout_column(name)


def _has_time(table: Table) -> bool:
    """A lone year is no time. Nor is the date of a power curve, which is the same in all its rows."""
    cells = enumerate(zip(table.names, table.first_row(), strict=True))
    dates = {at for at, (name, cell) in cells if is_date_column(name) or is_date(cell, or_number=is_time_column(name))}
    times = dates | {column for column, name in enumerate(table.names) if is_time_column(name)}
    is_like_curve = is_wide(table) or (any(map(is_power_column, table.names)) and len(table) > 1)
    if is_like_curve and all(len(table.distinct(at)) < 2 for at in times):
        return False
    return bool(dates) or len(times) > 1


def _is_weather(table: Table) -> bool:
    """A layout may have a date and a rated wind speed, but it gives each row a name of its own."""
    labels = (table.distinct(column) for column, name in enumerate(table.names) if column_key(name) in TURBINE_COLUMNS)
    is_layout = any(map(axis_of, table.names)) and any(
        len(each) == len(table) > 1 and not any(map(is_number, each)) for each in labels
    )
    return _has_time(table) and any(classify(name).kind for name in table.names) and not is_layout


def _kind_of_table(table: Table) -> str:
    names, has_time = table.names, _has_time(table)
    measures = any(classify(name).kind for name in names)
    axes = set(map(axis_of, names))
    if {"latitude", "longitude"} <= axes or {"x", "y"} <= axes or (any(axes) and not has_time and not measures):
        return "layout"
    if sum(map(is_records_column, names)) > 1 and any(map(_RECORDS_ONLY.search, names)) and not measures:
        raise InputError(
            f"{table.source} is no weather, power curve or layout. Give failure records to `fit`; "
            "tables of components or ages are checked through their farm file. --kind overrides this."
        )
    if has_time:
        return "weather"
    if is_wide(table) or any(map(is_power_column, names)) or (table.headless and len(names) == 2):
        return "power_curve"
    if any(map(is_speed_column, names)):
        is_short_pair = (
            len(names) == 2
            and len(table) < _LONGEST_CURVE
            and is_speed_column(names[0])
            and not classify(names[1]).kind
        )
        return "power_curve" if is_short_pair or any(map(_CURVE_ONLY.search, names)) else "weather"
    return "layout" if any(map(is_layout_column, names)) else "weather"
