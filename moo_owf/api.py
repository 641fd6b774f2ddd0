"""The functions that `moo_owf` exports."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.jobs.compose import compose_groups
from moo_owf.jobs.job import Config, Job, prepare
from moo_owf.jobs.registry import find_problem
from moo_owf.jobs.run import build_problem, execute
from moo_owf.problems.instances import merge
from moo_owf.results import store
from moo_owf.results.sweep import is_sweep, read_sweep
from moo_owf.results.sweep_table import COMPARISON
from moo_owf.results.tables import SOLUTIONS
from moo_owf.results.views import choose_view

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from pymoo.core.problem import Problem

PathLike = str | os.PathLike[str]


def solve(
    problem: str,
    *,
    algorithm: str | Mapping[str, Any] | None = None,
    uncertainty: str | Sequence[str] | None = None,
    instance: PathLike | Mapping[str, Any] | None = None,
    farm: PathLike | None = None,
    decision: Any = None,
    seed: int = 0,
    n_jobs: int | None = None,
    **keys: Any,
) -> xr.Dataset:
    """Run one job and return its result. Nothing is written or printed.

    The arguments are the command line's choices. `algorithm` is a name, or a mapping of its keys with an
    optional "name". Other keywords are fields of the instance (`turbines=80`), or dotted keys as on the
    command line (`**{"problem.components.gearbox.weibull_scale": 2000}`).
    """
    choices = {"instance": instance, "farm": farm, "decision": decision, "seed": seed, "n_jobs": n_jobs}
    return execute(_job(problem, algorithm, uncertainty, {**choices, **keys}))


def make_problem(problem: str, *, objectives: int = 2, **choices: Any) -> Problem:
    """The pymoo problem, with its pair of objectives or its single one. Other keywords are those of `solve`.

    `problem.decision(x)` turns a row that pymoo found into a decision for `solve(algorithm="evaluate")`.
    """
    if objectives not in (1, 2):
        raise InputError(f"objectives={objectives!r}: must be 1 or 2")
    uncertainty = choices.pop("uncertainty", None)
    return build_problem(_job(problem, "nsga2" if objectives == 2 else "ga", uncertainty, choices))


def load(run_dir: PathLike) -> xr.Dataset:
    """The result that a run stored, from its folder or its result.nc."""
    return store.read_result(Path(run_dir))


def load_sweep(sweep_dir: PathLike) -> xr.Dataset:
    """All jobs of a sweep, with the swept keys as dimensions."""
    return read_sweep(Path(sweep_dir))


def plot(result: xr.Dataset, name: str, ax: Axes | None = None) -> Axes:
    """Draw the figure that a run saves as NAME.png, or a sweep's panel, on `ax` or new axes, and return them."""
    from moo_owf.results.figures import COMMON_FIGURES, draw

    if is_sweep(result):
        from moo_owf.results.sweep_figures import sweep_figures

        return draw(choose_view(sweep_figures(result), result, name, "figure"), result, ax)
    own = find_problem(result.attrs["problem"]).load_figures()
    return draw(choose_view((*COMMON_FIGURES, *own), result, name, "figure"), result, ax)


def table(result: xr.Dataset, name: str | None = None) -> pd.DataFrame:
    """The table that a run or sweep saves as NAME.csv: by default its solutions, or its comparison."""
    if is_sweep(result):
        return choose_view([COMPARISON], result, name or COMPARISON.name, "table").build(result)
    own = find_problem(result.attrs["problem"]).load_tables()
    return choose_view((SOLUTIONS, *own), result, name or SOLUTIONS.name, "table").build(result)


def _job(
    problem: str,
    algorithm: str | Mapping[str, Any] | None,
    uncertainty: str | Sequence[str] | None,
    keys: Mapping[str, Any],
) -> Job:
    settings = dict(algorithm) if isinstance(algorithm, Mapping) else {"name": algorithm}
    groups = {"problem": problem, "algorithm": settings.pop("name", None), "uncertainty": uncertainty}
    config = merge(compose_groups({group: name for group, name in groups.items() if name}), {"algorithm": settings}, "")
    for key, value in keys.items():
        steps = key.split(".")
        if steps[0] not in Config.model_fields:
            steps.insert(0, "problem")
        place = config
        for step in steps[:-1]:
            if not isinstance(place.get(step), dict):
                place[step] = {}
            place = place[step]
        place[steps[-1]] = _plain(value)
    return prepare(config)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
