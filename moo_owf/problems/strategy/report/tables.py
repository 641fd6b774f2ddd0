"""Tables of a strategy result."""

import pandas as pd
import xarray as xr

from moo_owf.problems.strategy.report.measures import OBJECTIVES, RISK_LEVELS
from moo_owf.results.dataset import axis_label, highlighted_rows, solution_name
from moo_owf.results.views import TableView


def risk_table(result: xr.Dataset) -> pd.DataFrame:
    """The mean, quantiles and worst lifetime of cost and loss, as in Table 7 of Li et al."""
    columns = {"mean": "", **{f"{level}%": f"_q{level}" for level in RISK_LEVELS}, "worst": "_worst"}
    return pd.DataFrame(
        {
            "solution": solution_name(result, row),
            "quantity": axis_label(result[name]),
            **{title: round(float(result[name + suffix][row]), 1) for title, suffix in columns.items()},
        }
        for name in OBJECTIVES[:2]
        for row in highlighted_rows(result)
    )


TABLES = (TableView("risk", "The levels that a lifetime stays below with a given chance.", risk_table),)
