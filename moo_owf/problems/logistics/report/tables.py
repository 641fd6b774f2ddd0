"""Tables of a logistics result."""

import math
from itertools import pairwise

import pandas as pd
import xarray as xr

from moo_owf.problems.logistics.report.cases import cases
from moo_owf.problems.logistics.report.events import events_table, has_events
from moo_owf.problems.logistics.report.measures import PERCENTILES, SPREAD_OF
from moo_owf.results.dataset import ERROR_SUFFIX, axis_label
from moo_owf.results.tables import format_number
from moo_owf.results.views import TableView

_MOST_DRIVERS_SHOWN = 8


def changes_table(result: xr.Dataset) -> pd.DataFrame:
    """Each instruction, with what would be lost by leaving out that one alone."""
    unit = result["worth"].units
    return pd.DataFrame(
        {
            "change": result["instruction"].values,
            f"worth ({unit})": result["worth"].values.round(),
            "standard error": result["worth" + ERROR_SUFFIX].values.round(),
        }
    )


def drivers_table(result: xr.Dataset) -> pd.DataFrame:
    """Each uncertain input with its share of the expected saving's variance, the largest first."""
    return pd.DataFrame({"input": result["driver"].values, "share": result["driver_share"].values.round(3)})


def dispatch_table(result: xr.Dataset) -> pd.DataFrame:
    """Both decisions under each way of dispatching, with the paired saving."""
    unit, rows = result["cost"].units, []
    for rules in result["dispatch"].values:
        for index, (name, case) in enumerate(cases(result).items()):
            own = case.sel(dispatch=rules)
            rows.append(
                {
                    "dispatch": rules,
                    "decision": name,
                    f"loss of profit ({unit})": round(float(own["dispatch_profit_loss"]), 0),
                    "standard error": round(float(own["dispatch_profit_loss" + ERROR_SUFFIX]), 0),
                    "availability (%)": round(100 * float(own["dispatch_availability"]), 2),
                    "services done (%)": round(100 * float(own["dispatch_services_done"]), 1),
                    f"saving ({unit})": round(float(own["dispatch_saving"]), 0) if index else math.nan,
                    "saving's standard error": round(float(own["dispatch_saving" + ERROR_SUFFIX]), 0)
                    if index
                    else math.nan,
                }
            )
    return pd.DataFrame(rows).dropna(axis="columns", how="all")


def vessels_table(result: xr.Dataset) -> pd.DataFrame:
    """A year of each class: days paid for and used, mobilisations, visits and cost."""
    columns = {
        "days paid": ("vessel_days", 1),
        "days used": ("vessel_days_used", 1),
        "mobilisations a year": ("mobilisations", 2),
        "visits a year": ("visits", 1),
        f"cost ({result['cost'].units})": ("cost_by_vessel", 0),
        "standard error": ("cost_by_vessel" + ERROR_SUFFIX, 0),
    }
    compared = cases(result)
    return pd.DataFrame(
        {
            "vessel": vessel,
            "decision": name,
            **{title: round(float(case[key][index]), digits) for title, (key, digits) in columns.items()},
        }
        for index, vessel in enumerate(result["vessel"].values)
        for name, case in compared.items()
    )


def spread_table(result: xr.Dataset) -> pd.DataFrame:
    """P10, P50 and P90 of the main figures."""
    compared, rows = cases(result), []
    for measure in SPREAD_OF:
        digits = 4 if measure == "availability" else 0
        for name, case in compared.items():
            own = case.sel(measure=measure)
            levels = {f"P{level}": round(float(own["spread"].sel(percentile=level)), digits) for level in PERCENTILES}
            error = round(float(own["spread" + ERROR_SUFFIX].max()), digits)
            rows.append({"figure": axis_label(result[measure]), "decision": name, **levels, "standard error": error})
    return pd.DataFrame(rows)


def groups_table(result: xr.Dataset) -> pd.DataFrame:
    """Downtime and material by group of failure modes and by service, the most downtime first."""
    columns = {"group": result["group"].values}
    for name, case in cases(result).items():
        columns[f"downtime, {name} (h)"] = case["downtime_by_group"].values.round(1)
        columns[f"material, {name} ({result['cost'].units})"] = case["material_by_group"].values.round()
    table = pd.DataFrame(columns)
    return table.sort_values(table.columns[1], ascending=False, kind="stable", ignore_index=True)


def _with_errors(table: pd.DataFrame) -> pd.DataFrame:
    """Each column of standard errors joined to the one before it."""
    table = table.copy()
    for figure, error in pairwise(list(table.columns)):
        if error.endswith("standard error"):
            table[figure] = [format_number(*pair) for pair in zip(table[figure], table.pop(error), strict=True)]
    return table


TABLES = (
    TableView(
        "changes",
        "Each change is worth what would be lost by leaving out that one alone, so these need not add up to the "
        "saving. A blank means that the others depend on it.",
        changes_table,
        lambda result: "worth" in result and bool(result["worth"].notnull().any()),
        for_readers=_with_errors,
    ),
    TableView(
        "drivers",
        "The share of the saving's variance over the worlds that each input explains alone. "
        "The rest comes from inputs that act together, and a share below 0.02 may be noise.",
        drivers_table,
        lambda result: "driver_share" in result,
        for_readers=lambda table: table.head(_MOST_DRIVERS_SHOWN),
    ),
    TableView(
        "dispatch", "The same decisions under each way of dispatching teams.", dispatch_table, for_readers=_with_errors
    ),
    TableView(
        "vessels",
        "Each class of vessel in a mean year. Two vessels for a day are two days.",
        vessels_table,
        for_readers=_with_errors,
    ),
    TableView(
        "spread",
        "A lifetime's yearly mean lies below P10 in one lifetime of ten, and above P90 in another. "
        "The standard error is the largest of the three.",
        spread_table,
    ),
    TableView(
        "groups",
        "Where the downtime, in hours per turbine and year, and the material go.",
        groups_table,
        lambda result: result.sizes["group"] > 0,
    ),
    TableView("events", "All that happens in the first lifetime.", events_table, has_events, in_report=False),
)
