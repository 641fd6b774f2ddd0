"""The figures that compare a sweep's jobs: their fronts or best values, anytime curves and attainment surfaces."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Any

import moocore
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.figures import COLOURS, MARKERS, colour, draw, png_of, staircase
from moo_owf.results.indicators import INDICATORS, JUDGED_PREFIX
from moo_owf.results.rivals import Rivals, grouped, name_of, rivals_in
from moo_owf.results.selection import feasible_rows, sign_of
from moo_owf.results.sweep import each_job, short_key, swept_keys, unit_of
from moo_owf.results.sweep_table import best_row
from moo_owf.results.views import FigureView

_MOST_NAMED_JOBS = 40
_MOST_LEGEND_ENTRIES = 16
_WIDTH = 9.5

Jobs = list[tuple[str, xr.Dataset]]


def sweep_figures(sweep: xr.Dataset) -> list[FigureView]:
    """All figures of a sweep: those of each problem, and those of each group of rivals."""
    return [*_problem_figures(sweep), *_rival_figures(rivals_in(sweep))]


def _problem_figures(sweep: xr.Dataset) -> list[FigureView]:
    """Named "fronts" or after an objective; with several problems, the problem's name and a dot come first."""
    by_problem: dict[str, Jobs] = {}
    for name, job in each_job(sweep):
        if job["solutions"]:
            by_problem.setdefault(job["problem_name"].item(), []).append((name, job))
    keys, views = swept_keys(sweep), []
    for problem, jobs in by_problem.items():
        prefix = f"{problem}." if len(by_problem) > 1 else ""
        headline = json.loads(jobs[0][1]["headline"].item())
        jobs = [(name, job) for name, job in jobs if job[headline[0]].notnull().any()]
        fronts = [job for _, job in jobs if len(json.loads(job["searched"].item())) > 1]
        if fronts:
            views.append(FigureView(f"{prefix}fronts", problem, partial(_plot_fronts, fronts, keys), size=(_WIDTH, 5)))
        if len(fronts) < len(jobs):
            singles = [json.loads(job["searched"].item()) for _, job in jobs]
            given = all(job["algorithm_name"] == "evaluate" for _, job in jobs)
            for name in headline[:2] if given else next(each for each in singles if len(each) == 1):
                along = None if given else _numeric_key(jobs, keys)
                plot = partial(_plot_curves, jobs, keys, along, name) if along else partial(_plot_jobs, jobs, name)
                height = 4.5 if along else 1.6 + 0.22 * min(len(jobs), _MOST_NAMED_JOBS)
                views.append(FigureView(prefix + name, problem, plot, size=(_WIDTH, height)))
    return views


def _rival_figures(groups: list[Rivals]) -> list[FigureView]:
    """Named "anytime" and "attainment"; where several groups have one, what tells them apart and a dot come first."""
    views = []
    for name, caption, plot, applies in (
        ("anytime", "Median and middle half of the seeds", _plot_anytime, _has_curves),
        ("attainment", "Reached by half of the seeds, and from one to all", _plot_attainment, _has_fronts),
    ):
        shown = [each for each in groups if applies(each)]
        for rivals in shown:
            prefix = f"{name_of(rivals.keys)}." if len(shown) > 1 else ""
            views.append(FigureView(prefix + name, caption, partial(plot, rivals), size=(_WIDTH, 4.5)))
    return views


def _has_curves(rivals: Rivals) -> bool:
    return any(job["anytime_evaluations"].count() > 1 for job in rivals.jobs)


def _has_fronts(rivals: Rivals) -> bool:
    return len(rivals.objectives) > 1


def render_comparison(sweep: xr.Dataset) -> bytes:
    """comparison.png: each problem's panels one above the other, then those of the rivals if all jobs are such."""
    views, groups = _problem_figures(sweep), rivals_in(sweep)
    if len(groups) == 1:
        views += _rival_figures(groups)
    heights = [view.size[1] for view in views]

    def fill(figure: Figure) -> None:
        panels = figure.subfigures(len(views), squeeze=False, height_ratios=heights)
        for view, panel in zip(views, panels.flat, strict=True):
            draw(view, sweep, panel.add_subplot()).set_title(view.caption, loc="left")

    return png_of(fill, (_WIDTH, sum(heights)))


