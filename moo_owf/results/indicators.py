"""The quality of rival jobs' fronts, measured against one box and one reference front."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.results.dataset import stored
from moo_owf.results.front import non_dominated
from moo_owf.results.judgement import Front, Judgement
from moo_owf.results.selection import sign_of

JUDGED_PREFIX = "judged_"
_BOX = 1.1  # times the span of the fronts, so that their ends add to the hypervolume
INDICATORS = {
    "hypervolume": {"long_name": "Hypervolume", "units": "share of the reference box", "maximised": 1},
    "igd_plus": {"long_name": "IGD+", "units": "share of the fronts' span", "maximised": 0},
}


class Yardstick:
    """Scales each objective from 0 to 1 over some fronts. What no point of them dominates is the reference front."""

    def __init__(self, fronts: Sequence[np.ndarray]) -> None:
        points = np.vstack(fronts)
        if len(points):
            span = np.ptp(points, axis=0)
            self._ideal, self._span = points.min(axis=0), np.where(span > 0, span, 1)
            self._reference = self._scaled(points[non_dominated(points)])
        self._is_empty = not len(points)

    def _scaled(self, points: np.ndarray) -> np.ndarray:
        return (points - self._ideal) / self._span

    def hypervolume(self, points: np.ndarray) -> float:
        """The share of the box that the points dominate."""
        import moocore  # Its import takes a tenth of a second, and `solve` may do without.

        if self._is_empty or not len(points):
            return 0.0
        return moocore.hypervolume(self._scaled(points) / _BOX, ref=np.ones(points.shape[1]))

    def igd_plus(self, points: np.ndarray) -> float:
        """The mean distance from a reference point to what the points dominate (Ishibuchi et al., 2015)."""
        import moocore

        if self._is_empty or not len(points):
            return math.inf
        return moocore.igd_plus(self._scaled(points), ref=self._reference)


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
