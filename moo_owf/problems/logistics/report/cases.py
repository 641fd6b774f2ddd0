"""The decisions that a report sets side by side, read back from a result."""

import json

import xarray as xr

from moo_owf.problems.logistics.report.measures import CURRENT_PRACTICE, CURRENT_PREFIX
from moo_owf.results.dataset import decision_of, labels_of
from moo_owf.results.solution import RECOMMENDED


def featured_row(result: xr.Dataset) -> int:
    """The solution that the answer, the changes and the events are about."""
    featured = json.loads(result["featured_decision"].item())
    return next(row for row in range(result.sizes["solution"]) if decision_of(result, row) == featured)


def featured_name(result: xr.Dataset) -> str:
    """What tables and figures call it."""
    row = featured_row(result)
    if "instruction" not in result:
        return CURRENT_PRACTICE
    if RECOMMENDED in labels_of(result, row):
        return RECOMMENDED
    return f"solution {row}" if result.sizes["solution"] > 1 else "this decision"


def cases(result: xr.Dataset) -> dict[str, xr.Dataset]:
    """Current practice, then the featured solution if it differs, each with its variables under the same names."""
    names = {name: str(name).removeprefix(CURRENT_PREFIX) for name in result if str(name).startswith(CURRENT_PREFIX)}
    current = result[list(names)].rename(names)
    if "instruction" not in result:
        return {CURRENT_PRACTICE: current}
    return {CURRENT_PRACTICE: current, featured_name(result): result.isel(solution=featured_row(result))}
