"""The keys that describe the site: its turbine, its wind and waves, and its port."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from moo_owf.core.errors import suggest
from moo_owf.core.schema import EVERY_MONTH, TWELVE, Count, Index, Name, NonNegative, Parameters, Positive, Real
from moo_owf.farm.description.values import Speed
from moo_owf.farm.sources import CurveSource, Height, Latitude, Longitude

_CURVE_KEYS = ("rated_power_mw", "cut_in_speed_ms", "rated_speed_ms", "cut_out_speed_ms")
# The published reference turbines of NREL, DTU and IEA Wind.
TURBINE_TYPES = {
    name: dict(zip((*_CURVE_KEYS, "hub_height_m"), values, strict=True))
    for name, values in {
        "nrel_5mw": (5, 3, 11.4, 25, 90),
        "dtu_10mw": (10, 4, 11.4, 25, 119),
        "iea_15mw": (15, 3, 10.59, 25, 150),
    }.items()
}


class Turbine(Parameters):
    """The power curve: a reference `type`, a `power_curve` table, or the rated power and three wind speeds."""

    type: Name | None = None
    power_curve: CurveSource | None = None
    hub_height_m: Height | None = None
    rated_power_mw: Annotated[Positive, Field(le=100)] | None = None
    cut_in_speed_ms: Speed | None = None
    rated_speed_ms: Speed | None = None
    cut_out_speed_ms: Speed | None = None

    @model_validator(mode="before")
    @classmethod
    def _fill_from_type(cls, data: Any) -> Any:
        data = {"type": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or data.get("type") is None:
            return data
        if data.get("power_curve") is not None:
            raise ValueError("give either type or power_curve")
        if (known := TURBINE_TYPES.get(str(data["type"]).lower())) is None:
            hint = suggest(str(data["type"]), TURBINE_TYPES)
            raise ValueError(f"type={data['type']!r} is not known. {hint} For another turbine give its power_curve.")
        return {**known, **data}

    @model_validator(mode="after")
    def _check(self) -> Self:
        values = [getattr(self, key) for key in _CURVE_KEYS]
        if self.power_curve is not None:
            if unused := [key for key in _CURVE_KEYS[1:3] if getattr(self, key) is not None]:
                raise ValueError(f"power_curve already gives {unused[0]}; leave one of them out")
        elif None in values:
            raise ValueError(f"{_CURVE_KEYS[values.index(None)]} is missing; give it, a type or a power_curve")
        elif not values[1] < values[2] <= values[3]:
            raise ValueError(f"{', '.join(_CURVE_KEYS[1:])} must rise in that order, but are {values[1:]}")
        return self


class Wind(Parameters):
    """At hub height; one value, or one a month from January."""

    weibull_shape: Annotated[tuple[Annotated[Positive, Field(ge=0.5, le=50)], ...], TWELVE, EVERY_MONTH]
    weibull_scale_ms: Annotated[tuple[Annotated[Speed, Field(ge=0.1)], ...], TWELVE, EVERY_MONTH]


class Base(Parameters):
    """Where vessels set out from."""

    latitude: Latitude | None = None
    longitude: Longitude | None = None
    x_m: Real | None = None
    y_m: Real | None = None
    distance_km: Annotated[NonNegative, Field(le=5_000)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key, value in self if value is not None]
        if given not in (["latitude", "longitude"], ["x_m", "y_m"], ["distance_km"]):
            raise ValueError("give latitude and longitude, or x_m and y_m, or distance_km")
        return self


class WeatherFigures(Parameters):
    """Monthly figures to generate hourly weather from.

    What is left out comes from the farm's `weather` or `wind`, and failing those from the site that it is `like`.
    """

    like: Name | None = None
    mean_wave_height_m: Annotated[tuple[Annotated[NonNegative, Field(le=10)], ...], TWELVE, EVERY_MONTH] | None = None
    mean_wind_speed_ms: Annotated[tuple[Annotated[Positive, Field(le=30)], ...], TWELVE, EVERY_MONTH] | None = None
    wind_shape: Annotated[tuple[Annotated[Real, Field(ge=0.5, le=50)], ...], TWELVE, EVERY_MONTH] | None = None
    wave_spread: Annotated[NonNegative, Field(le=2)] | None = None
    correlation: Annotated[Real, Field(ge=-1, le=1)] | None = None
    years: Annotated[Count, Field(le=100)] | None = None
    seed: Annotated[Index, Field(lt=2**32)] | None = None
