"""Tables of a next-visit result."""

import pandas as pd
import xarray as xr

from moo_owf.core.site import Site
from moo_owf.results.dataset import axis_label, highlighted_rows, solution_name, stored
from moo_owf.results.tables import format_value
from moo_owf.results.views import TableView

_COSTS = ("cost", "simulated_cost", "corrective_only_cost", "true_saving")


def costs_table(result: xr.Dataset) -> pd.DataFrame:
    """The score, the simulated cost and the baseline as text, with a column for each highlighted solution."""
    names = [name for name in _COSTS if name in result]
    columns = {
        solution_name(result, row): [format_value(result, name, row) for name in names]
        for row in highlighted_rows(result)
    }
    return pd.DataFrame({"figure": [axis_label(result[name]) for name in names], **columns})


def components_table(result: xr.Dataset) -> pd.DataFrame:
    """Each component's critical age, best interval and long-run costs, were it alone."""
    return pd.DataFrame(
        {
            "component": result["component"].values,
            "critical_age": pd.array(result["critical_age"].values, dtype="Int64"),
            "best_interval": pd.array(result["best_interval"].values, dtype="Int64"),
            "long_run_cost": result["component_long_run_cost"].values,
            "long_run_corrective_cost": result["component_corrective_cost"].values,
        }
    )


def fleet_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each turbine, the soonest visit first and among those the highest risk."""
    names = result["component"].values
    table = pd.DataFrame(
        {
            "turbine": result["turbine"].values,
            "month": pd.array(result["fleet_month"].values, dtype="Int64"),
            "replace": [", ".join(names[row]) for row in result["fleet_replace"].values],
            "cost": result["fleet_cost"].values,
            "failure_risk": result["fleet_failure_risk"].values,
        }
    )
    if site := site_of(result):
        table["date"] = ["" if month is pd.NA else site.month(int(month) - 1) for month in table["month"]]
    if has_campaigns(result):
        table["vessel_days"] = result["fleet_vessel_days"].values
    return table.sort_values(["month", "failure_risk"], ascending=[True, False], kind="stable", ignore_index=True)


def _fleet_for_readers(table: pd.DataFrame) -> pd.DataFrame:
    when = table["date"] if "date" in table else table["month"].astype(object)
    return pd.DataFrame(
        {
            "Turbine": table["turbine"],
            "Month": when.where(table["month"].notna(), "no visit"),
            "Replace": table["replace"],
            "Risk of a failure first": table["failure_risk"].map("{:.0%}".format).where(table["month"].notna(), ""),
        }
    )


def campaigns_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each month in which the vessel is called, with its turbines and days of work."""
    site, rows = site_of(result), []
    for month, visits in fleet_table(result).groupby("month"):
        date = site.month(int(month) - 1) if site else f"month {month}"
        rows.append((month, date, len(visits), round(visits["vessel_days"].sum(), 1), ", ".join(visits["turbine"])))
    return pd.DataFrame(rows, columns=["month", "date", "visits", "vessel_days", "turbines"])


def site_of(result: xr.Dataset) -> Site | None:
    """The dates of a run on a farm; None for other instances."""
    site = stored(result, "instance").get("site")
    return Site(**site) if site else None


def has_campaigns(result: xr.Dataset) -> bool:
    """Whether the fleet's visits were planned together, and there is at least one."""
    return "fleet_vessel_days" in result and bool(result["fleet_month"].notnull().any())


def has_fleet(result: xr.Dataset) -> bool:
    """Whether the run planned many turbines; a stopped run may not have."""
    return "fleet_month" in result


TABLES = (
    TableView(
        "costs",
        "The planning score, and what the plan really costs and saves, for one turbine.",
        costs_table,
        in_terminal=True,
        in_report=False,
    ),
    TableView(
        "campaigns",
        "The months in which the vessel is called. Its days include waiting for weather.",
        campaigns_table,
        has_campaigns,
        for_readers=lambda table: table.drop(columns="month"),
    ),
    TableView(
        "fleet",
        "Each turbine's next visit, soonest first.",
        fleet_table,
        has_fleet,
        in_terminal=True,
        for_readers=_fleet_for_readers,
    ),
    TableView(
        "components",
        "Each component on its own: the age in months from which it is worth replacing at a visit, the best months "
        "between replacements (empty if prevention never pays), and its cost per month with and without prevention.",
        components_table,
    ),
)
