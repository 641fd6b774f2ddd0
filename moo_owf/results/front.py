"""Choosing from a set of solutions: dominance, order, labels and indicators."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from moo_owf.results.solution import RECOMMENDED, Quantity, Solution

NEAREST = "nearest to feasible"
_BOX = 1.1  # times the span of the fronts, so that their ends add to the hypervolume


def non_dominated(points: np.ndarray) -> np.ndarray:
    """The rows that no other row beats, all columns minimised. Of equal rows the first is kept."""
    if points.shape[1] == 1:
        return np.array([points[:, 0].argmin()])
    import moocore  # Its import takes a tenth of a second, and a single objective does without.

    # Which of equal rows moocore keeps depends on its version, and it takes the largest float for "none yet".
    distinct, rows = np.unique(points, axis=0, return_index=True)
    return np.sort(rows[moocore.is_nondominated(np.clip(distinct, -1e300, 1e300))])


def knee(points: np.ndarray) -> int:
    """The row of a front that lies farthest below the line or plane through its ends, all axes scaled to 0..1."""
    span = np.ptp(points, axis=0)
    return int(((points - points.min(axis=0)) / np.where(span > 0, span, 1)).sum(axis=1).argmin())


class Yardstick:
    """Scales each objective from 0 to 1 over some fronts. What no point of them dominates is the reference front."""

    def __init__(self, fronts: Sequence[np.ndarray]) -> None:
        points = np.vstack(fronts)
        self._points = points[np.isfinite(points).all(axis=1)]

    def _scaled(self, points: np.ndarray) -> np.ndarray:
        ideal, span = self._bounds
        return (points - ideal) / np.where(span > 0, span, 1)

    @cached_property
    def _bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return self._points.min(axis=0), np.ptp(self._points, axis=0)

    @cached_property
    def _reference(self) -> np.ndarray:
        return self._scaled(self._points[non_dominated(self._points)])

    def hypervolume(self, points: np.ndarray) -> float:
        """The share of the box that the points dominate."""
        import moocore

        if not (len(points) and len(self._points)):
            return 0.0
        return moocore.hypervolume(self._scaled(points) / _BOX, ref=np.ones(points.shape[1]))

    def igd_plus(self, points: np.ndarray) -> float:
        """The mean distance from a point of the reference front to what the points dominate."""
        import moocore

        if not (len(points) and len(self._points)):
            return np.inf
        return moocore.igd_plus(self._scaled(points), ref=self._reference)


def hypervolumes(fronts: Sequence[np.ndarray]) -> np.ndarray:
    """The share of one box that each front dominates. The box spans all points, plus a tenth at the worse end."""
    return np.array(list(map(Yardstick(fronts).hypervolume, fronts)))


def arrange(
    solutions: Sequence[Solution],
    quantities: Mapping[str, Quantity],
    objectives: Sequence[str],
    headline: Sequence[str],
    keep_order: bool,
) -> list[Solution]:
    """Solutions best first and labelled; or with `keep_order`, all of them as they are given.

    A search's solutions lose those that their final scores show to be infeasible or dominated. If none is feasible,
    the nearest stays. The label of the best on a value goes to a feasible solution only.
    """

    def minimised(names: Sequence[str]) -> np.ndarray:
        rows = [[quantities[name].sign * each.values.get(name, np.nan) for name in names] for each in solutions]
        return np.nan_to_num(np.array(rows, dtype=float), nan=np.inf, posinf=np.inf, neginf=-np.inf)

    is_front = len(objectives) > 1 and not keep_order
    if not keep_order:
        if not any(each.feasible for each in solutions):
            nearest = min(solutions, key=lambda each: each.violation)
            return [replace(nearest, labels=(NEAREST, *(label for label in nearest.labels if label != RECOMMENDED)))]
        solutions = [each for each in solutions if each.feasible]
        if is_front:
            kept = set(non_dominated(minimised(objectives)))
            solutions = [each for row, each in enumerate(solutions) if row in kept or RECOMMENDED in each.labels]
        solutions = [solutions[row] for row in np.argsort(minimised(objectives)[:, 0], kind="stable")]
    feasible = np.flatnonzero([each.feasible for each in solutions])
    compared = headline if is_front or len(solutions) > 1 else () if keep_order else objectives
    winners = [
        (quantities[name].best or (f"best {name}" if name in objectives else None), feasible[scores.argmin()])
        for name in compared
        if np.isfinite(scores := minimised([name])[feasible]).any()
    ]
    if is_front:
        winners.insert(1, ("knee", knee(minimised(objectives))))
    return [
        replace(each, labels=(*dict.fromkeys(label for label, best in winners if label and best == row), *each.labels))
        for row, each in enumerate(solutions)
    ]
