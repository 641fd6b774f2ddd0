"""A windIO wind resource as a weather file, if it is a year's series, and else as one Weibull distribution."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import brentq
from scipy.special import gamma

from moo_owf.core.wording import counted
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
        speeds = wind.averaged(wind.values(_SPEED if _SPEED in resource else "speed", _TIME, gaps=True), _TIME)
        times = _times(resource, speeds.size)
        if times is not None and np.ptp(times) >= _NEARLY_A_YEAR:
            source = {
                "file": draft.weather(times, speeds.values),
                "height_m": wind.height,
                "shear_exponent": wind.shear,
            }
            draft.set("weather", source, "The wind alone. Add `waves: FILE` for vessels with a wave limit.")
            draft.summary.add(Fate.MAPPED, f"A series of {counted(len(times), 'wind speed')} at {wind.height:g} m.")
            return
        mean, mean_square = float(speeds.mean()), float((speeds**2).mean())
        what = f"The series of {counted(speeds.size, 'wind speed')}, which is not a dated year,"
    elif "weibull_a" in resource:
        scale, shape = wind.values("weibull_a", _DIRECTION), wind.values("weibull_k", _DIRECTION)
        if (shape < 0.1).any():
            raise resource.error("weibull_k", "must be 0.1 or more")
        weights = wind.values("sector_probability", _DIRECTION)
        mean, mean_square = (wind.expected(scale**n * gamma(1 + n / shape), weights) for n in (1, 2))
        what = "The sectors' Weibull distributions"
    else:
        weights, speeds = wind.values("probability", _DIRECTION), wind.values(_SPEED, _SPEED)
        if "sector_probability" in resource and _SPEED in weights.dims:
            weights = weights / weights.sum(_SPEED) * wind.values("sector_probability", _DIRECTION)
        if speeds.size > 1 and _SPEED not in weights.dims:
            raise resource.error("probability", f"must have the dimension wind_speed, which has {speeds.size} values")
        mean, mean_square = (wind.expected(speeds**n, weights.fillna(0)) for n in (1, 2))
        what = "The table of probabilities"
    if not 0 < mean < 100:
        raise resource.error(_SPEED, f"has a mean of {mean:g}, which is no wind speed in m/s")
    fitted = _weibull_shape(mean_square / mean**2)
    mean *= wind.to_hub()
    keys = {"weibull_shape": round(fitted, 3), "weibull_scale_ms": round(mean / gamma(1 + 1 / fitted), 3)}
    draft.set(
        "wind", keys, "At hub height, without seasons. Replace it by `weather: FILE`, with hourly wind and waves."
    )
    draft.summary.add(
        Fate.APPROXIMATED,
        f"{what} became one Weibull distribution for all months, with the same mean ({mean:.2f} m/s at the hub) "
        "and, as far as it can have it, the same spread.",
    )
    if fitted > 5:
        draft.summary.warn("The wind hardly varies, so it is a test case and no climate. Replace it before you plan.")


class _Resource:
    """The variables of a resource at the height nearest the hub. Each dimension keeps one length."""

    def __init__(self, section: Section, hub_height: float, draft: Draft) -> None:
        self.section, self.hub_height, self.summary = section, hub_height, draft.summary
        self.height, self.shear = hub_height, None
        self._level = 0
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
            self._level = int(np.abs(heights - hub_height).argmin())
            self.height, self._sizes[_HEIGHT] = float(heights[self._level]), len(heights)
        if self.height <= 0:
            raise section.error(_HEIGHT, f"must be above 0, but is {self.height:g}")

    def values(self, key: str, along: str, gaps: bool = False) -> xr.DataArray:
        """A variable with its `dims`. A bare list runs `along` the given one, and a table also over the heights."""
        data, stated = self.section.numbers(key, gaps), self.section.take(key)
        dims = stated.get("dims") if isinstance(stated, dict) else None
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
        return xr.DataArray(data, dims=dims).isel({_HEIGHT: self._level}, missing_dims="ignore")

    def averaged(self, values: xr.DataArray, kept: str) -> xr.DataArray:
        if kept not in values.dims:
            raise self.section.error(_SPEED, f"must have the dimension {kept}")
        return values.mean(self._places(values))

    def expected(self, values: xr.DataArray, weights: xr.DataArray) -> float:
        values, weights = xr.broadcast(values, weights)
        self._places(values)
        if not weights.sum() > 0:
            raise self.section.error("probability", "or sector_probability must have a value above 0")
        return float((values * weights).sum() / weights.sum())

    def to_hub(self) -> float:
        """The factor from the resource's height to the hub's."""
        if self.shear is None and self.height != self.hub_height:
            self.summary.warn(f"The wind holds at {self.height:g} m and has no shear, so it is taken for the hub's.")
        return (self.hub_height / self.height) ** (self.shear or 0)

    def _places(self, values: xr.DataArray) -> list[str]:
        places = [str(each) for each in values.dims if each not in (_TIME, _DIRECTION, _SPEED)]
        if places:
            self.summary.add(Fate.APPROXIMATED, "All turbines get one wind, the mean over", *places)
        return places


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
