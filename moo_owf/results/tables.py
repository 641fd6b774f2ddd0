"""The tables that every result has, and numbers as people read them."""

import math
import re
from typing import Any

import pandas as pd
import xarray as xr

from moo_owf.core.wording import counted
from moo_owf.results.dataset import ERROR_SUFFIX, axis_label, decision_of, highlighted_rows, stored
from moo_owf.results.selection import feasible_rows, with_solution_dimension
from moo_owf.results.views import TableView


def solutions_table(result: xr.Dataset) -> pd.DataFrame:
    """A row for each solution: the numbers in its decision, its values and their errors, and the decision as JSON."""
    result = with_solution_dimension(result)
    decisions = [decision_of(result, row) for row in range(result.sizes["solution"])]
    columns: dict[str, Any] = {name: result[name].values for name in ("solution", "labels", "description")}
    if "feasible" in result:
        columns["feasible"] = feasible_rows(result)
    for key in decisions[0]:
        if all(isinstance(each.get(key), int | float | None) for each in decisions):
            columns[key] = pd.Series([each.get(key) for each in decisions], dtype=object).infer_objects()
    for name in stored(result, "values"):
        columns.update({each: result[each].values for each in (name, name + ERROR_SUFFIX) if each in result})
    return pd.DataFrame({**columns, "decision": result["decision"].values})


SOLUTIONS = TableView("solutions", "All solutions.", solutions_table)


def headline_names(result: xr.Dataset) -> list[str]:
    """The objectives, and the values that the run constrains."""
    constrained = stored(result, "constraints") if "constraints" in result.attrs else ()
    return list(dict.fromkeys([*stored(result, "headline"), *stored(result, "objectives"), *constrained]))


def headline_table(result: xr.Dataset) -> pd.DataFrame:
    """The highlighted solutions with their objectives, as text."""
    rows = highlighted_rows(result)
    columns = {
        "Solution": [_heading_of(result, row) for row in rows],
        "Decision": list(result["description"].values[rows]),
    }
    for name in headline_names(result):
        columns[axis_label(result[name])] = [format_value(result, name, row) for row in rows]
    return pd.DataFrame(columns)


def values_table(result: xr.Dataset) -> pd.DataFrame:
    """Every figure of the highlighted solutions, as text, with a row per figure."""
    rows, names = highlighted_rows(result), stored(result, "values")
    cells = [[axis_label(result[name]), *(format_value(result, name, row) for row in rows)] for name in names]
    return pd.DataFrame(cells, columns=["", *(_heading_of(result, row) for row in rows)])


def _heading_of(result: xr.Dataset, row: int) -> str:
    return (str(result["labels"].values[row]) or str(row)) + ("" if feasible_rows(result)[row] else " (infeasible)")


def format_value(result: xr.Dataset, name: str, row: int) -> str:
    """One value of one solution as text, with its standard error if it has one."""
    error = result[name + ERROR_SUFFIX].values[row] if name + ERROR_SUFFIX in result else math.nan
    return format_number(float(result[name].values[row]), float(error))


def format_number(value: float, error: float = math.nan) -> str:
    """Six significant digits, or as many as a standard error supports."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if error > 0:
        decimals = min(6, max(0, 1 - math.floor(math.log10(error))))
        return f"{value:,.{decimals}f} ± {error:,.{decimals}f}"
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def format_cell(cell: Any) -> str:
    """Any cell of a table as text; a missing one is empty."""
    if cell is None or cell is pd.NA:
        return ""
    return format_number(cell) if isinstance(cell, float) else str(cell)


def heading(name: object) -> str:
    """A column or table name such as `route_cost` as a heading. Of other text, only a first word gains a capital."""
    text = str(name)
    if re.fullmatch(r"[a-z_]+", text):
        return text.replace("_", " ").capitalize()
    return text[0].upper() + text[1:] if re.match(r"[a-z]+ ", text) else text


def status_line(result: xr.Dataset) -> str:
    """How the run went, in a sentence or two."""
    attrs = result.attrs
    counts = {"evaluation": attrs["evaluations"], "simulation": attrs["simulations"]}
    work = [counted(count, noun) for noun, count in counts.items() if count]
    text = f"{', '.join([attrs['algorithm'], *work])}, {attrs['seconds']:.1f} s."
    if proof := attrs.get("proof"):
        text += f" {proof}"
    elif attrs["proven"]:
        text += " Proven optimal."
    elif math.isfinite(attrs["bound"]):
        best = float(result[stored(result, "objectives")[0]].values[0])
        gap = f", a gap of {abs(attrs['bound'] - best) / abs(best):.3%}" if best else ""
        text += f" Not proven optimal: the bound is {format_number(attrs['bound'])}{gap}."
    if attrs["partial"]:
        text += " PARTIAL: the run was stopped, and this is the best found until then."
    return text
