"""The keys of a farm file. Money is in the currency itself. What only some problems need is optional."""

from moo_owf.farm.description.fleet import Crew, Crews, Shift, Vessel
from moo_owf.farm.description.options import (
    LogisticsOptions,
    NextPMOptions,
    Options,
    RepairKitOptions,
    RoutesOptions,
    SeasonalOptions,
    StrategyOptions,
)
from moo_owf.farm.description.site import TURBINE_TYPES, Base, Turbine, WeatherFigures, Wind
from moo_owf.farm.description.values import TURBINE
from moo_owf.farm.description.whole import FARM_FORMAT, MAX_COMPONENTS, MAX_TURBINES, MAX_VESSELS, Description
from moo_owf.farm.description.work import Component, JobStep, Plant, Service

__all__ = [
    "FARM_FORMAT",
    "MAX_COMPONENTS",
    "MAX_TURBINES",
    "MAX_VESSELS",
    "TURBINE",
    "TURBINE_TYPES",
    "Base",
    "Component",
    "Crew",
    "Crews",
    "Description",
    "JobStep",
    "LogisticsOptions",
    "NextPMOptions",
    "Options",
    "Plant",
    "RepairKitOptions",
    "RoutesOptions",
    "SeasonalOptions",
    "Service",
    "Shift",
    "StrategyOptions",
    "Turbine",
    "Vessel",
    "WeatherFigures",
    "Wind",
]
