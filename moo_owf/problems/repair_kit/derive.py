"""The repair kit instance of a farm, for a trip that sets out in its start_month or when the vessel's season opens."""

from typing import Any

import numpy as np

from moo_owf.core.site import Site
from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.core.weibull import failure_chance
from moo_owf.farm.description import TURBINE, Component
from moo_owf.farm.site import Farm
from moo_owf.files.unit_names import SPEEDS
from moo_owf.pricing.jobs import Periods

_MANY_TRIPS = 16_000
_MOST_FAILURES_FOR_MANY_TRIPS, _MOST_LIVES_FOR_MANY_TRIPS = 80, 10_000  # in one trip


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance as plain data, in days, m³ and metres. It holds the components that have a volume."""
    site, options = farm.description, farm.description.repair_kit
    stocked = [
        each for each in site.components if each.asset == TURBINE and (each.kit_only or each.part_volume_m3 is not None)
    ]
    parts = farm.components(options) if options.components else stocked
    if not parts:
        raise farm.missing("components.NAME.part_volume_m3", "Give it for each part that the vessel can carry.")
    dates = _first_open_month(farm)
    months = (dates.start_month - site.start_month) % 12
    trip = Periods((site.start_month - 1 + months) * DAYS_PER_MONTH, options.trip_days, 1)
    operations = {"travel_cost": options.travel_cost_per_km / 1000}
    data = {
        "turbines": len(farm.turbines),
        "days": options.trip_days,
        "jobs_per_day": options.jobs_per_day,
        "hold_volume": farm.need("repair_kit.hold_volume_m3"),
        "downtime_cost": float(trip.revenues(farm)[0]) / options.trip_days,
        "currency": site.currency,
        "parts": [_part(farm, each) for each in parts],
        "operations": operations,
        "objective": "rule_cost",
        "tuning_trips": _tuning_trips(farm, parts),
        "site": dates.model_dump(mode="json"),
    }
    if resupply := options.resupply:
        data["resupply"] = {"volume": resupply.volume_m3, "lead_days": resupply.lead_days, "cost": resupply.cost}
    if farm.layout and farm.layout.positions is not None:
        data["coordinates"] = farm.layout.positions.tolist()
    if options.vessel is not None:
        operations["speed"] = farm.need_of(farm.vessel(options.vessel), "speed_knots") * SPEEDS["knots"].factor
    return data


def _first_open_month(farm: Farm) -> Site:
    """The farm's names and dates, from the first month in which the vessel's season is mostly open."""
    site, vessel = farm.site, farm.description.repair_kit.vessel
    if vessel is None:
        return site
    closed = Periods.from_start(farm, DAYS_PER_MONTH, 12).means(farm.vessel(vessel).closed_days())
    years, month = divmod(site.start_month - 1 + int(np.argmax(closed < 0.5)), 12)
    return site.model_copy(update={"start_month": month + 1, "start_year": site.start_year and site.start_year + years})


def _tuning_trips(farm: Farm, parts: list[Component]) -> int | None:
    """Shortages are rare, so the kit is chosen on many trips. A very large farm keeps the default."""
    turbines, days = len(farm.turbines), farm.description.repair_kit.trip_days
    failures = 0.0
    for each in parts:
        shape, scale, _ = farm.life(each)
        failures += failure_chance(farm.ages_days[each.name], days, scale, shape).sum() + turbines * days / scale
    is_small = failures <= _MOST_FAILURES_FOR_MANY_TRIPS and turbines * len(parts) <= _MOST_LIVES_FOR_MANY_TRIPS
    return _MANY_TRIPS if is_small else None


def _part(farm: Farm, component: Component) -> dict[str, Any]:
    life, ages = farm.life(component), farm.ages_days[component.name].tolist()
    part = {
        "name": component.name,
        "volume": farm.need_of(component, "part_volume_m3"),
        "holding_cost": farm.need_of(component, "holding_cost_per_day"),
        "weibull_scale": life.scale_days,
        "weibull_shape": life.shape,
        "age": ages if len(set(ages)) > 1 else ages[0],
    }
    hours = sum(step.hours for step in component.corrective_steps or ()) or component.corrective_hours
    if hours is not None:
        part["service_days"] = min(1, hours / 24)
    if component.output:
        part["lost_share"] = 1 - component.output
    resupply = farm.description.repair_kit.resupply
    if resupply and component.lead_days > resupply.lead_days and not component.stock:
        part["can_be_flown"] = False
    return part
