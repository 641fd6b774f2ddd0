"""The next visit of every turbine in a fleet, each planned on its own."""

import numpy as np
import xarray as xr

from moo_owf.problems.next_pm.model import kernel
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.search.problem import Context

_HAZARDS_PER_BLOCK = 500_000


def plan_fleet(planner: Planner, context: Context) -> xr.Dataset:
    """Turbines keep the order in which they were given. A month of NaN means no visit."""
    instance = planner.instance
    fleet, names = instance.fleet or (), instance.component_names
    ages = np.array([[turbine.ages[name] for name in names] for turbine in fleet], dtype=float)
    block = max(1, _HAZARDS_PER_BLOCK // (len(names) * instance.horizon))

    def plan_block(first: int) -> kernel.Plans:
        # A fleet of one block is planned even after a stop, because that takes no time to speak of.
        if first:
            context.control.raise_if_stopped()
        context.control.progress("fleet", first, len(fleet))
        return planner.plan(ages[first : first + block])

    blocks = context.workers.map(plan_block, range(0, len(fleet), block))
    plans = kernel.Plans(*map(np.concatenate, zip(*blocks, strict=True)))
    by_component = ("turbine", "component")
    return xr.Dataset(
        {
            "fleet_month": ("turbine", np.where(plans.month == kernel.NO_VISIT, np.nan, plans.month)),
            "fleet_replace": (by_component, plans.replace),
            "fleet_cost": ("turbine", plans.score / instance.months, {"units": instance.cost_unit}),
            "fleet_failure_risk": ("turbine", plans.failure_risk),
            "fleet_age": (by_component, ages, {"units": "months"}),
        },
        coords={"turbine": np.array([turbine.name for turbine in fleet], dtype=object)},
    )
