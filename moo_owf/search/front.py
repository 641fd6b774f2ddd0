"""Points on a front: how near each is to it, and the few that stand for all of it."""

import numpy as np

from moo_owf.results.front import non_dominated

_ROWS_AT_A_TIME = 250  # all pairs of the largest population would take a gigabyte
_REFERENCE = 1.1  # of a hypervolume, where the front spans 0 to 1


def gaps_to_front(points: np.ndarray, eligible: np.ndarray) -> np.ndarray:
    """The least that each point would have to gain on one objective to escape every other `eligible` point.

    `points` has the shape (rows, objectives), all minimised. A gap is a share of the front's range, and is negative
    for a point on the front: the more so, the more that it adds.
    """
    span = np.ptp(points[eligible][non_dominated(points[eligible])], axis=0)
    scaled = points / np.where(span > 0, span, 1)
    gaps = np.empty(len(points))
    for rows in np.array_split(np.arange(len(points)), 1 + len(points) // _ROWS_AT_A_TIME):
        behind = (scaled[rows, None] - scaled).min(axis=2)
        behind[:, ~eligible] = behind[np.arange(len(rows)), rows] = -np.inf
        gaps[rows] = behind.max(axis=1)
    return gaps


def thinned(points: np.ndarray, kept: int, count: int) -> np.ndarray:
    """The indices of the few points that span a front best.

    Parameters
    ----------
    points
        Shape (rows, objectives), all minimised.
    kept
        A row that is chosen even if it is dominated. It comes first.
    count
        The most to choose. It must leave room for `kept` and the best on each objective, which are always chosen.
    """
    rows = np.union1d(non_dominated(points), [kept])
    rows = rows[np.argsort(points[rows, 0], kind="stable")]
    if len(rows) > count:
        choose = _least_staircase if points.shape[1] == 2 else _greedy_hypervolume
        rows = rows[choose(points[rows], int(np.flatnonzero(rows == kept)[0]), count)]
    return np.array([kept, *rows[rows != kept]])


def _least_staircase(points: np.ndarray, kept: int, count: int) -> list[int]:
    """Of two objectives, sorted by the first: the choice with the most hypervolume.

    Its staircase has the least area, Σ (x[next] - x[this]) y[this]. That is a shortest path of `count` points
    (Bringmann, Friedrich and Klitzke, 2014).
    """
    (x, y), indices = points.T, np.arange(len(points))
    this, following = indices[:, None], indices[None]
    allowed = (this < following) & ~((this < kept) & (kept < following))
    step = np.where(allowed, (x[following] - x[this]) * y[this], np.inf)
    area, before = np.where(indices == 0, 0, np.inf), []
    for _ in range(count - 1):
        areas = area[:, None] + step
        area = areas.min(axis=0)
        before.append(areas.argmin(axis=0))
    path = [len(points) - 1]
    for earlier in before[::-1]:
        path.append(earlier[path[-1]])
    return path[::-1]


def _greedy_hypervolume(points: np.ndarray, kept: int, count: int) -> list[int]:
    """From the best on each objective, add the point that adds the most hypervolume. The exact choice is NP-hard."""
    import moocore

    span = np.ptp(points, axis=0)
    scaled, reference = (points - points.min(axis=0)) / np.where(span > 0, span, 1), np.full(len(span), _REFERENCE)
    chosen = {kept, *points.argmin(axis=0).tolist()}
    while len(chosen) < count:
        others = [index for index in range(len(points)) if index not in chosen]
        chosen.add(max(others, key=lambda index: moocore.hypervolume(scaled[[*chosen, index]], ref=reference)))
    return sorted(chosen)
