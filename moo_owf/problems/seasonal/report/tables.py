"""Tables of a seasonal result. They show its cheapest solution."""

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.problems.seasonal.model.periods import period_names
from moo_owf.results.dataset import axis_label, stored
from moo_owf.results.views import TableView

_MOST_TERMINAL_COLUMNS = 13


def cheapest(result: xr.Dataset) -> xr.Dataset:
    """The result cut down to its solution of least cost."""
    return result.isel(solution=int(result["cost"].values.argmin()))


def periods_per_year(result: xr.Dataset) -> int:
    """How finely the result's instance divides the year."""
    return stored(result, "instance")["periods_per_year"]


def calendar_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each component and kind of year with preventive work."""
    names, best, rows = period_names(periods_per_year(result)), cheapest(result), []
    for k, name in enumerate(result["component"].values):
        if np.isnan(best["opportunity_age"].values[k]).all():
            rows.append([name, "run to failure", *[""] * len(names)])
            continue
        years: dict[tuple[str, ...], list[str]] = {}
        for number, year in enumerate(best["critical_age"].values[k].reshape(-1, len(names)), 1):
            cells = tuple("" if np.isnan(age) else "replace" if age == 1 else f"{age:.0f}+" for age in year)
            years.setdefault(cells, []).append(str(number))
        for cells, numbers in years.items():
            if len(years) == 1 or any(cells):
                rows.append([name, "every" if len(years) == 1 else " & ".join(numbers), *cells])
    return pd.DataFrame(rows, columns=["component", "year", *names])


def savings_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each baseline, with its yearly cost and what the cheapest solution saves against it."""
    baselines, cost = result["baseline_cost"].values, float(cheapest(result)["cost"])
    return pd.DataFrame(
        {
            "against": result["baseline"].values,
            axis_label(result["baseline_cost"]): baselines,
            f"Saving ({result['cost'].units})": baselines - cost,
            "Saving (%)": (100 * (baselines - cost) / np.where(baselines > 0, baselines, np.nan)).round(2),
        }
    )


_CALENDAR = "When to replace preventively; 5+ means from an age of 5 periods, if the others need nothing."
TABLES = (
    TableView(
        "calendar",
        _CALENDAR,
        calendar_table,
        lambda result: periods_per_year(result) <= _MOST_TERMINAL_COLUMNS,
        in_terminal=True,
    ),
    TableView("calendar", _CALENDAR, calendar_table, lambda result: periods_per_year(result) > _MOST_TERMINAL_COLUMNS),
    TableView("savings", "What the cheapest solution saves.", savings_table),
)
