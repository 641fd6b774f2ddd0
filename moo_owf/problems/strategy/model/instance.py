"""The parameters of the strategy model. Costs are in thousands of the currency, and lives in days."""

import math
from decimal import ROUND_DOWN, Context
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from moo_owf.core.component import WeibullComponent
from moo_owf.core.errors import suggest
from moo_owf.core.schema import Count, Name, NonNegative, Parameters, Positive, Real, Share, parse, require_unique
from moo_owf.problems.strategy.model.uncertainty import Uncertainty

MAX_FARM_COMPONENTS = 100_000
MAX_COMPONENT_DECISIONS = 50_000_000
MAX_REPLICATIONS = 200_000
_MAX_LOG_SHOCKS = 12  # the logarithm of the harmful shocks that one component may expect


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


def _as_months(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,) * 12


_TWELVE = Field(min_length=12, max_length=12)
Exponent = Annotated[NonNegative, Field(le=20)]


class Component(WeibullComponent):
    """A part that every turbine has, with the material cost and the hours of work of each action on it."""

    corrective_cost: NonNegative
    preventive_cost: NonNegative
    basic_cost: NonNegative
    corrective_hours: NonNegative
    preventive_hours: NonNegative
    basic_hours: NonNegative
    exposed_to_shocks: bool = False
    age: Annotated[tuple[NonNegative, ...], BeforeValidator(_as_list)] = (0,)  # one for all, or one a turbine


class Vessel(Parameters):
    """A class of vessel: its prices, its delay, and the share of each month in which weather lets it work."""

    name: Name
    day_rate: NonNegative
    mobilisation_cost: NonNegative = 0
    mobilisation_days: Annotated[NonNegative, Field(le=365)] = 0
    workable_share: Annotated[tuple[Share, ...], _TWELVE, BeforeValidator(_as_months)] = (1,) * 12

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(self.workable_share) < 0.01:
            raise ValueError(f"workable_share={max(self.workable_share)} at best: {self.name!r} can never work")
        return self


class Crew(Parameters):
    """The vessel and the number of technicians that one kind of action needs."""

    vessel: Name
    technicians: NonNegative


class Crews(Parameters):
    """Who does failure replacements, preventive replacements, major repairs and basic repairs."""

    corrective: Crew
    preventive: Crew
    major: Crew
    basic: Crew


class Shocks(Parameters):
    """An exposed component expects (t / scale_months)^shape shocks by month t."""

    scale_months: Positive
    shape: Annotated[Positive, Field(le=10)]
    critical_probability: Share
    influential_probability: Share
    age_increase: tuple[Share, ...]  # of the life; for the aged, each repair band, and the young

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.critical_probability + self.influential_probability > 1:
            raise ValueError(
                f"critical_probability={self.critical_probability} and "
                f"influential_probability={self.influential_probability} add up to more than 1"
            )
        return self


class Turbine(Parameters):
    """The four figures of the paper's power curve. Speeds are in m/s."""

    rated_power_mw: Positive
    cut_in_speed: NonNegative
    rated_speed: Positive
    cut_out_speed: Positive

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.cut_in_speed < self.rated_speed <= self.cut_out_speed:
            raise ValueError(
                f"cut_in_speed={self.cut_in_speed}, rated_speed={self.rated_speed} and "
                f"cut_out_speed={self.cut_out_speed} must rise in that order"
            )
        return self


class Wind(Parameters):
    """A Weibull distribution of wind speed in m/s for each month, January first."""

    weibull_shape: Annotated[tuple[Annotated[Positive, Field(le=50)], ...], _TWELVE, BeforeValidator(_as_months)]
    weibull_scale: Annotated[tuple[Positive, ...], _TWELVE, BeforeValidator(_as_months)]


