"""The quality of rival jobs' fronts, measured against one box and one reference front."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.results.dataset import stored
from moo_owf.results.front import Yardstick, non_dominated
from moo_owf.results.judgement import Front, Judgement
from moo_owf.results.selection import sign_of

JUDGED_PREFIX = "judged_"
INDICATORS: dict[str, dict[str, Any]] = {
    "hypervolume": {"long_name": "Hypervolume", "units": "share of the reference box", "maximised": 1},
    "igd_plus": {"long_name": "IGD+", "units": "share of the fronts' span", "maximised": 0},
}


def compare(results: Sequence[xr.Dataset], judgements: Sequence[Judgement]) -> list[xr.Dataset]:
    """For each of some runs of one instance, the variables that a sweep adds: judged values and indicators."""
    best_known = [each.best_known for each in judgements if each.best_known is not None][:1]
    yardstick = Yardstick([*(_counting(each.fronts[-1]) for each in judgements), *best_known])
    return [_measures(result, each.fronts, yardstick) for result, each in zip(results, judgements, strict=True)]


def _counting(front: Front) -> np.ndarray:
    """The points that count: feasible, finite, and dominated by no other."""
    points = front.points[front.feasible & np.isfinite(front.points).all(axis=1)]
    return points[non_dominated(points)] if len(points) else points


def _measures(result: xr.Dataset, fronts: Sequence[Front], yardstick: Yardstick) -> xr.Dataset:
    objectives, last = stored(result, "objectives"), fronts[-1]
    data: dict[str, tuple[Any, ...]] = {
        JUDGED_PREFIX + name: ("solution", sign_of(result[name]) * column, result[name].attrs)
        for name, column in zip(objectives, last.points.T, strict=True)
    }
    data[JUDGED_PREFIX + "feasible"] = ("solution", last.feasible, {})
    for kind in ("evaluations", "simulations"):
        attrs = {"long_name": f"{kind.capitalize()} of the search"}
        data[f"anytime_{kind}"] = ("anytime", np.array([getattr(front, kind) for front in fronts]), attrs)
    counting = [_counting(front) for front in fronts]
    if len(objectives) > 1:
        curves = {name: [getattr(yardstick, name)(each) for each in counting] for name in INDICATORS}
    else:
        sign = sign_of(result[objectives[0]])
        curves = {"best": [sign * each.item() if len(each) else math.nan for each in counting]}
    for name, curve in curves.items():
        attrs = INDICATORS.get(name, {"long_name": "Best feasible value of the objective"})
        data[f"anytime_{name}"] = ("anytime", np.array(curve), attrs)
        data[f"front_{name}"] = ((), curve[-1], attrs)
    return xr.Dataset(data)
