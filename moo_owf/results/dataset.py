"""The layout of a result: how it is built, and how its parts are read again."""

import json
import math
import platform
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.core.version import VERSION
from moo_owf.results.solution import Quantity, Solution

RESULT_FORMAT = 1
ERROR_SUFFIX = "_standard_error"
_LABEL_SEPARATOR = ", "
_LIBRARIES = ("numpy", "numba", "scipy", "pymoo", "moocore", "xarray", "hydra-core")


@dataclass(frozen=True)
class RunRecord:
    """The facts of a run, which become its result's attributes."""

    problem: str
    title: str
    paper: str  # a short citation, or ""
    instance_name: str
    algorithm: str
    seed: int
    report_seed: int
    objectives: tuple[str, ...]  # those searched on
    constraints: dict[str, Any]
    pair: tuple[str, str]
    headline: tuple[str, ...]  # the problem's own objectives, the chosen ones and the constrained values
    simulated: bool  # whether the search's scores came from a sample
    evaluations: int
    simulations: int
    search_evaluations: int  # without the problem's closing steps and the report
    search_simulations: int
    seconds: float
    bound: float | None
    proven: bool
    proof: str  # what is proven, and among which decisions
    partial: bool
    notes: tuple[str, ...]
    config: dict[str, Any]
    instance: dict[str, Any]


def build_dataset(
    record: RunRecord,
    solutions: Sequence[Solution],
    quantities: Mapping[str, Quantity],
    extras: Sequence[xr.Dataset],
) -> xr.Dataset:
    """Gather a run into the dataset that users get.

    Parameters
    ----------
    record
        The run's facts.
    solutions
        Best first.
    quantities
        The label and unit of each value that a solution may have.
    extras
        Arrays that belong to the run as a whole.

    Returns
    -------
    A dataset with the dimension `solution`, which NetCDF can store without loss.
    """
    data = solutions_dataset(solutions, quantities)
    names = [name for name in quantities if name in data]
    details = [each.details for each in solutions if each.details is not None]
    if details:
        stacked = xr.concat(details, "solution", data_vars="all", coords="minimal", compat="override", join="outer")
        extras = [stacked, *extras]
    data = xr.merge([data, *extras], compat="no_conflicts", join="exact")
    versions = {"moo_owf": VERSION, "python": platform.python_version()}
    versions.update({library: version(library) for library in _LIBRARIES})
    facts = {"format": RESULT_FORMAT, **asdict(record), "values": tuple(names), "versions": versions}
    data.attrs = {key: _as_attribute(value) for key, value in facts.items()}
    return data


def solutions_dataset(solutions: Sequence[Solution], quantities: Mapping[str, Quantity]) -> xr.Dataset:
    """The texts, values, standard errors and feasibility of solutions, along the dimension `solution`."""
    data = xr.Dataset(coords={"solution": np.arange(len(solutions))})
    data["labels"] = ("solution", _texts([_LABEL_SEPARATOR.join(each.labels) for each in solutions]))
    data["description"] = ("solution", _texts([each.description for each in solutions]))
    data["decision"] = ("solution", _texts([json.dumps(each.decision, ensure_ascii=False) for each in solutions]))
    for name, quantity in quantities.items():
        if any(name in each.values for each in solutions):
            attrs = {"long_name": quantity.label, "units": quantity.unit, "maximised": int(quantity.maximised)}
            data[name] = ("solution", [float(each.values.get(name, math.nan)) for each in solutions], attrs)
        if any(name in each.standard_errors for each in solutions):
            errors = [float(each.standard_errors.get(name, math.nan)) for each in solutions]
            data[name + ERROR_SUFFIX] = ("solution", errors, {"units": quantity.unit})
    data["feasible"] = ("solution", [each.feasible for each in solutions])
    attrs = {"long_name": "Violation of the constraints", "units": "share of the limits"}
    data["violation"] = ("solution", [each.violation for each in solutions], attrs)
    return data


def stored(result: xr.Dataset, key: str) -> Any:
    """An attribute that is kept as JSON: config, instance, versions, notes or a list of names."""
    return json.loads(result.attrs[key])


def labels_of(result: xr.Dataset, row: int) -> list[str]:
    """The labels of one solution, such as "lowest cost" and "knee"; most have none."""
    text = str(result["labels"].values[row])
    return text.split(_LABEL_SEPARATOR) if text else []


def decision_of(result: xr.Dataset, row: int = 0) -> dict[str, Any]:
    """The decision of one solution, by default the best, as plain data that `evaluate` accepts."""
    return json.loads(result["decision"].values[row])


def highlighted_rows(result: xr.Dataset, most: int = 8) -> list[int]:
    """The solutions worth showing: all of a short list of given decisions, otherwise the labelled ones."""
    rows = list(range(result.sizes["solution"]))
    if result.attrs["algorithm"] == "evaluate" and len(rows) <= most:
        return rows
    return [row for row in rows if labels_of(result, row)][:most] or rows[:most]


def solution_name(result: xr.Dataset, row: int) -> str:
    """What a legend calls a solution: its labels, or else its number."""
    return str(result["labels"].values[row]) or f"solution {row}"


def axis_label(variable: xr.DataArray) -> str:
    """A variable's long name, with its unit in brackets."""
    name, unit = variable.attrs.get("long_name", variable.name), variable.attrs.get("units")
    return f"{name} ({unit})" if unit else str(name)


def _texts(texts: Sequence[str]) -> np.ndarray:
    return np.array(texts, dtype=object)


def _as_attribute(value: Any) -> str | int | float:
    """NetCDF attributes hold no None, booleans or mappings."""
    if value is None:
        return math.nan
    if isinstance(value, bool | np.bool_):
        return int(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | tuple) else value
