"""A windIO wind resource as a weather file, if it is a year's series, and else as one Weibull distribution."""

import math
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import brentq
from scipy.special import gamma

from moo_owf.core.errors import shorten
from moo_owf.core.wording import counted
from moo_owf.files.unit_names import SPEEDS, split_unit, words_of
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.windio.document import MAX_VALUES
from moo_owf.importers.windio.section import Section

_SHAPES = (0.5, 50.0)  # that a farm file takes
_NEARLY_A_YEAR = np.timedelta64(345, "D")  # so that every month has data
_DIRECTION, _SPEED, _TIME, _HEIGHT = "wind_direction", "wind_speed", "time", "height"


def add_wind(resource: Section, hub_height: float, draft: Draft) -> None:
    """Write `weather` or `wind`. A resource that varies over the site is averaged over it."""
    wind = _Resource(resource, hub_height, draft)
    if _TIME in resource:
        key = "speed" if "speed" in resource and _SPEED not in resource else _SPEED
        speeds = wind.averaged(wind.values(key, _TIME, gaps=True), _TIME)
        mean, mean_square = speeds.mean(_TIME), (speeds**2).mean(_TIME)
        what = f"The series of {counted(speeds.sizes[_TIME], 'wind speed')}, which is not a dated year,"
    else:
        speeds, (mean, mean_square, what) = None, _moments(wind)
    if not ((mean > 0) & (mean < 100)).all():
        raise resource.error(_SPEED, f"has a mean of {float(mean.mean()):g}, which is no wind speed in m/s")
    level, factor = wind.choose_level(mean)
    times = None if speeds is None else _times(resource, speeds.sizes[_TIME])
    if speeds is not None and times is not None and np.ptp(times) >= _NEARLY_A_YEAR:
        file = draft.weather(times, factor * speeds.isel(level).values)
        source = {"file": file, "height_m": wind.height, "shear_exponent": wind.shear}
        draft.set("weather", source, "The wind alone. Add `waves: FILE` for vessels with a wave limit.")
        draft.summary.add(Fate.MAPPED, f"A series of {counted(len(times), 'wind speed')} at {wind.height:g} m.")
    else:
        shape = _weibull_shape(float((mean_square / mean**2).isel(level)))
        _add_weibull(float(mean.isel(level)) * factor * wind.to_hub(), shape, what, draft)


def _moments(wind: "_Resource") -> tuple[xr.DataArray, xr.DataArray, str]:
    """The mean and the mean square of a distribution at each of its heights, and what it is called."""
    resource = wind.section
    if "weibull_a" in resource or ("weibull_k" in resource and "probability" not in resource):
        scale, shape = wind.values("weibull_a", _DIRECTION), wind.values("weibull_k", _DIRECTION)
        if (shape < 0.1).any():
            raise resource.error("weibull_k", "must be 0.1 or more")
        weights = wind.values("sector_probability", _DIRECTION)
        mean, mean_square = (wind.expected(scale**n * gamma(1 + n / shape), weights) for n in (1, 2))
        return mean, mean_square, "The sectors' Weibull distributions"
    if "probability" not in resource:
        raise resource.error("probability", "is missing. Give it, or weibull_a and weibull_k, or a series with time.")
    weights, speeds = wind.values("probability", _DIRECTION), wind.values(_SPEED, _SPEED)
    if "sector_probability" in resource and _SPEED in weights.dims:
        weights = weights / weights.sum(_SPEED) * wind.values("sector_probability", _DIRECTION)
    if speeds.size > speeds.sizes.get(_HEIGHT, 1) and _SPEED not in weights.dims:
        raise resource.error("probability", f"must have the dimension wind_speed, which has {speeds.size} values")
    mean, mean_square = (wind.expected(speeds**n, weights.fillna(0)) for n in (1, 2))
    return mean, mean_square, "The table of probabilities"


