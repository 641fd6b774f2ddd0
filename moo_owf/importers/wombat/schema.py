"""The keys of WOMBAT 0.13's files, with its defaults and units. Keys that it does not know are kept, to be listed."""

import datetime
import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from moo_owf.core.schema import Count, Index, Integer, Name, NonNegative, Parameters, Positive, Real, Share
from moo_owf.core.units import MONTH_LENGTHS, MONTHS
from moo_owf.farm.description.values import ONE_OR_MORE, Hours, first_day_of
from moo_owf.files.dates import full_year

TOW = "TOW"
# The keys of a vessel that only one strategy or only a tug uses.
DATE_KEYS = ("start_month", "start_day", "start_year", "end_month", "end_day", "end_year")
REQUEST_KEYS = ("strategy_threshold", "charter_days")
TOW_KEYS = ("tow_speed", "unmoor_hours", "reconnection_hours")
_ISO_DATE = re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)([ T].*)?")
_US_DATE = re.compile(r"(?P<month>\d\d?)[-/](?P<day>\d\d?)([-/](?P<year>\d{4}|\d\d)([ T].*)?)?")
_DAY, _MONTH = r"(?P<day>\d\d?)(st|nd|rd|th)?", rf"(?P<month>{'|'.join(MONTHS)})[a-z]*\.?"
_YEAR = r"(,?[-/ ]+(?P<year>\d{4})( .*)?)?"
_NAMED_DATES = [re.compile(f"{a}[-/ ]+{b}{_YEAR}", re.IGNORECASE) for a, b in ((_MONTH, _DAY), (_DAY, _MONTH))]
_LEAP_YEAR = 2000


def day_in_year(month: int, day: int) -> int:
    """The day of a year of 365, counted from 0. 29 February counts as the 28th."""
    return first_day_of(month) + min(day, MONTH_LENGTHS[month - 1]) - 1


def _date(value: Any, default_year: int | None = None) -> datetime.date:
    matches = (each.fullmatch(str(value).strip()[:100]) for each in (_ISO_DATE, _US_DATE, *_NAMED_DATES))
    found = next(filter(None, matches), None)
    year = found and (full_year(int(found["year"])) if found["year"] else default_year)
    if not found or not year:
        raise ValueError(f"must be a date with the month first, as in {'11/15' if default_year else '11/15/2010'}")
    month = int(found["month"]) if found["month"].isdigit() else MONTHS.index(found["month"].title()) + 1
    if month > 12:
        raise ValueError("must have the month before the day")
    return datetime.date(year, month, int(found["day"]))


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _codes(value: Any) -> Any:
    codes = value if isinstance(value, list) else [value]
    return [code.strip().upper() if isinstance(code, str) else code for code in codes]


def _tasks(value: Any) -> Any:
    """Before WOMBAT 0.10, failures were a mapping by level."""
    if isinstance(value, dict):
        return [value] if "time" in value else list(value.values())
    return value or ()


def _with_copies(value: Any) -> Any:
    """`[ctv, 3]` and `[3, ctv]` both mean three copies."""
    if not isinstance(value, list):
        return value, 1
    return value[::-1] if value and isinstance(value[0], int) else value


Date = Annotated[datetime.date, BeforeValidator(_date)]
YearlyDate = Annotated[datetime.date, BeforeValidator(lambda value: _date(value, _LEAP_YEAR))]
Year = Annotated[Count, Field(ge=1900, le=2500)]
Hour = Annotated[Integer, Field(ge=-1, le=24)]  # -1 is the config's
Codes = Annotated[tuple[Name, ...], Field(min_length=1), BeforeValidator(_codes)]
Copies = Annotated[tuple[Name, Annotated[Index, Field(le=1_000)]], BeforeValidator(_with_copies)]
VesselList = Annotated[tuple[Copies, ...], Field(max_length=200), ONE_OR_MORE]
Definitions = dict[Name, dict[Any, Any]] | None
LOWER_CASE = BeforeValidator(_lower)


class Keys(Parameters):
    """A mapping of WOMBAT's. What it has beyond the fields is in `model_extra`."""

    model_config = ConfigDict(extra="allow")

    def stated(self, *keys: str) -> list[str]:
        """Those of `keys` that the file gives a value."""
        return [key for key in keys if key in self.model_fields_set and getattr(self, key) is not None]


class Seasonal(Keys):
    """The yearly periods that a config, a port or a vessel may have."""

    non_operational_start: YearlyDate | None = None
    non_operational_end: YearlyDate | None = None
    reduced_speed_start: YearlyDate | None = None
    reduced_speed_end: YearlyDate | None = None
    reduced_speed: NonNegative | None = None

    @model_validator(mode="after")
    def _check_season(self) -> Self:
        if (self.non_operational_start is None) != (self.non_operational_end is None):
            raise ValueError("give both non_operational_start and non_operational_end, or neither")
        return self


