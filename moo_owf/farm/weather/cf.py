"""What the CF conventions say of a NetCDF variable: its quantity, height, times and missing values.

Reference: the NetCDF Climate and Forecast (CF) Metadata Conventions, sections 2.5.1, 3.3, 4.3, 4.4, 5.7, 7.3 and 8.1.
"""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.weather.channels import Channel, classify, is_other_quantity
from moo_owf.files.dates import DAY, read_clock
from moo_owf.files.unit_names import LENGTHS, split_unit, words_of

_STANDARD_NAMES = {
    "wind_speed": "speed",
    **dict.fromkeys(["eastward_wind", "x_wind", "grid_eastward_wind"], "u"),
    **dict.fromkeys(["northward_wind", "y_wind", "grid_northward_wind"], "v"),
    **dict.fromkeys(["sea_surface_wave_significant_height", "significant_height_of_wind_and_swell_waves"], "wave"),
}
_NOT_A_MEAN = re.compile(r": *(maximum|minimum|standard_deviation|variance|range|sum)")
_LEVEL = re.compile(r"(height(s|aboveground|_above_ground)?|z|altitude|alt|depth|deph|lev(el)?)(_?[0-9]+m?)?")
_DEFAULT_FILLS = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295, "i8": -9223372036854775806}
_SECONDS = {
    r"days?|d": DAY, r"hours?|hrs?|h": 3600, r"minutes?|mins?": 60, r"seconds?|secs?|s": 1,
    r"milliseconds?|ms": 1e-3, r"microseconds?|us": 1e-6, r"nanoseconds?|ns": 1e-9,
}  # fmt: skip
_SINCE = re.compile(
    r"(\w+) +since +(\d{1,4})-(\d\d?)-(\d\d?)(?:[t ]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)? *(.*)"
)
_JULIAN_DAY_OF_1970 = 2_440_588

Attributes = Mapping[Any, Any]


def channel_of(name: str, attributes: Attributes) -> Channel:
    """What a variable holds. Its standard name counts first, then its long name, and its own name last."""
    unit, standard, long = (str(attributes.get(key, "")).strip() for key in ("units", "standard_name", "long_name"))
    readings = [classify(label, 0, unit) for label in (standard, long, name)]
    kind = next((each.kind for each in readings if each.kind not in (None, "perhaps")), readings[-1].kind)
    if re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+( \w+)?", standard):
        kind = _STANDARD_NAMES.get(standard, readings[0].kind)
        kind = "part" if (kind, readings[1].kind) == ("wave", "part") else kind
    elif re.search(r"gust|current|maxim|water|ocean|neutral|direction", long, re.I) and is_other_quantity(
        words_of(long)
    ):
        kind = None
    if _NOT_A_MEAN.search(str(attributes.get("cell_methods", ""))):
        kind = None
    named = [classify(label, 0, unit, kind or "speed") for label in (long, name)]
    height = min((each for each in named if each.height_m), key=lambda each: each.doubtful_height, default=named[-1])
    channel = named[-1]._replace(kind=kind, height_m=height.height_m, doubtful_height=height.doubtful_height)
    own = next(
        (str(attributes[key]) for key in ("height", "sensor_height", "measurement_height") if key in attributes), ""
    )
    if kind not in ("wave", "part") and (found := re.fullmatch(r"([0-9]+\.?[0-9]*) ?(m|met(er|re)s)?", own)):
        return channel._replace(height_m=float(found[1]) or None, doubtful_height=False)
    return channel


