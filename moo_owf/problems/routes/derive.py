"""The route instance of a farm. The preventive crew's vessel sails the routes."""

from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.jobs import Periods, days_per_shift, replacement_cost
from moo_owf.farm.site import Farm

_KM_PER_NAUTICAL_MILE = 1.852


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance of a farm.

    Parameters
    ----------
    farm
        It needs a layout, a base, and a preventive crew whose vessel has a speed and a day rate.

    Returns
    -------
    The plain data of a `RoutesInstance`, with generated routes.
    """
    site, options, layout = farm.description, farm.description.routes, farm.layout
    if layout is None:
        raise farm.missing("layout", "Routes are made from the turbines' positions.")
    if layout.positions is None:
        raise InputError(
            f"{layout.source} puts every turbine at the same position; routes need a layout with real ones"
        )
    periods = Periods.from_start(farm, options.period_days, options.periods)
    components = farm.components(options)
    ages = np.column_stack([farm.ages_days[each.name] for each in components]) / periods.days
    return {
        "name": site.name,
        "currency": site.currency,
        "periods": periods.count,
        "period_days": periods.days,
        "revenue_per_turbine_period": periods.totals(farm.daily_revenue).tolist(),
        "components": [
            {
                "name": each.name,
                "weibull_shape": farm.life(each).shape,
                "weibull_scale_days": farm.life(each).scale_days,
                "replacement_cost": replacement_cost(farm, each, "preventive", periods).tolist(),
            }
            for each in components
        ],
        "initial_ages": np.rint(ages).astype(int).tolist(),
        "rejuvenation_factors": list(options.rejuvenation_factors),
        "cost_relation": options.cost_relation,
        "generator": _generator(farm, periods),
        "coordinates": layout.positions.tolist(),
        "base": layout.position_of(farm.need("base")).tolist(),
        "turbine_names": list(layout.names),
    }


def _generator(farm: Farm, periods: Periods) -> dict[str, Any]:
    crew, vessel = farm.crew("preventive")
    day_rate = farm.need_of(vessel, "day_rate") + crew.technicians * farm.need("technician_day_rate")
    km_a_shift = farm.need_of(vessel, "speed_knots") * _KM_PER_NAUTICAL_MILE * farm.description.shift.hours
    return {
        "turbines_per_route": farm.description.routes.turbines_per_route,
        "fixed_cost": vessel.mobilisation_cost,
        "cost_per_km": (day_rate * days_per_shift(farm, "preventive", periods) / km_a_shift).tolist(),
        "cost_per_component": 0,
        "cost_per_factor": 0,
    }
