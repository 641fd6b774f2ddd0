"""The curves behind a plan, as a result holds them."""

import numpy as np
import xarray as xr

from moo_owf.problems.next_pm.model import kernel
from moo_owf.problems.next_pm.model.planner import Planner


def month_curves(planner: Planner) -> xr.Dataset:
    """The best visit of each month, and no visit."""
    instance = planner.instance
    month_indices = np.arange(instance.start + 1, planner.no_visit + 1)
    scores = planner.score(month_indices, planner.best_replacements(month_indices))
    months, unit = month_indices[:-1], {"units": instance.cost_unit}
    return xr.Dataset(
        {
            "cost_by_month": ("month", scores[:-1], unit),
            "failure_risk_by_month": ("month", planner.failure_risk(months)),
            "eligible": ("month", planner.eligible[months]),
            "possible": ("month", planner.possible[months].any(axis=1)),
            "no_visit_cost": ((), scores[-1], unit),
            "long_run_cost": ((), planner.model.turbine_rate + planner.unplanned_cost, unit),
        },
        coords={"month": months},
    )


def component_curves(planner: Planner) -> xr.Dataset:
    """Each component on its own: its replacement costs at the start by age, and its long-run costs."""
    instance, model, long_run = planner.instance, planner.model, planner.long_run
    ages = np.arange(instance.horizon + 1)
    # With seasons, each is shown in the first of its cheapest months.
    costs = np.where(planner.possible[:-1], planner.preventive_cost, np.inf)[instance.start :]
    months = instance.start + costs.argmin(axis=0)
    real = planner.preventive_cost[months, np.arange(len(months))][:, None] + model.value_loss[:, None] * ages
    virtual = np.empty(real.shape)
    for month in np.unique(months).tolist():
        virtual[months == month] = kernel.virtual_cost_by_age(model, month, instance.horizon)[months == month]
    worth_replacing = (real[:, 1:] <= virtual[:, 1:]) & np.isfinite(costs.min(axis=0))[:, None]
    critical_age = np.where(worth_replacing.any(axis=1), worth_replacing.argmax(axis=1) + 1, np.nan)
    interval = np.where(np.isfinite(long_run.interval), long_run.interval, np.nan)
    rates = np.pad(long_run.rates[:, : instance.horizon], ((0, 0), (1, 0)), constant_values=np.nan)
    by_age, money, monthly = ("component", "age"), {"units": instance.currency}, {"units": instance.cost_unit}
    return xr.Dataset(
        {
            "real_cost": (by_age, real, money),
            "virtual_cost": (by_age, virtual, money),
            "critical_age": ("component", critical_age, {"units": "months"}),
            "cost_by_interval": (by_age, rates, monthly),
            "best_interval": ("component", interval, {"units": "months"}),
            "component_long_run_cost": ("component", long_run.rate, monthly),
            "component_corrective_cost": ("component", long_run.corrective_rate, monthly),
        },
        coords={"component": np.array(instance.component_names, dtype=object), "age": ages},
    )
