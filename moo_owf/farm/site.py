"""A farm with its files read: what each problem's `derive.py` builds on."""

import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.site import Site
from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR, MONTH_LENGTHS, MONTH_STARTS
from moo_owf.core.wording import READING_NOTE
from moo_owf.farm.climate import Climate, is_within
from moo_owf.farm.description import TURBINE, Component, Crew, Description, Options, Service, Vessel
from moo_owf.farm.layout import Layout
from moo_owf.farm.lives.content import Lives
from moo_owf.farm.lives.prior import Prior
from moo_owf.farm.open_jobs import OpenJob
from moo_owf.farm.plant import PlantItem
from moo_owf.farm.power import PowerCurve
from moo_owf.farm.record import HourlyWeather, hourly_record
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather.generated import GeneratedWeather, generate
from moo_owf.farm.weather_figures import knows_waves, weather_figures, weibull_wind
from moo_owf.farm.work import Action, MissingKeyError, Work, component_work, service_work
from moo_owf.files.reading import Reading

if TYPE_CHECKING:
    from moo_owf.farm.lives.posterior import Posterior

USUAL_YEARS = 25  # of a farm whose file states no remaining_years
_LEAST_WORKABLE_DAYS = 1  # a year
_WEATHER_REMEDY = "Give a weather file, monthly Weibull parameters as wind, or monthly means as generated_weather."
K = TypeVar("K", bound=Hashable)
R = TypeVar("R")


class Life(NamedTuple):
    """A Weibull life: the chance to survive to an age is exp(-(age / scale_days) ** shape)."""

    shape: float
    scale_days: float
    fitted_failures: int | None = None  # if it comes from records


