"""The repair kit instance of a farm, for a trip that sets out at the beginning of its start_month."""

from typing import Any

from moo_owf.farm.description import Component
from moo_owf.farm.jobs import Periods
from moo_owf.farm.site import Farm
from moo_owf.files.unit_names import SPEEDS


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance as plain data, in days, m³ and metres. It holds the components that have a volume."""
    site, options = farm.description, farm.description.repair_kit
    stocked = [each for each in site.components if each.kit_only or each.part_volume_m3 is not None]
    parts = farm.components(options) if options.components else stocked
    if not parts:
        raise farm.missing("components.NAME.part_volume_m3", "Give it for each part that the vessel can carry.")
    trip = Periods.from_start(farm, options.trip_days, 1)
    operations = {"travel_cost": options.travel_cost_per_km / 1000}
    data = {
        "turbines": len(farm.turbines),
        "days": options.trip_days,
        "jobs_per_day": options.jobs_per_day,
        "hold_volume": farm.need("repair_kit.hold_volume_m3"),
        "downtime_cost": float(trip.totals(farm.daily_revenue)[0]) / options.trip_days,
        "currency": site.currency,
        "parts": [_part(farm, each) for each in parts],
        "operations": operations,
    }
    if resupply := options.resupply:
        data["resupply"] = {"volume": resupply.volume_m3, "lead_days": resupply.lead_days, "cost": resupply.cost}
    if farm.layout and farm.layout.positions is not None:
        data["coordinates"] = farm.layout.positions.tolist()
    if options.vessel is not None:
        operations["speed"] = farm.need_of(farm.vessel(options.vessel), "speed_knots") * SPEEDS["knots"].factor
    return data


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
    if component.corrective_hours is not None:
        part["service_days"] = min(1, component.corrective_hours / 24)
    return part
