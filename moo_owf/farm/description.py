"""The keys of a farm file. Money is in the currency itself. What only some problems need is optional."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from moo_owf.core.component import WeibullShape
from moo_owf.core.errors import suggest
from moo_owf.core.schema import Count, Index, Name, NonNegative, Parameters, Positive, Real, Share, require_unique
from moo_owf.farm.sources import (
    AgesSource,
    CurveSource,
    Height,
    Latitude,
    LayoutSource,
    Longitude,
    RecordsSource,
    WeatherSource,
)

FARM_FORMAT = 1
MAX_TURBINES = 5_000
MAX_COMPONENTS = 200
MAX_VESSELS = 100
_CURVE_KEYS = ("rated_power_mw", "cut_in_speed_ms", "rated_speed_ms", "cut_out_speed_ms")
_LIFE_KEYS = ("weibull_scale_years", "weibull_scale_months", "weibull_scale_days", "failures_per_year")
# The published reference turbines of NREL, DTU and IEA Wind.
TURBINE_TYPES = {
    name: dict(zip((*_CURVE_KEYS, "hub_height_m"), values, strict=True))
    for name, values in {
        "nrel_5mw": (5, 3, 11.4, 25, 90),
        "dtu_10mw": (10, 4, 11.4, 25, 119),
        "iea_15mw": (15, 3, 10.59, 25, 150),
    }.items()
}

_EVERY_MONTH = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,) * 12)
_TWELVE = Field(min_length=12, max_length=12)
Speed = Annotated[Positive, Field(le=100)]
Hours = Annotated[NonNegative, Field(le=10_000)]
Factors = Annotated[tuple[Annotated[Real, Field(gt=0, le=1)], ...], Field(min_length=1)]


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
            if unused := [key for key in _CURVE_KEYS[:3] if getattr(self, key) is not None]:
                raise ValueError(f"power_curve already gives {unused[0]}; leave one of them out")
        elif None in values:
            raise ValueError(f"{_CURVE_KEYS[values.index(None)]} is missing; give it, a type or a power_curve")
        elif not values[1] < values[2] <= values[3]:
            raise ValueError(f"{', '.join(_CURVE_KEYS[1:])} must rise in that order, but are {values[1:]}")
        return self


class Wind(Parameters):
    """At hub height; one value, or one a month from January."""

    weibull_shape: Annotated[tuple[Annotated[Positive, Field(ge=0.5, le=50)], ...], _TWELVE, _EVERY_MONTH]
    weibull_scale_ms: Annotated[tuple[Annotated[Speed, Field(ge=0.1)], ...], _TWELVE, _EVERY_MONTH]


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


class Shift(Parameters):
    """The hours of each day in which crews work, on the clock of the weather record."""

    hours: Annotated[Real, Field(ge=1, le=24)] = 12
    start_hour: Annotated[NonNegative, Field(lt=24)] = 7


class Component(Parameters):
    """One way in which a turbine fails: its Weibull life, and the material and hours of the work on it."""

    name: Name
    weibull_shape: WeibullShape | None = None
    weibull_scale_years: Positive | None = None
    weibull_scale_months: Positive | None = None
    weibull_scale_days: Positive | None = None
    failures_per_year: Annotated[Positive, Field(ge=1e-9)] | None = None
    age_years: Annotated[NonNegative, Field(le=200)] = 0
    corrective_cost: NonNegative | None = None
    preventive_cost: NonNegative | None = None
    basic_cost: NonNegative | None = None
    corrective_hours: Hours | None = None
    preventive_hours: Hours | None = None
    basic_hours: Hours | None = None
    value_loss_per_month: NonNegative = 0
    exposed_to_shocks: bool = False
    part_volume_m3: NonNegative | None = None
    holding_cost_per_day: NonNegative | None = None
    kit_only: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in _LIFE_KEYS if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"{self.name!r} has both {given[0]} and {given[1]}; keep one")
        if given and self.weibull_shape is None and self.failures_per_year is None:
            raise ValueError(f"{self.name!r} has {given[0]}, but weibull_shape is missing")
        if not given and self.weibull_shape is not None:
            raise ValueError(f"{self.name!r} has weibull_shape, and needs one of {', '.join(_LIFE_KEYS)}")
        return self


class Vessel(Parameters):
    """A class of like vessels: what one costs, and the weather in which it can work."""

    name: Name
    day_rate: NonNegative | None = None
    mobilisation_cost: NonNegative = 0
    mobilisation_days: Annotated[NonNegative, Field(le=365)] = 0
    speed_knots: Speed | None = None
    max_wave_height_m: Positive | None = None
    max_wind_speed_ms: Speed | None = None
    max_wind_at_height_m: Height | None = None
    workable_share: Annotated[tuple[Share, ...], _TWELVE, _EVERY_MONTH] | None = None

    @property
    def has_limits(self) -> bool:
        return self.max_wave_height_m is not None or self.max_wind_speed_ms is not None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.has_limits and self.workable_share is not None:
            raise ValueError(f"{self.name!r} has both weather limits and workable_share; keep one or the other")
        return self


class Crew(Parameters):
    """The vessel and the number of technicians that one kind of work takes."""

    vessel: Name
    technicians: NonNegative


class Crews(Parameters):
    """Who repairs a failure, replaces a working part, overhauls one (`major`) and services one (`basic`)."""

    corrective: Crew | None = None
    preventive: Crew | None = None
    major: Crew | None = None
    basic: Crew | None = None


class Options(Parameters):
    """What a problem needs beyond the site."""

    components: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None


class StrategyOptions(Options):
    """How often `strategy` decides, and what its major repairs achieve and cost."""

    decisions_per_year: Annotated[Positive, Field(le=365)] = 6
    repair_factors: Factors = (0.5, 0.7)
    cost_exponent: NonNegative = 2
    time_exponent: NonNegative = 2
    shocks: dict[str, Any] | None = None  # checked as part of the derived instance


class SeasonalOptions(Options):
    """The periods and the cycle of `brp`, `arp` and `mbrp`, and how jobs share a mobilisation."""

    periods_per_year: Annotated[Count, Field(le=366)] = 12
    cycle_years: Count | None = None
    setup_rule: Literal["max", "separate", "once"] = "max"
    max_wait_periods: Index = 0


class RoutesOptions(Options):
    """The horizon of `routes`, the size of a tour, and the actions that it may choose from."""

    periods: Annotated[Count, Field(ge=2, le=1_000)] = 24
    period_days: Annotated[Real, Field(ge=1, le=3_650)] = 28
    turbines_per_route: Count = 8
    rejuvenation_factors: Factors = (0.3, 0.5, 1.0)
    cost_relation: Literal["linear", "quadratic"] = "quadratic"


class NextPMOptions(Options):
    """The `turbine` whose next visit is planned; by default the one most likely to fail."""

    turbine: Name | None = None


class Resupply(Parameters):
    """A delivery of parts to the vessel during its trip: the most it holds, its delay and its price."""

    volume_m3: NonNegative
    lead_days: Index
    cost: NonNegative


class RepairKitOptions(Options):
    """The trip that `repair_kit` packs for: its length, its vessel and the room for parts."""

    trip_days: Annotated[Count, Field(le=180)] = 14
    hold_volume_m3: NonNegative | None = None
    jobs_per_day: Count | None = None
    resupply: Resupply | None = None
    vessel: Name | None = None
    travel_cost_per_km: NonNegative = 0


class Description(Parameters):
    """A whole farm file, checked, before the files that it names are read."""

    name: Name | None = None
    currency: Annotated[Name, Field(max_length=100)] = "€"
    electricity_price_per_mwh: NonNegative | None = None
    remaining_years: Annotated[Real, Field(ge=0.1, le=200)] | None = None
    start_month: Annotated[Count, Field(le=12)] = 1
    turbines: Annotated[Count, Field(le=MAX_TURBINES)] | None = None
    layout: LayoutSource | None = None
    base: Base | None = None
    turbine: Turbine | None = None
    weather: WeatherSource | None = None
    waves: WeatherSource | None = None
    wind: Wind | None = None
    components: Annotated[tuple[Component, ...], Field(max_length=MAX_COMPONENTS)] = ()
    ages: AgesSource | None = None
    records: RecordsSource | None = None
    vessels: Annotated[tuple[Vessel, ...], Field(max_length=MAX_VESSELS)] = ()
    crews: Crews = Crews()
    technician_day_rate: NonNegative | None = None
    shift: Shift = Shift()
    strategy: StrategyOptions = StrategyOptions()
    seasonal: SeasonalOptions = SeasonalOptions()
    routes: RoutesOptions = RoutesOptions()
    next_pm: NextPMOptions = NextPMOptions()
    repair_kit: RepairKitOptions = RepairKitOptions()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.weather is not None and self.wind is not None:
            raise ValueError("weather and wind both give the wind; keep one")
        vessels, components = [each.name for each in self.vessels], [each.name for each in self.components]
        require_unique(vessels, "vessels")
        require_unique(components, "components")
        used = {f"crews.{action}.vessel": crew.vessel for action, crew in self.crews if crew}
        for key, name in {**used, "repair_kit.vessel": self.repair_kit.vessel}.items():
            if name is not None and name not in vessels:
                raise ValueError(f"{key}={name!r} is not among the vessels. {suggest(name, vessels)}")
        for key, options in self:
            for name in options.components or () if isinstance(options, Options) else ():
                if name not in components:
                    raise ValueError(f"{key}.components: {name!r} is not a component. {suggest(name, components)}")
        return self