def _add_weibull(mean: float, shape: float, what: str, draft: Draft) -> None:
    keys = {"weibull_shape": round(shape, 3), "weibull_scale_ms": round(mean / gamma(1 + 1 / shape), 3)}
    draft.set(
        "wind", keys, "At hub height, without seasons. Replace it by `weather: FILE`, with hourly wind and waves."
    )
    draft.summary.add(
        Fate.APPROXIMATED,
        f"{what} became one Weibull distribution for all months, with the same mean ({mean:.2f} m/s at the hub) "
        "and, as far as it can have it, the same spread.",
    )
    if shape > 5:
        draft.summary.warn("The wind hardly varies, so it is a test case and no climate. Replace it before you plan.")


class _Resource:
    """The variables of a resource, at the two heights that best give the hub's. Each dimension keeps one length."""

    def __init__(self, section: Section, hub_height: float, draft: Draft) -> None:
        self.section, self.hub_height, self.summary = section, hub_height, draft.summary
        self.height, self.shear = hub_height, None
        self._levels, self._heights = np.zeros(1, int), np.array([hub_height])
        self._sizes: dict[str, int] = {}
        if "shear" in section:
            shear = section.section("shear")
            self.height, self.shear = shear.number("h_ref"), float(shear.numbers("alpha").mean())
            if not 0 <= self.shear <= 1:
                raise shear.error("alpha", f"must be from 0 to 1, but is {self.shear:g}")
        if "reference_height" in section:
            self.height = section.number("reference_height")
        if _HEIGHT in section:
            heights = section.numbers(_HEIGHT).ravel()
            if heights.min() <= 0:
                raise section.error(_HEIGHT, f"must be above 0, but has {heights.min():g}")
            self._levels = _levels_round(heights, hub_height)
            self._heights, self._sizes[_HEIGHT] = heights[self._levels], len(heights)
            self.height = float(heights.mean())  # if the wind has no such dimension, they are those of its sites
        if self.height <= 0:
            raise section.error("reference_height", "and shear.h_ref must be above 0")

    def values(self, key: str, along: str, gaps: bool = False) -> xr.DataArray:
        """A variable with its `dims`. A bare list runs `along` the given one, and a table also over the heights."""
        data, stated = self.section.numbers(key, gaps), self.section.take(key)
        dims = stated.get("dims") if isinstance(stated, dict) else None
        unit = str(stated.get("units") or "") if isinstance(stated, dict) else ""
        if split_unit(words_of(unit), SPEEDS)[1] not in ("m/s", None):
            raise self.section.error(key, f"is in {shorten(unit)}, but windIO wants m/s")
        if not isinstance(dims, list) or not all(isinstance(each, str) for each in dims):
            dims = [along, _HEIGHT][: data.ndim]
        if len(set(dims)) != data.ndim or len(dims) != data.ndim:
            raise self.section.error(key, f"has {data.ndim} dimensions, but its dims are {dims[:8]}")
        for name, size in zip(dims, data.shape, strict=True):
            if self._sizes.setdefault(name, size) != size:
                raise self.section.error(key, f"has {size} values along {name}, and others have {self._sizes[name]}")
        if np.prod(list(self._sizes.values()), dtype=float) > MAX_VALUES:
            raise self.section.error(key, f"spans more than the limit of {MAX_VALUES:,} values with the others")
        if (data < 0).any():
            raise self.section.error(key, "must not be negative")
        if _HEIGHT in dims and _HEIGHT not in self.section:
            raise self.section.error(_HEIGHT, f"is missing, and {key} varies with it")
        return xr.DataArray(data, dims=dims).isel({_HEIGHT: self._levels}, missing_dims="ignore")

    def averaged(self, values: xr.DataArray, kept: str) -> xr.DataArray:
        if kept not in values.dims:
            raise self.section.error(_SPEED, f"must have the dimension {kept}")
        return values.mean(self._site_dimensions(values))

    def expected(self, values: xr.DataArray, weights: xr.DataArray) -> xr.DataArray:
        """The weighted mean at each height."""
        values, weights = xr.broadcast(values, weights)
        self._site_dimensions(values)
        others = [each for each in values.dims if each != _HEIGHT]
        if not (weights.sum(others) > 0).all():
            raise self.section.error("probability", "or sector_probability must have a value above 0")
        return (values * weights).sum(others) / weights.sum(others)

    def choose_level(self, mean: xr.DataArray) -> tuple[dict[str, int], float]:
        """The nearest level's index, and the factor on its wind for it to hold at `height`, which this settles.

        Two levels give the power law themselves. Beyond them a stated shear counts first, and they hold only within a
        factor of two in height.
        """
        if _HEIGHT not in mean.dims:
            return {}, 1
        near, far = self._heights[0], self._heights[-1]
        self.height, is_between = float(near), min(near, far) <= self.hub_height <= max(near, far)
        may_extend = self.shear is None and near / 2 <= self.hub_height <= 2 * near
        if near in (far, self.hub_height) or not (is_between or may_extend):
            return {_HEIGHT: 0}, 1
        exponent = math.log(float(mean[1] / mean[0])) / math.log(far / near)
        if abs(exponent) > 1:
            raise self.section.error(_HEIGHT, f"{near:g} and {far:g} give a shear of {exponent:.3g}, which no wind has")
        self.summary.add(
            Fate.APPROXIMATED,
            f"The wind at {near:g} m is scaled to the hub by the power law through its means at {near:g} and {far:g} "
            f"m, with the exponent {exponent:.3g}.",
        )
        self.height = self.hub_height
        return {_HEIGHT: 0}, (self.hub_height / near) ** exponent

    def to_hub(self) -> float:
        """The factor from the resource's height to the hub's."""
        if self.shear is None and self.height != self.hub_height:
            self.summary.warn(f"The wind holds at {self.height:g} m and has no shear, so it is taken for the hub's.")
        return (self.hub_height / self.height) ** (self.shear or 0)

    def _site_dimensions(self, values: xr.DataArray) -> list[str]:
        names = [str(each) for each in values.dims if each not in (_TIME, _DIRECTION, _SPEED, _HEIGHT)]
        self.summary.add_each(Fate.APPROXIMATED, "All turbines get one wind, the mean over", names)
        return names