class Config(Seasonal):
    """A file of project/config."""

    name: Name
    weather: Name
    layout: Name
    service_equipment: VesselList
    workday_start: Annotated[Hour, Field(ge=0)]
    workday_end: Annotated[Hour, Field(ge=0)]
    inflation_rate: Real = 0
    project_capacity: Positive  # MW
    start_year: Year | None = None
    end_year: Year | None = None
    port_distance: NonNegative | None = None  # km
    port: Any = None
    fixed_costs: Any = None
    layout_coords: Annotated[Literal["wgs-84", "distance"], LOWER_CASE] = "wgs-84"
    maintenance_start: Date | None = None
    random_seed: Any = None
    random_generator: Any = None
    library: Any = None
    vessels: Definitions = None
    turbines: Definitions = None
    substations: Definitions = None
    cables: Definitions = None
    electrolyzers: Definitions = None


class Task(Keys):
    """What failures and maintenance share. `materials` up to 1 is a share of the system's value."""

    time: Hours
    materials: NonNegative
    service_equipment: Codes
    operation_reduction: Share = 0
    level: Real = 0


class Failure(Task):
    """A Weibull life in years. With a scale and a shape of 0 it is a placeholder."""

    description: Name = "failure"
    scale: NonNegative
    shape: NonNegative
    operation_reduction: Share
    replacement: bool = False

    @model_validator(mode="after")
    def _check_life(self) -> Self:
        if (self.scale == 0) != (self.shape == 0):
            raise ValueError(f"scale={self.scale:g} and shape={self.shape:g} must both be above 0, or both be 0")
        return self


class Maintenance(Task):
    """Work at the interval `frequency`. With an interval of 0 it is a placeholder."""

    description: Name = "routine maintenance"
    frequency: NonNegative
    frequency_basis: Annotated[
        Literal["days", "months", "years", "date-days", "date-months", "date-years"], LOWER_CASE
    ] = "days"
    start_date: Date | None = None


class Subassembly(Keys):
    """A part of a turbine or substation, or a whole cable."""

    name: Name | None = None
    failures: Annotated[tuple[Failure, ...], BeforeValidator(_tasks)] = ()
    maintenance: Annotated[tuple[Maintenance, ...], BeforeValidator(_tasks)] = ()


class Curve(Keys):
    """A turbine's power curve: a file of the folder turbines, and the width of its steps in m/s."""

    file: Name
    bin_width: Annotated[Real, Field(ge=0.02, le=20)] = 0.5


class System(Keys):
    """A turbine or a substation. Every other key is a subassembly."""

    capacity_kw: NonNegative
    capex_kw: NonNegative | None = None
    power_curve: Curve | None = None

    @property
    def value(self) -> float | None:
        return None if self.capex_kw is None else self.capacity_kw * self.capex_kw


class Crew(Keys):
    """Those paid by the day for the whole hire, and those paid for the hours that they work."""

    day_rate: NonNegative = 0
    n_day_rate: Annotated[Index, Field(le=1_000)] = 0
    hourly_rate: NonNegative = 0
    n_hourly_rate: Annotated[Index, Field(le=1_000)] = 0

    @property
    def day_pay(self) -> float:
        return self.day_rate * self.n_day_rate

    @property
    def hour_pay(self) -> float:
        return self.hourly_rate * self.n_hourly_rate


class Equipment(Seasonal):
    """A vessel. Speeds are in km/h, and distances in km."""

    name: Name
    capability: Codes
    strategy: Annotated[Literal["scheduled", "requests", "downtime"], LOWER_CASE]
    equipment_rate: NonNegative
    speed: Positive
    max_windspeed_transport: NonNegative | None = None
    max_windspeed_repair: Positive
    max_waveheight_transport: NonNegative | None = None
    max_waveheight_repair: Positive = 1_000
    n_crews: Index = 1
    crew: Crew
    crew_transfer_time: NonNegative = 0
    mobilization_days: NonNegative = 0
    mobilization_cost: NonNegative = 0
    speed_reduction_factor: Share = 0
    method: Annotated[Literal["severity", "turbine"], LOWER_CASE] = "severity"
    workday_start: Hour = -1
    workday_end: Hour = -1
    port_distance: NonNegative = 0
    onsite: bool = False
    start_month: Annotated[Count, Field(le=12)] | None = None
    start_day: Annotated[Count, Field(le=31)] | None = None
    start_year: Year | None = None
    end_month: Annotated[Count, Field(le=12)] | None = None
    end_day: Annotated[Count, Field(le=31)] | None = None
    end_year: Year | None = None
    strategy_threshold: Positive | None = None
    charter_days: Count | None = None
    tow_speed: Positive = 1
    unmoor_hours: NonNegative = 0
    reconnection_hours: NonNegative = 0

    @model_validator(mode="after")
    def _check_strategy(self) -> Self:
        for key in DATE_KEYS if self.strategy == "scheduled" else REQUEST_KEYS:
            if getattr(self, key) is None:
                raise ValueError(f"{key} is missing, which strategy: {self.strategy} needs")
        return self


class Port(Seasonal):
    """Where towed turbines are repaired."""

    name: Name
    tugboats: VesselList = ()
    crew: Crew = Crew()
    n_crews: Count = 1
    max_operations: Count = 1
    workday_start: Hour = -1
    workday_end: Hour = -1
    site_distance: NonNegative = 0
    annual_fee: NonNegative = 0
    monthly_fee: NonNegative = 0
    daily_use_fee: NonNegative = 0

    @model_validator(mode="after")
    def _check_fees(self) -> Self:
        if self.annual_fee and self.monthly_fee:
            raise ValueError("give annual_fee or monthly_fee, not both")
        return self
