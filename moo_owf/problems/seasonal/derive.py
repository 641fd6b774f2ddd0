"""The seasonal instance of one turbine of a farm. Period 1 starts in January."""

from typing import Any

from moo_owf.farm.description import Component
from moo_owf.farm.jobs import Periods, mobilisation_cost, replacement_cost
from moo_owf.farm.site import Farm
from moo_owf.problems.seasonal.model.instance import MAX_CYCLE_PERIODS

_ACTIONS = ("preventive", "corrective")
# It holds gaps of 1, 2, 3, 4, 6 and 12 years between blocks.
_CYCLE_YEARS = 12


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance of one turbine, with a cost table for each replacement.

    Parameters
    ----------
    farm
        Its `seasonal` section chooses the components, the periods and the rules.

    Returns
    -------
    The fields of `SeasonalInstance` as plain data.
    """
    options = farm.description.seasonal
    periods = Periods.of_year(options.periods_per_year)
    # The model has one set-up cost. What a dearer vessel adds to it goes to that vessel's jobs.
    setup = min(mobilisation_cost(farm, action) for action in _ACTIONS)
    return {
        "periods_per_year": periods.count,
        "cycle_years": options.cycle_years or min(_CYCLE_YEARS, MAX_CYCLE_PERIODS // periods.count),
        "currency": farm.description.currency,
        "setup_cost": setup,
        "setup_rule": options.setup_rule,
        "heuristic_if_too_large": True,
        "max_wait": options.max_wait_periods,
        "waiting_cost": periods.totals(farm.daily_revenue).tolist(),
        "components": [_component(farm, each, periods, setup) for each in farm.components(options)],
    }


def _component(farm: Farm, component: Component, periods: Periods, setup: float) -> dict[str, Any]:
    life = farm.life(component)
    costs = {
        f"{action}_cost": replacement_cost(farm, component, action, periods) + mobilisation_cost(farm, action) - setup
        for action in _ACTIONS
    }
    return {
        "name": component.name,
        "weibull_scale": life.scale_days / periods.days,
        "weibull_shape": life.shape,
        **{key: cost.tolist() for key, cost in costs.items()},
    }
