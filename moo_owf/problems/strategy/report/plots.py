"""Figures of a strategy result."""

from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from moo_owf.problems.strategy.report.measures import COST_TERMS
from moo_owf.results.dataset import axis_label, highlighted_rows, solution_name
from moo_owf.results.figures import colour
from moo_owf.results.views import FigureView

_BINS = 28
_LONGEST_BASELINE = 1.5  # times the longest other bar


def plot_cost_breakdown(result: xr.Dataset, ax: Axes) -> None:
    """A bar for each highlighted solution: the terms of its cost, and the revenue lost.

    Running to failure has a bar too, unless that would squash the others. The axis then gives its total.
    """
    rows = highlighted_rows(result)
    names = [solution_name(result, row).replace(", ", ",\n") for row in rows]
    figures = {name: result[name].values[rows] for name in (*COST_TERMS, "cost", "profit_loss")}
    axis = axis_label(result["profit_loss"])
    if "run_to_failure_cost" in result:  # results of format 1 have no baseline
        baseline = {name: result[f"run_to_failure_{name}"].item() for name in figures}
        if baseline["profit_loss"] > _LONGEST_BASELINE * figures["profit_loss"].max():
            axis += f". Running to failure loses {baseline['profit_loss']:,.0f}."
        else:
            names.append("run to failure")
            figures = {name: np.r_[values, baseline[name]] for name, values in figures.items()}
    terms = {result[term].long_name: figures[term] for term in COST_TERMS}
    terms["Lost revenue"] = figures["profit_loss"] - figures["cost"]
    left = np.zeros(len(names))
    for index, (label, widths) in enumerate(terms.items()):
        bars = ax.barh(range(len(names)), widths, 0.6, left, color=colour(index), label=label)
        left += widths
    ax.bar_label(bars, [f"{total:,.0f}" for total in left], padding=4)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel=axis, xlim=(0, 1.12 * left.max() or 1), ylim=(len(names) - 0.4, -0.6))
    ax.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)


def plot_distribution(name: str, result: xr.Dataset, ax: Axes) -> None:
    """A histogram of the figure `name` over the lifetimes, for each highlighted solution."""
    rows = highlighted_rows(result)
    quantiles = result[f"{name}_quantiles"].values[rows]
    edges = np.histogram_bin_edges(quantiles, _BINS)
    for index, (row, own) in enumerate(zip(rows, quantiles, strict=True)):
        below = np.r_[0, np.interp(edges[1:-1], own, result["probability"], left=0), 1]
        ax.stairs(100 * np.diff(below), edges, color=colour(index), linewidth=1.6, label=solution_name(result, row))
        ax.axvline(result[f"{name}_q95"].values[row], color=colour(index), linestyle=":")
    ax.set(xlabel=axis_label(result[name]), ylabel="Share of lifetimes (%)")
    ax.legend(ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)


FIGURES = (
    FigureView("cost_breakdown", "Where the money goes.", plot_cost_breakdown),
    FigureView(
        "cost_distribution",
        "Yearly cost over simulated lifetimes. Dotted lines mark the 95% quantiles.",
        partial(plot_distribution, "cost"),
    ),
    FigureView(
        "loss_distribution",
        "Yearly production loss over simulated lifetimes. Dotted lines mark the 95% quantiles.",
        partial(plot_distribution, "production_loss"),
    ),
)
