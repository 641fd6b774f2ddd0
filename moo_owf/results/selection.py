"""A result's solutions as arrays: their values, which are feasible, and what is left after a user's selection."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.results.dataset import ERROR_SUFFIX, stored


def sign_of(variable: xr.DataArray) -> int:
    """-1 for a value of which more is better, and otherwise 1."""
    return -1 if variable.attrs.get("maximised") else 1


def minimised(result: xr.Dataset, names: Sequence[str]) -> np.ndarray:
    """Values with the maximised ones negated, shape (solutions, names)."""
    return np.column_stack([sign_of(result[name]) * result[name].values for name in names])


def feasible_rows(result: xr.Dataset) -> np.ndarray:
    """Whether each solution meets the run's constraints. A job of a sweep has NaN if it had none."""
    return result["feasible"].values != 0 if "feasible" in result else np.ones(result.sizes["solution"], bool)


def require_solutions(result: xr.Dataset) -> None:
    """Refuse what is not a run's result with the dimension `solution`."""
    if not isinstance(result, xr.Dataset) or "values" not in result.attrs:
        raise InputError("this is not the result of a run. Give what `solve` or `load` returns for one job.")
    if "solution" not in result.dims:
        raise InputError("this selection has lost the dimension `solution`. Select with a list: isel(solution=[3]).")
    if not result.sizes["solution"]:
        raise InputError("this selection has no solution")


def with_solution_dimension(result: xr.Dataset) -> xr.Dataset:
    """The variables that every result has, with the dimension that `isel(solution=3)` dropped."""
    if "solution" in result.dims:
        return result
    values = [name + suffix for name in stored(result, "values") for suffix in ("", ERROR_SUFFIX)]
    names = [name for name in ("labels", "description", "decision", "feasible", *values) if name in result]
    return result[names].expand_dims("solution")