@dataclass(frozen=True)
class Farm:
    """A farm file with its tables read. Make one with `load_farm`.

    What the file leaves out is None. The methods raise an InputError that names the key when a problem needs it.
    """

    path: Path
    description: Description
    turbine_names: tuple[str, ...] | None
    layout: Layout | None
    power_curve: PowerCurve | None
    climate: Climate | None
    lives: Mapping[str, Life]
    ages_days: Mapping[str, np.ndarray]  # by component, a value for each turbine, or each plant item of its kind
    warnings: tuple[str, ...]
    plant: tuple[PlantItem, ...] = ()
    readings: Mapping[str, Reading] = field(default_factory=dict)  # what was taken for what, by the key of each file
    open_jobs: tuple[OpenJob, ...] = ()
    priors: Mapping[str, Prior] = field(default_factory=dict)  # of each component that has a life
    recorded: Mapping[str, Lives] = field(default_factory=dict)  # by component, in years

    @property
    def posterior(self) -> "Posterior":
        """Of the `priors`, in their order."""
        from moo_owf.farm.lives.posterior import posterior_of  # certain lives need no SciPy

        return posterior_of(tuple(self.priors.values()))

    def missing(self, key: str, remedy: str = "") -> InputError:
        return InputError(f"{self.path}: {key} is missing, and this problem needs it. {remedy}".rstrip())

    def need(self, key: str) -> Any:
        """The value of a dotted key of the farm file."""
        value: Any = self.description
        for step in key.split("."):
            value = getattr(value, step)
        if value is None:
            raise self.missing(key)
        return value

    def need_of(self, item: Component | Vessel, key: str) -> float:
        if (value := getattr(item, key)) is None:
            raise self.missing(f"{'vessels' if isinstance(item, Vessel) else 'components'}.{item.name}.{key}")
        return value

    @property
    def turbines(self) -> tuple[str, ...]:
        if self.turbine_names is None:
            raise self.missing("turbines", "Give their number, or a layout.")
        return self.turbine_names

    @property
    def files_read(self) -> list[str]:
        """For each data file, a sentence on what was taken for what. Rows given inline are called by their key."""
        sentences = [each.sentence() for key, each in self.readings.items() if each.source != key]
        return [READING_NOTE + self.without_folder(each) for each in sentences]

    def without_folder(self, text: str) -> str:
        """Text that names the farm's files as the farm file does, so that it is the same from any folder."""
        return text.replace(f"{self.path.parent}{os.sep}", "") if self.path.parent.name else text

    @property
    def site(self) -> Site:
        """The names and dates that an instance keeps for its answer. An unnamed farm is called after its file."""
        stated = self.description
        return Site(
            name=stated.name or self.path.name[:200] or None,
            start_year=stated.start_year,
            start_month=stated.start_month,
            turbine_names=self.turbine_names or (),
        )

    def components(self, options: Options) -> list[Component]:
        """The rows that a replacement problem covers: those that its options name, or else all replaceable ones.

        A row without a `preventive_cost` is only ever repaired, and plant is left to `logistics`.
        """
        rows = self.description.components
        if options.components:
            chosen = [each for each in rows if each.name in options.components]
            if plant := [each for each in chosen if each.asset != TURBINE]:
                raise InputError(
                    f"{self.path}: this problem covers parts of turbines, but its components name {plant[0].name!r}, "
                    f"which has asset={plant[0].asset!r}. Leave it out."
                )
            return chosen
        parts = [each for each in rows if each.asset == TURBINE and not each.kit_only]
        if not parts:
            raise self.missing("components", "List at least one that is not kit_only.")
        if not any(each.is_replaceable for each in parts):
            remedy = "Give it for each part that can be replaced before it fails."
            dearest = max(parts, key=lambda each: each.corrective_cost or 0)
            raise self.missing(f"components.{dearest.name}.preventive_cost", remedy)
        return [each for each in parts if each.is_replaceable]

    def work(self, component: Component, action: Action) -> Work:
        """What one job on a component takes.

        Parameters
        ----------
        component
            A row of the farm's components.
        action
            "corrective" after a failure, "preventive" for a replacement, "major" for a major repair, or "basic".

        Returns
        -------
        Its steps, vessel, technicians, hours, material, lead time and lost share of output, from the row's own keys
        and else from `crews`.
        """
        try:
            return component_work(self.description, component, action)
        except MissingKeyError as lack:
            raise self.missing(*lack.args) from None

    def service_work(self, service: Service) -> Work:
        """What one service of one asset takes, in the same terms as `work`."""
        try:
            return service_work(self.description, service)
        except MissingKeyError as lack:
            raise self.missing(*lack.args) from None

    @property
    def technician_day_rate(self) -> float:
        """As stated, or else a 365th of what a post costs a year."""
        site = self.description
        if site.technician_day_rate is None and site.technician_year_cost is not None:
            return site.heads_per_post * site.technician_year_cost / DAYS_PER_YEAR
        return self.need("technician_day_rate")

    def distance_km(self, vessel: Vessel | None = None) -> float | None:
        """From the base, or from a vessel's own port, to the middle of the farm. None if the file does not say."""
        base = self.description.base
        if vessel is not None and vessel.distance_km is not None:
            return vessel.distance_km
        if base is None or base.distance_km is not None:
            return None if base is None else base.distance_km
        if self.layout is None or self.layout.positions is None:
            raise self.missing("layout", "It places the farm relative to base; without it, give base.distance_km.")
        return float(np.linalg.norm(self.layout.position_of(base) - self.layout.positions.mean(axis=0))) / 1000

    def life(self, component: Component) -> Life:
        if component.name not in self.lives:
            remedy = "Give it with weibull_shape, or give failures_per_year, or records."
            raise self.missing(f"components.{component.name}.weibull_scale_years", remedy)
        return self.lives[component.name]

    def vessel(self, name: str) -> Vessel:
        return next(vessel for vessel in self.description.vessels if vessel.name == name)

    def crew(self, action: str) -> tuple[Crew, Vessel]:
        crew = self.need(f"crews.{action}")
        return crew, self.vessel(crew.vessel)

    @property
    def monthly_power_mw(self) -> np.ndarray:
        """The mean power that a turbine delivers, January first."""
        return self.gross_power_mw * (1 - self.description.energy_losses)

    @cached_property
    def gross_power_mw(self) -> np.ndarray:
        """The same before `energy_losses`."""
        if self.power_curve is None:
            raise self.missing("turbine", "Give its type or its power_curve.")
        if self.description.generated_weather is not None:
            return self.power_curve.monthly_mean(weibull_wind(self.weather_figures))
        if self.description.wind is not None:
            return self.power_curve.monthly_mean(self.description.wind)
        if self.climate is None:
            raise self.missing("weather", _WEATHER_REMEDY)
        return self.climate.complete(self.climate.monthly_power(self.power_curve), "wind")

    @property
    def daily_revenue(self) -> np.ndarray:
        """What a running turbine earns on a day of each month, at the mean price."""
        return 24 * self.monthly_power_mw * self.electricity_price()

    def electricity_price(self, first_day: float = 0, days: float | None = None) -> float:
        """The mean price per MWh over some days from the start of planning; by default over the remaining life."""
        site, price = self.description, self.need("electricity_price_per_mwh")
        days = days or (site.remaining_years or USUAL_YEARS) * DAYS_PER_YEAR
        mean = price
        for year, later in sorted(site.electricity_price_from.items()):
            change = (12 * (year - self.need("start_year")) - site.start_month + 1) * DAYS_PER_MONTH
            mean += (later - price) * min(max((first_day + days - change) / days, 0), 1)
            price = later
        return max(mean, 0)

    @cached_property
    def weather_figures(self) -> GeneratedWeather:
        """The monthly figures to generate weather from, where there is no hourly record."""
        if not self._has_weather:
            raise self.missing("weather", _WEATHER_REMEDY)
        return weather_figures(self.description, self.climate, str(self.path))

    @cached_property
    def record(self) -> HourlyWeather | InputError | None:
        """The weather files as whole hourly years, or why they cannot be. None if the weather is to be generated."""
        if self.climate is None or self.description.generated_weather is not None:
            return None
        try:
            return hourly_record(self.climate)
        except InputError as reason:
            return reason

    @cached_property
    def hourly_weather(self) -> HourlyWeather:
        """The record if there is one, and otherwise weather generated from the monthly figures."""
        if isinstance(self.record, HourlyWeather):
            return self.record
        wind, wave = generate(self.weather_figures)
        source = f"{self.weather_figures.years} years generated from monthly figures"
        return HourlyWeather(wind, wave if knows_waves(self.description, self.climate) else None, source)

    def hub_wind_limit(self, vessel: Vessel) -> float | None:
        """The wind at hub height up to which a vessel works, whatever the height of its own limit."""
        site, limit = self.description, vessel.max_wind_speed_ms
        if limit is None or vessel.max_wind_at_height_m is None:
            return limit
        wind = self.climate.weather.wind if self.climate else None
        hub = (site.turbine.hub_height_m if site.turbine else None) or (wind.height_m if wind else None)
        shear = site.weather.shear_exponent if site.weather else WeatherSource.model_fields["shear_exponent"].default
        return limit * (hub / vessel.max_wind_at_height_m) ** shear if hub else limit

    def within_limits(self, vessel: Vessel) -> np.ndarray:
        """For each hour of `hourly_weather`, whether wind and waves are within a vessel's limits."""
        self._require_weather_for(vessel)
        weather = self.hourly_weather
        within = np.ones(len(weather.wind), bool)
        for values, limit in ((weather.wind, self.hub_wind_limit(vessel)), (weather.wave, vessel.max_wave_height_m)):
            if limit is not None and values is not None:
                within &= is_within(values, limit)
        return within

    def workable_share(self, vessel: Vessel) -> np.ndarray:
        """The share of each month's shift hours in which a vessel may work, however short the window."""
        shift = self.description.shift_of(vessel)
        self._require_weather_for(vessel)
        if not vessel.has_limits:
            shares = np.array(vessel.workable_share or (1.0,) * 12)
        elif self.climate is not None and self.description.generated_weather is None:
            shares = self.climate.workable_share(vessel, shift)
            shares = self.climate.complete(shares, f"the limits of {vessel.name!r} during the shift")
        else:
            on_shift = shift.covers(np.arange(24) + 0.5)
            shares = _by_month(self.within_limits(vessel).reshape(-1, DAYS_PER_YEAR, 24)[:, :, on_shift].mean((0, 2)))
        shares = shares * _by_month(~vessel.closed_days())
        if shares.sum() * DAYS_PER_MONTH < _LEAST_WORKABLE_DAYS:
            raise InputError(
                f"{self.path}: vessels.{vessel.name} can work less than a day a year; check its limits and closed "
                "seasons, and the weather's units"
            )
        return shares

    @property
    def _has_weather(self) -> bool:
        site = self.description
        return any(each is not None for each in (self.climate, site.wind, site.generated_weather))

    def _require_weather_for(self, vessel: Vessel) -> None:
        key = f"{self.path}: vessels.{vessel.name}"
        if vessel.max_wave_height_m is not None and self.climate and not knows_waves(self.description, self.climate):
            raise InputError(
                f"{key}.max_wave_height_m needs wave heights, and {self.climate.weather.name} has none. "
                "Set weather.wave_column, give a second file as waves, or leave the limit out."
            )
        lacks_waves = vessel.max_wave_height_m is not None and not knows_waves(self.description, self.climate)
        if lacks_waves or (vessel.has_limits and not self._has_weather):
            raise InputError(
                f"{key} has weather limits, which need weather, or generated_weather with its mean_wave_height_m. "
                "Without them, give workable_share instead."
            )

    @cached_property
    def _results(self) -> dict[Hashable, Any]:
        return {}


def once_per_farm(function: Callable[[Farm, K], R]) -> Callable[[Farm, K], R]:
    """Keep the results of a function of a farm and one hashable argument for as long as that farm lives."""

    @wraps(function)
    def remembering(farm: Farm, argument: K) -> R:
        key = (function, argument)
        if key not in farm._results:
            farm._results[key] = function(farm, argument)
        return farm._results[key]

    return remembering


def _by_month(by_day: np.ndarray) -> np.ndarray:
    return np.add.reduceat(by_day.astype(float), MONTH_STARTS) / MONTH_LENGTHS
