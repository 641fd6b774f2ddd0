"""Tables of a seasonal result. They show its cheapest solution."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.problems.seasonal.model.periods import duration, period_names
from moo_owf.results.dataset import axis_label, stored
from moo_owf.results.views import TableView

_MOST_TERMINAL_COLUMNS = 13
_MOST_SPELT_COLUMNS = 4


def cheapest(result: xr.Dataset) -> xr.Dataset:
    """The result cut down to its solution of least cost."""
    return result.isel(solution=int(result["cost"].values.argmin()))


def periods_per_year(result: xr.Dataset) -> int:
    """How finely the result's instance divides the year."""
    return stored(result, "instance")["periods_per_year"]


def calendar_table(result: xr.Dataset, ages: str = "critical_age") -> pd.DataFrame:
    """A row for each component and kind of year with preventive work, from the result's array `ages`."""
    names, best, rows = period_names(periods_per_year(result)), cheapest(result), []
    for k, name in enumerate(result["component"].values):
        if np.isnan(best["opportunity_age"].values[k]).all():
            rows.append([name, "run to failure", *[""] * len(names)])
            continue
        years: dict[tuple[str, ...], list[str]] = {}
        for number, year in enumerate(best[ages].values[k].reshape(-1, len(names)), 1):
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


def _in_words(calendar: pd.DataFrame) -> pd.DataFrame:
    """Without the periods that have no work, and if those are few, with ages spelt out."""
    per_year = calendar.shape[1] - 2
    used = calendar.loc[:, (calendar != "").any()].rename(
        columns={"component": "Component", "year": "Year of the cycle"}
    )
    if used.shape[1] - 2 <= _MOST_SPELT_COLUMNS:
        for period in used.columns[2:]:
            used[period] = [
                f"from {duration(int(cell[:-1]), per_year)}" if cell.endswith("+") else cell for cell in used[period]
            ]
    return used


def _has_opportunities(result: xr.Dataset) -> bool:
    best = cheapest(result)
    return not np.array_equal(best["critical_age"], best["opportunity_age"], equal_nan=True)


def _has_short_year(result: xr.Dataset) -> bool:
    return periods_per_year(result) <= _MOST_TERMINAL_COLUMNS


_AGES = "5+ means from an age of 5 of the columns' periods, such as months."
_CALENDAR = f"When to replace a working part. {_AGES}"
TABLES = (
    TableView("calendar", _CALENDAR, calendar_table, _has_short_year, in_terminal=True, for_readers=_in_words),
    TableView("calendar", _CALENDAR, calendar_table, lambda result: not _has_short_year(result), for_readers=_in_words),
    TableView(
        "opportunities",
        f"The lowest age at which a working part joins other work on its turbine. {_AGES}",
        partial(calendar_table, ages="opportunity_age"),
        _has_opportunities,
        for_readers=_in_words,
    ),
    TableView(
        "savings",
        "What the cheapest solution saves for one turbine, in the long run.",
        savings_table,
        for_readers=lambda table: table.rename(columns={"against": "Against"}),
    ),
)