class StrategyInstance(Parameters):
    """A farm of equal turbines, with all that a threshold strategy's cost and lost production depend on."""

    turbines: Annotated[Count, Field(le=10_000)]
    years: Annotated[Positive, Field(le=500)]
    decision_points: Annotated[Count, Field(le=50_000)]
    start_month: Annotated[Count, Field(le=12)] = 1
    currency: Name = "€"
    electricity_price: NonNegative  # per MWh, in the currency itself
    shift_hours: Annotated[Positive, Field(le=24)]
    technician_day_rate: NonNegative
    components: Annotated[tuple[Component, ...], Field(min_length=1, max_length=200)]
    vessels: Annotated[tuple[Vessel, ...], Field(min_length=1)]
    crews: Crews
    repair_factors: Annotated[tuple[Annotated[Real, Field(gt=0, lt=1)], ...], Field(min_length=1, max_length=32)]
    cost_exponent: Exponent
    time_exponent: Exponent
    shocks: Shocks | None = None
    turbine: Turbine | None = None
    wind: Wind | None = None
    # A turbine's mean power by month. Where given, it stands in for `turbine` and `wind`.
    monthly_power_mw: Annotated[tuple[NonNegative, ...], _TWELVE, BeforeValidator(_as_months)] | None = None
    uncertainty: Uncertainty = Uncertainty()
    replications: Annotated[Count, Field(ge=2, le=MAX_REPLICATIONS)] | None = None
    search_ignores_uncertainty: bool = False  # the final scores still include it
    cvar_level: Annotated[Real, Field(gt=0, lt=1)] | None = None

    @property
    def farm_components(self) -> int:
        return self.turbines * len(self.components)

    def vessel_of(self, crew: Crew) -> Vessel:
        return next(vessel for vessel in self.vessels if vessel.name == crew.vessel)

    @model_validator(mode="after")
    def _check_names_and_sizes(self) -> Self:
        vessels = [vessel.name for vessel in self.vessels]
        require_unique(vessels, "vessels")
        require_unique([component.name for component in self.components], "components")
        for action, crew in self.crews:
            if crew.vessel not in vessels:
                hint = suggest(crew.vessel, vessels)
                raise ValueError(f"crews.{action}.vessel={crew.vessel!r} is not among the vessels. {hint}")
        if self.farm_components > MAX_FARM_COMPONENTS:
            raise ValueError(
                f"turbines={self.turbines} with {len(self.components)} components each "
                f"passes the limit of {MAX_FARM_COMPONENTS:,} components in a farm"
            )
        if self.farm_components * self.decision_points > MAX_COMPONENT_DECISIONS:
            raise ValueError(
                f"decision_points={self.decision_points} with {self.farm_components:,} components "
                f"passes the limit of {MAX_COMPONENT_DECISIONS:,} for their product"
            )
        if self.monthly_power_mw is None and (self.turbine is None or self.wind is None):
            raise ValueError("give both turbine and wind, or monthly_power_mw")
        return self

    @model_validator(mode="after")
    def _check_ages(self) -> Self:
        lives = self.uncertainty.lives
        for component in self.components:
            key = f"components.{component.name}.age"
            if len(component.age) not in (1, self.turbines):
                raise ValueError(f"{key} has {len(component.age)} values; give 1 or turbines={self.turbines}")
            if lives and lives.half_width and max(component.age) >= component.mean_life * (1 + lives.half_width):
                raise ValueError(f"{key}={max(component.age)} is beyond the longest of the uniform lives")
        return self

    @model_validator(mode="after")
    def _check_repairs_and_shocks(self) -> Self:
        variance = self.uncertainty.quality.variance
        for factor in self.repair_factors:
            if variance >= factor * (1 - factor):
                raise ValueError(
                    f"uncertainty.quality.variance={variance} is too large for a Beta distribution with "
                    f"mean {factor}; it must be below {factor * (1 - factor):.4g}"
                )
        if shocks := self.shocks:
            if len(shocks.age_increase) != len(self.repair_factors) + 2:
                raise ValueError(
                    f"shocks.age_increase has {len(shocks.age_increase)} values, but needs "
                    f"{len(self.repair_factors) + 2}: for the aged, each of repair_factors, and the young"
                )
            harmful = shocks.critical_probability + shocks.influential_probability
            log_shocks = shocks.shape * math.log(12 * self.years / shocks.scale_months)
            if harmful and math.log(harmful) + log_shocks > _MAX_LOG_SHOCKS:
                raise ValueError(
                    f"shocks.scale_months={shocks.scale_months} with shape={shocks.shape} passes the limit of "
                    "about 160,000 harmful shocks to a component"
                )
        return self


class Strategy(Parameters):
    """Replace from a predicted share of life `psi1`, repair from `psi2`, and start a cycle
    once a share `zeta` of the farm's components has reached `psi1`."""

    psi1: Annotated[Real, Field(gt=0, lt=1)]
    psi2: Annotated[Real, Field(gt=0, lt=1)]
    zeta: Share

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.psi2 >= self.psi1:
            raise ValueError(f"psi2={self.psi2} must be below psi1={self.psi1}")
        return self

    def __str__(self) -> str:
        # Rounded up, a zeta that is typed in again would mean one component more.
        zeta = Context(prec=6, rounding=ROUND_DOWN).create_decimal(repr(self.zeta))
        return f"psi1 {self.psi1:g}, psi2 {self.psi2:g}, zeta {float(zeta):g}"

    def aged_count(self, farm_components: int) -> int:
        """The number of aged components that starts a cycle: `zeta` of the farm's, rounded up, and at least one."""
        # Rounded first, so that float noise cannot turn 3 into 4.
        return max(1, math.ceil(round(self.zeta * farm_components, 9)))


def parse_decision(instance: StrategyInstance, raw: Any, key: str) -> Strategy:
    """The strategy in a user's mapping `raw`. A fault raises an InputError that names `key`."""
    return parse(Strategy, raw, key)
