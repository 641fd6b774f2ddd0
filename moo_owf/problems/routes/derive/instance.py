"""The route instance of a farm: campaigns by default, or the conventions of the thesis."""

from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.description import Component
from moo_owf.farm.site import Farm
from moo_owf.pricing.jobs import Periods, day_rate, replacement_cost
from moo_owf.problems.routes.derive.terms import campaign_terms, planned_job, sailing_days_per_km
from moo_owf.problems.routes.model.fields import MAX_AGE, MAX_COMPONENTS

_THESIS_FACTORS = (0.3, 0.5, 1.0)
_FREE_ROUTES = dict.fromkeys(("fixed_cost", "cost_per_km", "cost_per_component", "cost_per_factor"), 0)


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance of a farm.

    Parameters
    ----------
    farm
        It needs a layout, a base, and a speed and a day rate for each vessel that does planned replacements.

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
    base, components = layout.position_of(farm.need("base")), _components(farm)
    thesis, count = options.conventions == "paper", options.periods
    if site.remaining_years and not thesis:
        count = min(count, max(2, round(site.remaining_years * DAYS_PER_YEAR / options.period_days)))
    periods = Periods.from_start(farm, options.period_days, count)
    if thesis:
        costs = [replacement_cost(farm, each, "preventive", periods) for each in components]
        route_costs = _FREE_ROUTES | _route_costs_of_thesis(farm, components, periods)
    else:
        costs, route_costs = [planned_job(farm, each, periods).cost for each in components], _FREE_ROUTES
    return {
        "name": site.name,
        "currency": site.currency,
        "periods": periods.count,
        "period_days": periods.days,
        "revenue_per_turbine_period": periods.revenues(farm).tolist(),
        "components": [
            {
                "name": each.name,
                "weibull_shape": farm.life(each).shape,
                "weibull_scale_days": farm.life(each).scale_days,
                "replacement_cost": cost.tolist(),
            }
            for each, cost in zip(components, costs, strict=True)
        ],
        "initial_ages": _ages(farm, components, periods),
        "rejuvenation_factors": list(options.rejuvenation_factors or (_THESIS_FACTORS if thesis else (1.0,))),
        "cost_relation": options.cost_relation,
        "generator": {"turbines_per_route": options.turbines_per_route, **route_costs},
        "coordinates": layout.positions.tolist(),
        "base": base.tolist(),
        "turbine_names": list(layout.names),
        "campaigns": None if thesis else campaign_terms(farm, components, periods),
        "site": farm.site.model_dump(mode="json"),
    }


def _components(farm: Farm) -> list[Component]:
    components = farm.components(farm.description.routes)
    if len(components) > MAX_COMPONENTS:
        raise InputError(
            f"{farm.path}: routes plans at most {MAX_COMPONENTS} components, and this farm gives it "
            f"{len(components)}. List those that it should plan in routes.components"
        )
    return components


def _ages(farm: Farm, components: list[Component], periods: Periods) -> list[list[int]]:
    ages = np.rint(np.column_stack([farm.ages_days[each.name] for each in components]) / periods.days).astype(int)
    if ages.max() > MAX_AGE:
        raise InputError(
            f"{farm.path}: with routes.period_days={periods.days:g} the oldest part is {ages.max():,} periods old, "
            f"beyond the limit of {MAX_AGE:,}. Use longer periods"
        )
    return ages.tolist()


def _route_costs_of_thesis(farm: Farm, components: list[Component], periods: Periods) -> dict[str, Any]:
    """The thesis knows one vessel, which is mobilised for every route. The dearest stands for all."""
    work = max((farm.work(each, "preventive") for each in components), key=lambda each: day_rate(farm, each))
    return {
        "fixed_cost": work.vessel.mobilisation_cost * work.vessel.is_called,
        "cost_per_km": (day_rate(farm, work) * sailing_days_per_km(farm, work.vessel, periods)).tolist(),
    }
