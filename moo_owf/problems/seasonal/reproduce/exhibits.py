"""The thesis has no figures. These charts show its three findings: seasons, delayed repair and the heuristics."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moo_owf.core.estimates import Estimate, estimate
from moo_owf.problems.published import Exhibit
from moo_owf.problems.seasonal.model.costing import cost_independently
from moo_owf.problems.seasonal.reproduce.cells import Cell, genetic_runs, optimum, problem_of, published_cells
from moo_owf.problems.seasonal.reproduce.comparisons import exact_figure
from moo_owf.problems.seasonal.solvers.sequential import schedule_in_order
from moo_owf.results.figures import MARKERS, colour

# The proofs for four components take seconds each, so a short run makes three of the six.
_QUICK_SEASONALITIES = (0.1, 0.3, 0.5)


def exhibits(full: bool, seeds: range) -> Iterator[Exhibit]:
    """The three charts. That of the heuristics takes the mean over the `seeds`, and every case only if `full`."""
    cells = published_cells()
    yield Exhibit(
        "table_1",
        "What planning with the seasons saves one component. Lines are ours, and marks the thesis's.",
        _percentages([cell for cell in cells if (cell.table, cell.quantity) == (1, "saving %")]),
        partial(_draw, label="Saving against no seasons (%)", marked="published"),
    )
    yield Exhibit(
        "tables_2_to_4",
        "What delayed repair saves two components. Lines are ours, and marks the thesis's.",
        _percentages([cell for cell in cells if cell.quantity == "delay %"]),
        partial(_draw, label="Saving by delayed repair (%)", marked="published"),
        (10.0, 4.0),
    )
    heuristics = [
        _against_optimum(cell, seeds)
        for cell in cells
        if cell.table == 7 and (full or cell.case.instance == "triple" or cell.case.seasonality in _QUICK_SEASONALITIES)
    ]
    yield Exhibit(
        "table_7",
        "The true costs of the heuristics' schedules, against proven optima that the thesis does not have.",
        pd.DataFrame(heuristics),
        partial(_draw, label="True cost above the optimum (%)", marked="percent"),
    )


def _coordinates(cell: Cell) -> dict[str, str | float]:
    return {"instance": cell.case.instance, "seasonality": cell.case.seasonality}


def _percentages(cells: list[Cell]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **_coordinates(cell),
            "series": cell.case.problem,
            "percent": exact_figure(cell),
            "published": float(cell.printed),
        }
        for cell in cells
    )


def _against_optimum(cell: Cell, seeds: range) -> dict[str, str | float]:
    problem, least = problem_of(cell.case), optimum(cell.case).cost
    model = problem.model
    if cell.method == "genetic":
        runs = genetic_runs(cell.case, "printed", seeds)
        cost = estimate(np.array([cost_independently(model, run.ages).cost(model) for run in runs]))
    else:
        cost = Estimate(cost_independently(model, schedule_in_order(problem, model, cell.method).ages).cost(model), 0.0)
    figures = {"true_cost": cost.mean, "standard_error": round(cost.standard_error, 10), "optimum": least}
    return {**_coordinates(cell), "series": cell.method, **figures, "percent": round(100 * (cost.mean / least - 1), 6)}


def _draw(data: pd.DataFrame, figure: Figure, label: str, marked: str) -> None:
    """A panel for each instance, with a line through `percent` and marks at the column `marked` for each series."""
    panels = data.groupby("instance", sort=False)
    axes = figure.subplots(1, panels.ngroups, sharey=True)
    for ax, (instance, panel) in zip(axes, panels, strict=True):
        for number, (name, series) in enumerate(panel.groupby("series", sort=False)):
            ax.plot(series["seasonality"], series["percent"], color=colour(number))
            marks = {"color": colour(number), "markerfacecolor": "none", "label": name}
            ax.plot(series["seasonality"], series[marked], MARKERS[number], **marks)
        ax.set(title=instance, xlabel="Seasonality")
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set_ylabel(label)
    axes[0].legend(frameon=False)