def _levels_round(heights: np.ndarray, hub_height: float) -> np.ndarray:
    """The index of the nearest height, and of the nearest on the hub's other side or else the next nearest."""
    nearest, *others = np.argsort(np.abs(np.log(heights / max(hub_height, 1))), kind="stable")
    opposite = [each for each in others if (heights[each] > hub_height) != (heights[nearest] > hub_height)]
    return np.array([nearest, *(opposite or others)[:1]])


def _times(resource: Section, count: int) -> np.ndarray | None:
    """In UTC. None where the steps are only numbered."""
    value: Any = resource.take(_TIME)
    value = value.get("data", []) if isinstance(value, dict) else value
    steps = list(value) if isinstance(value, list) or np.ndim(value) == 1 else [value]
    if len(steps) != count:
        raise resource.error(_TIME, f"has {len(steps)} values, but the wind speed has {count}")
    if not all(isinstance(each, str | bytes | np.datetime64) for each in steps):
        return None
    steps = [each.decode(errors="replace") if isinstance(each, bytes) else each for each in steps]
    times = pd.to_datetime(steps, format="ISO8601", utc=True, errors="coerce")
    if times.hasnans:
        raise resource.error(_TIME, f"has {str(steps[times.isna().argmax()])[:40]!r}, which is not an ISO 8601 time")
    return times.tz_localize(None).to_numpy("datetime64[s]")


def _weibull_shape(ratio: float) -> float:
    """The shape k at which the mean square over the squared mean, Γ(1 + 2/k) / Γ(1 + 1/k)², is `ratio`."""

    def excess(shape: float) -> float:
        return gamma(1 + 2 / shape) / gamma(1 + 1 / shape) ** 2 - ratio

    low, high = _SHAPES
    return low if excess(low) <= 0 else high if excess(high) >= 0 else brentq(excess, low, high)
