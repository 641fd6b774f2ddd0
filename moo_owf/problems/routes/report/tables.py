"""Tables of a routes result. They show its most profitable plan."""

from functools import lru_cache

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.problems.routes.model.campaigns import CampaignModel
from moo_owf.problems.routes.model.decision import model_for, reported_plan
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Model, Plan
from moo_owf.problems.routes.report.orders import day_of, site_of, voyages
from moo_owf.results.dataset import decision_of
from moo_owf.results.views import TableView

_DECIMALS = 6  # enough to drop float noise, also where money is in millions
_WORK_COLUMNS = ["period", "route", "turbine", "component", "extent", "cost"]


@lru_cache(maxsize=1)
def _model(instance: str) -> Model:
    return model_for(RoutesInstance.model_validate_json(instance))


def model_of(result: xr.Dataset) -> Model:
    """The model of the instance that a result stores. The latest one is kept, as every table and figure needs it."""
    return _model(result.attrs["instance"])


def best_plan(result: xr.Dataset) -> tuple[Model, Plan]:
    """The result's model, and the plan of its most profitable solution."""
    model = model_of(result)
    return model, reported_plan(model, decision_of(result, int(result["profit"].values.argmax())))


def has_work(result: xr.Dataset) -> bool:
    """Whether the most profitable plan sails at all."""
    return any(decision_of(result, int(result["profit"].values.argmax()))["routes"])


def work_list(result: xr.Dataset) -> pd.DataFrame:
    """A row for each action, in the order of the stops, under the first sailed route that offers it."""
    model, plan = best_plan(result)
    if isinstance(model, CampaignModel):
        return _dated_work(model, plan)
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
    return pd.DataFrame(rows, columns=_WORK_COLUMNS).round({"cost": _DECIMALS})


def _dated_work(model: CampaignModel, plan: Plan) -> pd.DataFrame:
    site, ledger, rows = site_of(model.instance), model.ledger(plan.actions), []
    for number, voyage in enumerate(voyages(model, plan), 1):
        for day, period, route, turbine, component in voyage.jobs:
            job = turbine, component, period
            where = (period, route, site.turbine(turbine), model.instance.components[component].name)
            what = (model.factors[plan.actions[job]], ledger.action_cost[job], site.sortable_date(day), number)
            rows.append((*where, *what, voyage.vessel.name, model.job_days[component, period], ledger.needed[job]))
    table = pd.DataFrame(rows, columns=[*_WORK_COLUMNS, "date", "campaign", "vessel", "vessel_days", "chance_needed"])
    return table.sort_values("date", kind="stable", ignore_index=True).round(_DECIMALS)


def _work_for_readers(table: pd.DataFrame) -> pd.DataFrame:
    jobs = ["replace" if extent == 1 else f"take {extent:.0%} off its age" for extent in table["extent"]]
    table = table.assign(job=jobs, cost=table["cost"].round())
    if "date" not in table:
        return table[["period", "route", "turbine", "component", "job", "cost"]]
    needed = [f"{chance:.0%}" for chance in table["chance_needed"]]
    table = table.assign(vessel_days=table["vessel_days"].round(1), still_needed=needed, expected_cost=table["cost"])
    return table[["date", "turbine", "component", "job", "vessel", "vessel_days", "still_needed", "expected_cost"]]


def campaign_list(result: xr.Dataset) -> pd.DataFrame:
    """A row for each mobilisation: its dates and jobs, and the cost of the mobilisation with its idle days."""
    model, plan = best_plan(result)
    assert isinstance(model, CampaignModel)
    site, rows = site_of(model.instance), []
    for number, voyage in enumerate(voyages(model, plan), 1):
        dates = map(site.sortable_date, (voyage.order_day, voyage.first_day, voyage.last_day))
        idle = voyage.campaign.idle_days
        rows.append((number, voyage.vessel.name, *dates, len(voyage.jobs), round(idle, 2), voyage.campaign.cost))
    columns = ["campaign", "vessel", "order_by", "first_day", "last_day", "jobs", "idle_days", "cost"]
    return pd.DataFrame(rows, columns=columns).round(_DECIMALS)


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
    table = pd.DataFrame(
        {
            "period": np.arange(model.instance.periods),
            **{name: np.append(column, 0) for name, column in work.items()},
            "revenue": (model.revenue * operating).sum(axis=0),
            "operating": operating.mean(axis=0),
        }
    )
    if isinstance(model, CampaignModel):
        ledger, site = model.ledger(plan.actions), site_of(model.instance)
        for voyage in voyages(model, plan):
            table.loc[voyage.campaign.periods[0], "route_cost"] += voyage.campaign.cost
        table["revenue"] = model.revenue.sum(axis=0) - ledger.lost_revenue.sum(axis=(0, 1))
        table["date"] = [site.sortable_date(day_of(each * model.instance.period_days)) for each in table["period"]]
        table["failures"] = ledger.failures.sum(axis=(0, 1))
        table["repair_cost"] = ledger.repair_cost.sum(axis=(0, 1))
    return table.round(_DECIMALS)


def _periods_for_readers(table: pd.DataFrame) -> pd.DataFrame:
    table = table.assign(operating=[f"{share:.1%}" for share in table["operating"]])
    if "date" not in table:
        return table
    table = table.assign(starting=table["date"], jobs=table["actions"], planned=table.route_cost + table.action_cost)
    table = table.round({"planned": 0, "repair_cost": 0, "failures": 2})
    names = {"planned": "planned_work", "failures": "expected_failures", "repair_cost": "expected_repairs"}
    return table[["starting", "jobs", *names, "revenue", "operating"]].rename(columns=names)


TABLES = (
    TableView(
        "campaigns",
        "The campaigns of the most profitable plan. The cost is that of the mobilisation and the idle days.",
        campaign_list,
        lambda result: isinstance(model_of(result), CampaignModel) and has_work(result),
    ),
    TableView(
        "work_list",
        "The jobs of the most profitable plan, if it has any. Costs are in the currency of the values.",
        work_list,
        for_readers=_work_for_readers,
    ),
    TableView(
        "periods", "That plan period by period, for the whole farm.", by_period, for_readers=_periods_for_readers
    ),
    TableView("sailings", "The routes that it sails, and their cost.", sailings, in_report=False),
)
