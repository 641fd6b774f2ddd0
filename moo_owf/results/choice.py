"""Picking one solution from a front, by weights and limits."""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.core.wording import listed
from moo_owf.results.dataset import labels_of, stored
from moo_owf.results.selection import feasible_rows, minimised, require_solutions
from moo_owf.results.solution import RECOMMENDED
from moo_owf.results.tables import format_number

ByValue = Mapping[str, float] | None


def choose_solution(result: xr.Dataset, weights: ByValue, at_least: ByValue, at_most: ByValue) -> xr.Dataset:
    """The result with only the solution that `moo_owf.choose` describes."""
    require_solutions(result)
    weights, floors, ceilings = (
        _checked(result, keyword, given)
        for keyword, given in (("weights", weights), ("at_least", at_least), ("at_most", at_most))
    )
    if weights and (min(weights.values()) < 0 or not any(weights.values())):
        raise InputError(f"weights={shorten(weights)}: none may be negative, and one must be above 0")
    rows = _within_limits(result, floors, ceilings)
    objectives = stored(result, "objectives")
    recommended = [row for row in rows if RECOMMENDED in labels_of(result, row)]
    if not (weights or floors or ceilings) and recommended:
        return _only(result, recommended[0])
    if not weights:
        free = [name for name in objectives if name not in floors and name not in ceilings]
        weights = dict.fromkeys((free or objectives)[:1] if floors or ceilings else objectives, 1.0)
    score = _scaled(result, list(weights)) @ np.array(list(weights.values()))
    # The objectives break ties, so that no dominated solution is chosen.
    return _only(result, rows[np.lexsort((_scaled(result, objectives).sum(axis=1)[rows], score[rows]))[0]])


def _checked(result: xr.Dataset, keyword: str, given: ByValue) -> dict[str, float]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{keyword}={shorten(given)}: give a mapping from the names of values to numbers")
    names = stored(result, "values")
    for name, number in given.items():
        if name not in names:
            raise InputError(f"{keyword}: this result has no value {name!r}. {suggest(str(name), names)}")
        if isinstance(number, bool) or not isinstance(number, Real) or not math.isfinite(number):
            raise InputError(f"{keyword}: {name}={shorten(number)} must be a finite number")
        if not np.isfinite(result[name].values).all():
            raise InputError(f"{keyword}: not every solution of this result has a finite {name}")
    return {name: float(number) for name, number in given.items()}


def _within_limits(result: xr.Dataset, floors: Mapping[str, float], ceilings: Mapping[str, float]) -> np.ndarray:
    rows = np.flatnonzero(feasible_rows(result))
    if not len(rows):
        raise InputError("no solution of this result meets the constraints of its run")
    misses = np.zeros(len(rows))
    for sign, limits in ((-1, floors), (1, ceilings)):
        for name, limit in limits.items():
            misses += np.maximum(0, sign * (result[name].values[rows] - limit)) / (abs(limit) or 1)
    if misses.all():
        nearest = rows[misses.argmin()]
        values = [f"{name}={format_number(result[name].values[nearest])}" for name in {**floors, **ceilings}]
        raise InputError(
            f"no solution is within these limits. The nearest is solution {result['solution'].values[nearest]}, "
            f"with {listed(values)}."
        )
    return rows[misses == 0]


def _scaled(result: xr.Dataset, names: list[str]) -> np.ndarray:
    """Each value from 0 for the best feasible solution to 1 for the worst, shape (solutions, names)."""
    points = minimised(result, names)
    feasible = points[feasible_rows(result)]
    span = np.ptp(feasible, axis=0)
    return (points - feasible.min(axis=0)) / np.where(span > 0, span, 1)


def _only(result: xr.Dataset, row: int) -> xr.Dataset:
    chosen = result.isel(solution=[row])
    if result.sizes["solution"] > 1:
        # The answer in words, and any proof, may be about another solution.
        chosen.attrs = {key: value for key, value in result.attrs.items() if key not in ("answer", "proof")}
        chosen.attrs.update(proven=0, bound=math.nan)
    return chosen