def _label(job: xr.Dataset, name: str) -> str:
    unit = unit_of(job, name)
    return job[name].attrs["long_name"] + (f" ({unit})" if unit else "")


def _style(index: int) -> dict[str, Any]:
    marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
    return {"color": colour(index), "marker": marker, "markersize": 4, "linewidth": 1}


def _legend(ax: Axes) -> None:
    handles, labels = ax.get_legend_handles_labels()
    if 0 < len(handles) <= _MOST_LEGEND_ENTRIES:
        labels = [label.replace(", ", ",\n") for label in labels]
        ax.legend(handles, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def _option(option: str, given: str | None, choices: Sequence[str]) -> str:
    if given is not None and given not in choices:
        raise InputError(f"{option}={shorten(given)} cannot be drawn here. {suggest(str(given), choices)}")
    return given or choices[0]


def _pair(ax: Axes, job: xr.Dataset, x: str | None, y: str | None) -> list[str]:
    """Two of a job's objectives, by default the first, with which the axes are labelled."""
    objectives = json.loads(job["searched"].item())
    x = _option("x", x, [name for name in objectives if name != y])
    y = _option("y", y, [name for name in objectives if name != x])
    ax.set(xlabel=_label(job, x), ylabel=_label(job, y))
    return [x, y]


def _points(job: xr.Dataset, names: list[str]) -> np.ndarray:
    """A job's feasible solutions, shape (solutions, names), as the sweep has judged them if it has."""
    judged = [JUDGED_PREFIX + name for name in names]
    if job["rivals"] >= 0 and set(names) <= set(json.loads(job["searched"].item())):
        points = np.column_stack([job[name] for name in judged])[job[JUDGED_PREFIX + "feasible"].values == 1]
    else:
        points = np.column_stack([job[name] for name in names])[feasible_rows(job)]
    return points[np.isfinite(points).all(axis=1)]


def _plot_fronts(
    jobs: list[xr.Dataset], keys: list[str], _: xr.Dataset, ax: Axes, *, x: str | None = None, y: str | None = None
) -> None:
    names = _pair(ax, jobs[0], x, y)
    signs = sign_of(jobs[0][names[0]]), sign_of(jobs[0][names[1]])
    # Seeds of one setting share a colour, unless the seed is all that differs.
    groups = grouped(jobs, [key for key in keys if key != "seed"])
    for index, (label, members) in enumerate((groups if len(groups) > 1 else grouped(jobs, keys)).items()):
        fronts = [_points(job, names) for job in members]
        ax.plot(*np.vstack(fronts).T, label=label, linestyle="none", **_style(index))
        for points in fronts:
            ax.plot(*staircase(points, signs).T, color=colour(index), linewidth=0.7)
    _legend(ax)


def attainment_surfaces(fronts: Sequence[np.ndarray]) -> list[np.ndarray]:
    """For k from 1, the corners of what at least k of the fronts dominate. Each has two columns, both minimised."""
    found = [each for each in fronts if len(each)]
    if not found:
        return []
    corners = moocore.eaf(np.vstack(found), sets=np.repeat(np.arange(len(found)), [len(each) for each in found]))
    levels = np.rint(corners[:, 2] / 100 * len(found))
    return [corners[levels == k, :2] for k in range(1, len(found) + 1)]


def _plot_attainment(rivals: Rivals, _: xr.Dataset, ax: Axes, *, x: str | None = None, y: str | None = None) -> None:
    names = _pair(ax, rivals.jobs[0], x, y)
    signs = np.array([sign_of(rivals.jobs[0][name]) for name in names])
    fronts = {label: [_points(job, names) * signs for job in jobs] for label, jobs in rivals.settings.items()}
    points = np.vstack([front for each in fronts.values() for front in each])
    if not len(points):
        return
    far = points.max(axis=0) + 0.05 * np.ptp(points, axis=0)

    def border(corners: np.ndarray) -> np.ndarray:
        steps = staircase(corners)
        return np.vstack([(steps[0, 0], far[1]), steps, (far[0], steps[-1, 1])]) * signs

    for index, (label, each) in enumerate(fronts.items()):
        # Runs without a feasible solution attain nothing.
        borders = [border(corners) for corners in attainment_surfaces(each)]
        borders += [np.array([far * signs])] * (len(each) - len(borders))
        ax.fill(*np.vstack([borders[0], borders[-1][::-1]]).T, color=colour(index), alpha=0.13, linewidth=0)
        ax.plot(*borders[(len(each) - 1) // 2].T, color=colour(index), linewidth=1.5, label=label)
    _legend(ax)


def _plot_anytime(rivals: Rivals, _: xr.Dataset, ax: Axes, *, x: str | None = None, y: str | None = None) -> None:
    first = rivals.jobs[0]
    simulated = all(job["anytime_simulations"].min() > 0 for job in rivals.jobs)
    x = "anytime_" + _option("x", x, ("simulations", "evaluations") if simulated else ("evaluations",))
    y = "anytime_" + _option("y", y, list(INDICATORS) if len(rivals.objectives) > 1 else ["best"])
    measured = y if len(rivals.objectives) > 1 else rivals.objectives[0]
    sign = sign_of(first[measured])
    for index, (label, jobs) in enumerate(rivals.settings.items()):
        curves = [(job[x].dropna("anytime").values, job[y].values) for job in jobs]
        budgets = np.unique(np.concatenate([work for work, _values in curves]))
        reached = np.array([np.r_[np.nan, values][np.searchsorted(work, budgets, "right")] for work, values in curves])
        # While a run has nothing feasible, it is behind all others.
        ordered = sign * np.sort(np.where(np.isnan(reached), np.inf, sign * reached), axis=0)
        quarter = (len(jobs) - 1) // 4
        ax.fill_between(
            budgets, ordered[quarter], ordered[-1 - quarter], step="post", color=colour(index), alpha=0.13, linewidth=0
        )
        ax.step(budgets, np.median(ordered, axis=0), where="post", label=label, markevery=[-1], **_style(index))
    ax.set(xscale="log", xlabel=_label(first, x), ylabel=_label(first, measured))
    ax.xaxis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:,.0f}", minor_formatter=NullFormatter())
    _legend(ax)


def _numeric_key(jobs: Jobs, keys: list[str]) -> str | None:
    """The swept number with the most values, if there are enough for a curve."""
    counts = {key: len({job[key].item() for _, job in jobs}) for key in keys if jobs[0][1][key].dtype.kind in "if"}
    counts.pop("seed", None)
    return max(counts, key=lambda key: counts[key]) if max(counts.values(), default=0) > 2 else None


def _plot_curves(jobs: Jobs, keys: list[str], along: str, name: str, _: xr.Dataset, ax: Axes) -> None:
    groups = grouped([job for _, job in jobs], [key for key in keys if key != along])
    for index, (label, members) in enumerate(groups.items()):
        points = sorted((job[along].item(), job[name].values[best_row(job, name)]) for job in members)
        ax.plot(*zip(*points, strict=True), label=label, **_style(index))
    ax.set(xlabel=short_key(along), ylabel=_label(jobs[0][1], name))
    _legend(ax)


def _plot_jobs(jobs: Jobs, name: str, _: xr.Dataset, ax: Axes) -> None:
    series: dict[str, list[tuple[float, int, float]]] = {}
    for position, (_title, job) in enumerate(jobs):
        given = job["algorithm_name"] == "evaluate" and job.sizes["solution"] > 1
        for row in range(min(job.sizes["solution"], len(COLOURS))) if given else [best_row(job, name)]:
            error = job[name + ERROR_SUFFIX].values[row] if name + ERROR_SUFFIX in job else 0.0
            series.setdefault(f"solution {row}" if given else "", []).append((job[name].values[row], position, error))
    for index, (label, points) in enumerate(series.items()):
        values, positions, errors = np.nan_to_num(points).T
        ax.errorbar(values, positions, xerr=errors, label=label, linestyle="none", **_style(index))
    if len(jobs) <= _MOST_NAMED_JOBS:
        ax.set_yticks(range(len(jobs)), [title for title, _job in jobs], fontsize="small")
    else:
        ax.set_ylabel("Job, in the order of comparison.csv")
    ax.set(xlabel=_label(jobs[0][1], name), ylim=(len(jobs) - 0.5, -0.5))
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.grid(axis="y", color="#e4e4e4")
    _legend(ax)
