"""A farm with its files read: what each problem's `derive.py` builds on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.farm.climate import Climate
from moo_owf.farm.description import Component, Crew, Description, Options, Vessel
from moo_owf.farm.layout import Layout
from moo_owf.farm.power import PowerCurve

_LEAST_WORKABLE_DAYS = 1  # a year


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
    ages_days: Mapping[str, np.ndarray]  # by component, a value for each turbine
    warnings: tuple[str, ...]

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

    def components(self, options: Options) -> list[Component]:
        """Those that a problem's options name, or else all that are not only spare parts."""
        chosen = [
            each
            for each in self.description.components
            if (each.name in options.components if options.components else not each.kit_only)
        ]
        if not chosen:
            raise self.missing("components", "List at least one that is not kit_only.")
        return chosen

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

    @cached_property
    def monthly_power_mw(self) -> np.ndarray:
        """A turbine's mean power, January first."""
        if self.power_curve is None:
            raise self.missing("turbine", "Give its type or its power_curve.")
        if self.description.wind is not None:
            return self.power_curve.monthly_mean(self.description.wind)
        if self.climate is None:
            raise self.missing("weather", "Give a weather file, or monthly Weibull parameters as wind.")
        return self.climate.complete(self.climate.monthly_power(self.power_curve), "wind")

    @property
    def daily_revenue(self) -> np.ndarray:
        """What a running turbine earns on a day of each month."""
        return 24 * self.monthly_power_mw * self.need("electricity_price_per_mwh")

    def workable_share(self, vessel: Vessel) -> np.ndarray:
        key = f"{self.path}: vessels.{vessel.name}"
        if not vessel.has_limits:
            shares = np.array(vessel.workable_share or (1.0,) * 12)
        elif self.climate is None:
            raise InputError(f"{key} has weather limits, which need weather. Without it, give workable_share instead.")
        elif vessel.max_wave_height_m is not None and self.climate.waves.wave is None:
            raise InputError(
                f"{key}.max_wave_height_m needs wave heights, and {self.climate.weather.name} has none. "
                "Set weather.wave_column, give a second file as waves, or leave the limit out."
            )
        else:
            shares = self.climate.workable_share(vessel, self.description.shift)
            shares = self.climate.complete(shares, f"the limits of {vessel.name!r} during the shift")
        if shares.sum() * DAYS_PER_MONTH < _LEAST_WORKABLE_DAYS:
            raise InputError(f"{key} can work less than a day a year; check its limits, and the weather's units")
        return shares
