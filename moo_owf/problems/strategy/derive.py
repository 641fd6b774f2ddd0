"""The strategy instance of a farm."""

from typing import Any

from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.site import Farm

_THOUSAND = 1_000  # the instance's costs are in thousands
_ACTIONS = ("corrective", "preventive", "major", "basic")


def from_farm(farm: Farm) -> dict[str, Any]:
    """Derive the instance, converting money to thousands.

    Parameters
    ----------
    farm
        The loaded farm. A key that is needed but missing raises an InputError.

    Returns
    -------
    The fields of a StrategyInstance, as plain data that overrides can still change.
    """
    site, options = farm.description, farm.description.strategy
    years = farm.need("remaining_years")
    crews = {action: farm.crew(action) for action in _ACTIONS}
    return {
        "turbines": len(farm.turbines),
        "years": years,
        "decision_points": max(1, round(years * options.decisions_per_year)),
        "start_month": site.start_month,
        "currency": site.currency,
        "electricity_price": farm.need("electricity_price_per_mwh"),
        "shift_hours": site.shift.hours,
        "technician_day_rate": farm.need("technician_day_rate") / _THOUSAND,
        "components": [_component(farm, each) for each in farm.components(options)],
        "vessels": [_vessel(farm, each) for each in dict.fromkeys(vessel for _, vessel in crews.values())],
        "crews": {action: crew.model_dump() for action, (crew, _) in crews.items()},
        **_power(farm),
        **options.model_dump(mode="json", include={"repair_factors", "cost_exponent", "time_exponent", "shocks"}),
    }


def _power(farm: Farm) -> dict[str, Any]:
    """A turbine and a wind given by parameters stay parameters, so that a run can override them."""
    turbine, wind = farm.description.turbine, farm.description.wind
    if turbine is None or wind is None or turbine.power_curve is not None:
        return {"monthly_power_mw": farm.monthly_power_mw.tolist()}
    speeds = {key: getattr(turbine, f"{key}_ms") for key in ("cut_in_speed", "rated_speed", "cut_out_speed")}
    return {
        "turbine": {"rated_power_mw": turbine.rated_power_mw, **speeds},
        "wind": {"weibull_shape": list(wind.weibull_shape), "weibull_scale": list(wind.weibull_scale_ms)},
    }


def _component(farm: Farm, component: Component) -> dict[str, Any]:
    life, ages = farm.life(component), farm.ages_days[component.name].tolist()
    actions = ("corrective", "preventive", "basic")
    return {
        "name": component.name,
        "weibull_scale": life.scale_days,
        "weibull_shape": life.shape,
        **{f"{action}_cost": farm.need_of(component, f"{action}_cost") / _THOUSAND for action in actions},
        **{f"{action}_hours": farm.need_of(component, f"{action}_hours") for action in actions},
        "exposed_to_shocks": component.exposed_to_shocks,
        "age": ages if len(set(ages)) > 1 else ages[0],
    }


def _vessel(farm: Farm, vessel: Vessel) -> dict[str, Any]:
    return {
        "name": vessel.name,
        "day_rate": farm.need_of(vessel, "day_rate") / _THOUSAND,
        "mobilisation_cost": vessel.mobilisation_cost / _THOUSAND,
        "mobilisation_days": vessel.mobilisation_days,
        "workable_share": farm.workable_share(vessel).tolist(),
    }
