"""A sweep's jobs side by side."""

import json
import math
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.results.dataset import highlighted_rows
from moo_owf.results.rivals import RANKS, TESTS
from moo_owf.results.selection import feasible_rows, sign_of
from moo_owf.results.sweep import each_job, short_key, swept_keys, unit_of
from moo_owf.results.tables import format_value
from moo_owf.results.views import TableView

_FACTS = (
    *("status", "error", "solutions", "front_hypervolume", "bound", "proven", "seconds", "folder"),
    *("front_igd_plus", "rivals", "evaluations", "simulations", "search_evaluations", "search_simulations"),
)


def comparison_table(sweep: xr.Dataset) -> pd.DataFrame:
    """A row for each highlighted solution of each job, with all its figures."""
    rows = []
    for _, job in each_job(sweep):
        head = {name: job[name].item() for name in (*swept_keys(sweep), *_FACTS)}
        names = [str(name) for name in job.data_vars if job[name].dims == ("solution",)]
        for row in _highlighted(job):
            rows.append({**head, "solution": row, **{name: job[name].values[row] for name in names}})
        if not job["solutions"]:
            rows.append(head)
    return pd.DataFrame(rows)


COMPARISON = TableView("comparison", "The jobs of the sweep.", comparison_table)
SWEEP_TABLES = (COMPARISON, RANKS, TESTS)


def brief_comparisons(sweep: xr.Dataset) -> list[pd.DataFrame]:
    """A table for each problem: a row for each job with its best values, or for each decision given to `evaluate`."""
    rows: dict[str, list[dict[str, Any]]] = {}
    problem = next((name for name in sweep["problem_name"].values.flat if name), "")
    for _, job in each_job(sweep):
        problem = job["problem_name"].item() or problem  # A job without a result stays with its neighbour.
        rows.setdefault(problem, []).extend(_brief_rows(job, swept_keys(sweep)))
    return [pd.DataFrame(each, dtype=object).dropna(axis="columns", how="all") for each in rows.values()]


def _highlighted(job: xr.Dataset) -> list[int]:
    return highlighted_rows(job.assign_attrs(algorithm=job["algorithm_name"].item())) if job["solutions"] else []


def best_row(job: xr.Dataset, name: str) -> int:
    """The solution of a job that does best on the value `name`, among the feasible if it has any."""
    return int(np.lexsort((sign_of(job[name]) * job[name].values, ~feasible_rows(job)))[0])


def _brief_rows(job: xr.Dataset, keys: list[str]) -> Iterator[dict[str, Any]]:
    head = {**{short_key(key): job[key].item() for key in keys}, "status": job["status"].item()}
    if not job["solutions"]:
        yield head
        return
    given = job["algorithm_name"].item() == "evaluate"
    searched = json.loads(job["searched"].item())
    names = json.loads(job["headline"].item()) if given or len(searched) > 1 else searched
    for row in _highlighted(job) if given else [None]:
        cells: dict[str, Any] = {"solution": row} if given else {}
        for name in names:
            title = f"{'' if given else 'best '}{name} ({unit_of(job, name)})"
            cells[title] = format_value(job, name, best_row(job, name) if row is None else row)
        if len(searched) == 1 and not given:
            cells["best solution"] = textwrap.shorten(str(job["description"].values[0]), 60, placeholder=" ...")
        volume, distance = float(job["front_hypervolume"]), float(job["front_igd_plus"])
        feasible = feasible_rows(job)
        yield {
            **head,
            **cells,
            "hypervolume": None if math.isnan(volume) else f"{volume:.4f}",
            "IGD+": None if math.isnan(distance) else f"{distance:.4f}",
            "feasible": None if (feasible.any() if row is None else feasible[row]) else "no",
            "proven": "yes" if job["proven"] else None,
            "seconds": f"{float(job['seconds']):.1f}",
        }
