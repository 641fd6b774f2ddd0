"""Tables of a routes result. They show its most profitable plan."""

from functools import lru_cache

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.problems.routes.model.decision import read_plan
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Model, Plan
from moo_owf.results.dataset import decision_of
from moo_owf.results.views import TableView

_DECIMALS = 6  # enough to drop float noise, also where money is in millions


@lru_cache(maxsize=1)
def _model(instance: str) -> Model:
    return Model(RoutesInstance.model_validate_json(instance))


def model_of(result: xr.Dataset) -> Model:
    """The model of the instance that a result stores. The latest one is kept, as every table and figure needs it."""
    return _model(result.attrs["instance"])


def best_plan(result: xr.Dataset) -> tuple[Model, Plan]:
    """The result's model, and the plan of its most profitable solution."""
    model = model_of(result)
    return model, read_plan(model, decision_of(result, int(result["profit"].values.argmax())), "decision")


def work_list(result: xr.Dataset) -> pd.DataFrame:
    """A row for each action, in the order of the stops, under the first sailed route that offers it."""
    model, plan = best_plan(result)
    waiting, costs = plan.actions.copy(), model.costs_of(plan.actions)
    turbine_names = model.instance.turbine_names or range(model.instance.turbines)
    rows = []
    for period, route in np.argwhere(plan.sailed):
        stops = model.route_turbines[route]
        for stop, component in np.argwhere(model.route_levels[route] >> waiting[stops, :, period] & 1):
            job = (stops[stop], component, period)
            where = (turbine_names[stops[stop]], model.instance.components[component].name)
            rows.append((period, route, *where, model.factors[waiting[job]], costs[job]))
            waiting[job] = 0
    return pd.DataFrame(rows, columns=["period", "route", "turbine", "component", "extent", "cost"]).round(
        {"cost": _DECIMALS}
    )


def sailings(result: xr.Dataset) -> pd.DataFrame:
    """A row for each route sailed: its period, its turbines in order, and its cost."""
    model, plan = best_plan(result)
    names = model.instance.turbine_names or range(model.instance.turbines)
    periods, routes = np.nonzero(plan.sailed)
    stops = [", ".join(str(names[turbine]) for turbine in model.route_turbines[route]) for route in routes]
    cost = model.route_cost[plan.sailed].round(_DECIMALS)
    return pd.DataFrame({"period": periods, "route": routes, "turbines": stops, "cost": cost})


def by_period(result: xr.Dataset) -> pd.DataFrame:
    """A row for each period: the work, its cost, the expected revenue and the mean probability of operation."""
    model, plan = best_plan(result)
    operating = model.operating(plan.actions)
    work = {
        "routes": plan.sailed.sum(axis=1),
        "actions": np.count_nonzero(plan.actions, axis=(0, 1)),
        "route_cost": (model.route_cost * plan.sailed).sum(axis=1),
        "action_cost": model.costs_of(plan.actions).sum(axis=(0, 1)),
    }
    return pd.DataFrame(
        {
            "period": np.arange(model.instance.periods),
            **{name: np.append(column, 0) for name, column in work.items()},
            "revenue": (model.revenue * operating).sum(axis=0),
            "operating": operating.mean(axis=0),
        }
    ).round(_DECIMALS)


TABLES = (
    TableView("periods", "The most profitable plan, period by period.", by_period),
    TableView("sailings", "The routes that it sails, and their cost.", sailings),
    TableView("work_list", "Its actions. The extent is the rejuvenation factor, and 1 is a replacement.", work_list),
)
