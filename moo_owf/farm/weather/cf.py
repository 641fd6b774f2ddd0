"""What the CF conventions say of a NetCDF variable: its quantity, height, times and missing values.

Reference: the NetCDF Climate and Forecast (CF) Metadata Conventions, sections 2.5.1, 3.3, 4.3, 4.4, 5.7, 7.3 and 8.1.
"""

import contextlib
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.farm.weather.channels import Channel, classify, is_other_quantity
from moo_owf.files.dates import read_clock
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
# xarray guesses at any other spelling: it takes 02-01-2018 for February, and an offset without a sign for a time.
_SINCE = re.compile(r"(\w+) +since +(\d{1,4})(-\d\d?-\d\d?)(?!\d)(?:[t ]+(\d\d?)([:.\d]*))? *(.*)")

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
    # xarray knows no default fill and no valid range, and misses a fill that is stated in another precision.
    stated = attributes.get("_FillValue", _DEFAULT_FILLS.get(raw.dtype.str[1:])), attributes.get("missing_value")
    fills = [fill for each in map(np.asarray, stated) if each.dtype.kind in "iuf" for fill in each.ravel()]
    missing = np.isin(raw, np.array(fills, raw.dtype) if raw.dtype.kind == "f" else fills)
    packing = {key: _number(attributes[key]) for key in ("scale_factor", "add_offset") if key in attributes}
    values = _decoded(raw, packing | ({"_Unsigned": "true"} if unsigned else {})).astype(float)
    ends = attributes.get("valid_range", (attributes.get("valid_min"), attributes.get("valid_max")))
    for end, beyond in zip(ends if len(ends) == 2 else (), (np.less, np.greater), strict=False):
        if end is not None and np.asarray(end).dtype.kind in "iuf" and not unsigned:
            # A range should be in stored numbers, but one with decimals beside packed values is in their unit.
            is_in_unit = raw.dtype.kind != "f" and np.asarray(end).dtype.kind == "f" and abs(_number(end)) < 1000
            missing |= beyond(values if is_in_unit else raw, end)
    return np.where(~missing & (np.abs(raw.astype(float)) <= 1e30), values, np.nan)


def seconds_since_1970(counts: np.ndarray, attributes: Attributes, label: str) -> np.ndarray:
    """Times in UTC, from units such as `hours since 1900-01-01`. `label` names the variable in refusals."""
    calendar, units = str(attributes.get("calendar", "standard")).lower(), str(attributes["units"])
    if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"{label} has the calendar {calendar!r}; convert it to the standard one")
    found = _SINCE.fullmatch(units.lower().strip())
    zone = read_clock("0:00 " + re.sub(r"^(?=\d)", "+", found[6])).seconds if found else np.inf
    if not len(counts) or not np.isfinite(counts).all():
        raise InputError(f"{label} has missing values, or none at all")
    with contextlib.suppress(ValueError, OverflowError, TypeError):
        if found and np.isfinite(zone):
            since = f"{found[1]} since {found[2]:0>4}{found[3]} {found[4] or 0:0>2}{found[5] or ':00'}"
            moments = _decoded(counts, {"units": since, "calendar": calendar}).astype("datetime64[ms]")
            if (np.abs(seconds := np.round(moments.astype(float) / 1000 + zone)) < 2e10).all():
                return seconds
    raise InputError(
        f"{label} has the units {units!r}, in which its values are no possible times; "
        "give days, hours, minutes or seconds since a date such as 1990-01-31"
    )


def _decoded(raw: np.ndarray, attributes: Attributes) -> np.ndarray:
    """xarray's decoding of values that are already loaded, and so within the limits on size."""
    stored = xr.Dataset({"values": ("step", raw.ravel(), attributes)})
    with warnings.catch_warnings(action="ignore", category=xr.SerializationWarning):
        return xr.decode_cf(stored, decode_timedelta=False)["values"].values.reshape(raw.shape)


def _number(value: Any) -> float:
    return float(np.ravel(value)[0])
