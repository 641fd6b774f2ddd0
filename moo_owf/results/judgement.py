"""A job's fronts as its sweep compares them: scored again on lifetimes that all its jobs share."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from moo_owf.core.checksum import checksum
from moo_owf.core.errors import InputError
from moo_owf.files import atomic
from moo_owf.results.dataset import ERROR_SUFFIX, stored
from moo_owf.results.manifest import FOLDER_FORMAT, SweepManifest, read_versioned
from moo_owf.results.selection import feasible_rows, minimised, sign_of

JUDGEMENT_FILE = "judged.json"
_LEAST_POINTS_JUDGED = 12


class Front(NamedTuple):
    """What a search had found after some work."""

    evaluations: int
    simulations: int
    points: np.ndarray  # minimised, shape (solutions, objectives)
    feasible: np.ndarray


@dataclass(frozen=True)
class Judgement:
    """A job's fronts by rising budget. The last holds the result's own solutions, in their order."""

    fronts: list[Front]
    best_known: np.ndarray | None = None  # minimised, if one is bundled for this instance and these lifetimes


def is_simulated(result: xr.Dataset) -> bool:
    """Whether the objectives depend on random numbers. Earlier releases tell that only by their standard errors."""
    errors = (name + ERROR_SUFFIX in result for name in stored(result, "objectives"))
    return bool(result.attrs.get("simulated", any(errors)))


def common_seed(sweep: SweepManifest, result: xr.Dataset) -> int:
    """The `report_seed` on which a sweep judges a job: the one that all its jobs were given, or else 0."""
    return 0 if "report_seed" in sweep.swept else stored(result, "config").get("report_seed") or 0


def reported_front(result: xr.Dataset) -> Front:
    """The result's solutions with the values that it reports."""
    work = (int(result.attrs.get(f"search_{kind}", result.attrs[kind])) for kind in ("evaluations", "simulations"))
    return Front(next(work), next(work), minimised(result, stored(result, "objectives")), feasible_rows(result))


def fronts_by_budget(result: xr.Dataset, judge: Callable[[list[str]], xr.Dataset] | None) -> list[Front]:
    """The search's earlier fronts and then the reported one.

    `judge` gives the values and feasibility of decisions. Without it, the result's own values are taken as exact.
    """
    objectives, last = stored(result, "objectives"), reported_front(result)
    fronts, decisions = [], []
    if "anytime_values" in result:
        points = result["anytime_values"].values * [sign_of(result[name]) for name in objectives]
        work = np.column_stack([result["anytime_evaluations"], result["anytime_simulations"]])
        for evaluations, simulations in np.unique(work, axis=0).tolist():
            rows = np.flatnonzero((work == (evaluations, simulations)).all(axis=1))
            if judge:
                # No earlier front costs more to judge than the answer, or outdoes it by the number of its points.
                rows = rows[thinned(points[rows], max(len(last.points), _LEAST_POINTS_JUDGED))]
                decisions.append(result["anytime_decision"].values[rows])
            fronts.append(Front(evaluations, simulations, points[rows], np.ones(len(rows), bool)))
    fronts.append(last)
    if judge is None:
        return fronts
    decisions.append(result["decision"].values)
    distinct = {text: row for row, text in enumerate(dict.fromkeys(itertools.chain(*decisions)))}
    judged = judge(list(map(str, distinct)))
    points, feasible = minimised(judged, objectives), feasible_rows(judged)
    groups = ([distinct[text] for text in texts] for texts in decisions)
    return [
        front._replace(points=points[rows], feasible=feasible[rows]) for front, rows in zip(fronts, groups, strict=True)
    ]


def thinned(points: np.ndarray, count: int) -> np.ndarray:
    """The rows that are left when the one that adds least hypervolume is dropped, again and again."""
    import moocore

    rows = np.flatnonzero(np.isfinite(points).all(axis=1))
    while len(rows) > count:
        reference = points[rows].max(axis=0) + np.maximum(np.ptp(points[rows], axis=0), 1e-9)
        rows = np.delete(rows, moocore.hv_contributions(points[rows], ref=reference).argmin())
    return rows


def write_judgement(folder: Path, result: xr.Dataset, report_seed: int, judgement: Judgement) -> None:
    """Store a judgement in the folder of the job whose result it judges."""
    fronts = [[*front[:2], front.points.tolist(), front.feasible.tolist()] for front in judgement.fronts]
    best_known = None if judgement.best_known is None else judgement.best_known.tolist()
    data = {"format": FOLDER_FORMAT, "report_seed": report_seed, "fronts": fronts, "best_known": best_known}
    atomic.write_json(folder / JUDGEMENT_FILE, {**data, "checksum": _checksum(data, result)}, indent=None)


def read_judgement(folder: Path, result: xr.Dataset, report_seed: int) -> Judgement | None:
    """The stored judgement, unless it is missing, damaged, or of other lifetimes or an earlier stage of the run."""
    try:
        data = read_versioned(folder / JUDGEMENT_FILE)
    except InputError:
        return None
    if data.pop("checksum", None) != _checksum(data, result) or data["report_seed"] != report_seed:
        return None
    width = len(stored(result, "objectives"))
    fronts = [
        Front(evaluations, simulations, np.reshape(points, (-1, width)), np.array(feasible, bool))
        for evaluations, simulations, points, feasible in data["fronts"]
    ]
    return Judgement(fronts, None if data["best_known"] is None else np.array(data["best_known"]))


def _checksum(data: Any, result: xr.Dataset) -> str:
    return checksum([data, int(result.attrs["evaluations"]), list(map(str, result["decision"].values))])