def metres_up(name: str, attributes: Attributes) -> float | None:
    """What turns a coordinate into metres above the sea, or None if it is no such height."""
    standard, unit = str(attributes.get("standard_name", "")), words_of(str(attributes.get("units", "m")))
    length = split_unit(unit, LENGTHS)[1]
    if standard:
        is_level = standard in ("height", "altitude", "depth", "height_above_mean_sea_level")
    else:
        is_level = bool(_LEVEL.fullmatch(name.lower()) or attributes.get("axis") == "Z" or "positive" in attributes)
        is_level &= "units" in attributes or not name.lower().startswith("lev")  # a model's levels are only numbered
    if not is_level or length is None:
        return None
    down = str(attributes.get("positive", "down" if (standard or name).lower().startswith("dep") else "up")).lower()
    return LENGTHS[length].factor * (-1 if down == "down" else 1)


def unpacked(raw: np.ndarray, attributes: Attributes) -> np.ndarray:
    """Stored values as numbers, NaN where they are filled, never written, or outside their valid range."""
    unsigned = str(attributes.get("_Unsigned", "")).lower() == "true" and raw.dtype.kind == "i"
    fills = [attributes.get("_FillValue", _DEFAULT_FILLS.get(raw.dtype.str[1:])), attributes.get("missing_value")]
    missing = np.zeros(raw.shape, bool)
    for fill in fills:
        if fill is not None and np.asarray(fill).dtype.kind in "iuf":
            missing |= np.isin(raw, np.asarray(fill).astype(raw.dtype) if raw.dtype.kind == "f" else fill)
    stored = raw.astype(raw.dtype.str.replace("i", "u") if unsigned else raw.dtype).astype(float)
    values = stored * _number(attributes.get("scale_factor", 1)) + _number(attributes.get("add_offset", 0))
    ends = attributes.get("valid_range", (attributes.get("valid_min"), attributes.get("valid_max")))
    for end, beyond in zip(ends if len(ends) == 2 else (), (np.less, np.greater), strict=False):
        if end is not None and np.asarray(end).dtype.kind in "iuf" and not unsigned:
            # A range should be in stored numbers, but one with decimals beside packed values is in their unit.
            is_in_unit = raw.dtype.kind != "f" and np.asarray(end).dtype.kind == "f" and abs(_number(end)) < 1000
            missing |= beyond(values if is_in_unit else stored, end)
    return np.where(missing | (np.abs(stored) > 1e30), np.nan, values)


def seconds_since_1970(counts: np.ndarray, attributes: Attributes, label: str) -> np.ndarray:
    """Times in UTC, from units such as `hours since 1900-01-01`. `label` names the variable in refusals."""
    calendar, units = str(attributes.get("calendar", "standard")).lower(), str(attributes["units"])
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"{label} has the calendar {calendar!r}; convert it to the standard one")
    found = _SINCE.fullmatch(units.lower().strip())
    step = next((each for pattern, each in _SECONDS.items() if found and re.fullmatch(pattern, found[1])), None)
    zone = read_clock("0:00 " + re.sub(r"^(?=\d)", "+", found[8])).seconds if found else np.inf
    if not found or step is None or np.isinf(zone):
        raise InputError(f"{label} has the units {units!r}; give days, hours, minutes or seconds since a date")
    year, month, day, hour, minute, second = (float(each or 0) for each in found.groups()[1:7])
    is_julian = calendar != "proleptic_gregorian" and (year, month, day) < (1582, 10, 15)
    start = _day_number(int(year), int(month), int(day), is_julian) - _JULIAN_DAY_OF_1970
    seconds = np.round(start * DAY + 3600 * hour + 60 * minute + second + zone + counts * step)
    if not len(seconds) or not (np.abs(seconds) < 2e10).all():
        raise InputError(f"{label} has missing or impossible values, or none at all")
    return seconds


def _number(value: Any) -> float:
    return float(np.ravel(value)[0])


def _day_number(year: int, month: int, day: int, is_julian: bool) -> int:
    """The Julian day number of a date. CF's standard calendar is the Julian one before October 1582."""
    years, months = year + 4800 - (month < 3), (month + 9) % 12
    days = day + (153 * months + 2) // 5 + 365 * years + years // 4
    return days - 32083 if is_julian else days - years // 100 + years // 400 - 32045
