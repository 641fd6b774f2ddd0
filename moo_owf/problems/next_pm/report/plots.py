"""Figures of a next-visit result."""

import textwrap

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from moo_owf.problems.next_pm.report.tables import has_fleet, site_of
from moo_owf.results.dataset import axis_label, highlighted_rows, solution_name
from moo_owf.results.figures import GREY, colour
from moo_owf.results.views import FigureView

_MOST_COMPONENTS = 6
_LABEL_WIDTH = 22
_MOST_BARS = 60


def plot_cost_by_month(result: xr.Dataset, ax: Axes) -> None:
    """The score of the best visit in each month, against no visit, with the solutions as dots."""
    months, scores = result["month"].values, result["cost_by_month"].values
    if "possible" in result:
        scores = np.where(result["possible"].values, scores, np.nan)
    eligible = np.where(result["eligible"].values, scores, np.nan)
    ax.plot(months, scores, ":", color=GREY, label="nothing worth replacing")
    ax.plot(months, eligible, ".-", color="black", markersize=2, linewidth=1.2, label="best visit of the month")
    ax.axhline(float(result["no_visit_cost"]), color=GREY, linestyle="--", linewidth=1, label="no visit")
    for index, row in enumerate(highlighted_rows(result, most=6)):
        month = result["visit_month"].values[row]
        when = "no visit" if np.isnan(month) else f"month {month:.0f}"
        label = f"{solution_name(result, row)}: {when}"
        position = np.nan_to_num(month, nan=months[-1] + 1)
        ax.scatter(position, result["cost"].values[row], s=70, color=colour(index), zorder=3, label=label)
    ax.set(xlabel=_month_label(result), ylabel=axis_label(result["cost"]))
    ax.ticklabel_format(useOffset=False)
    _finish(ax, columns=2)


def plot_replacement_cost(result: xr.Dataset, ax: Axes) -> None:
    """Real and virtual cost by age for the dearest components. They cross at the critical age."""
    shown = _leading_components(result, "critical_age", ax)
    for index, component in enumerate(shown):
        ax.plot(component["age"], component["virtual_cost"], color=colour(index), label=_name(component))
        ax.plot(component["age"], component["real_cost"], "--", color=colour(index), linewidth=1)
        if np.isfinite(age := float(component["critical_age"])):
            ax.scatter(age, component["real_cost"].sel(age=int(age)), color=colour(index), zorder=3)
    # A steep value loss must not flatten the virtual costs.
    highest = max(max(float(each["virtual_cost"].max()), float(each["real_cost"][0])) for each in shown)
    lowest = min(float(each["virtual_cost"].min()) for each in shown)
    ax.set_ylim(lowest, min(ax.get_ylim()[1], 1.5 * highest) or 1)
    ax.set(xlabel="Age (months)", ylabel=f"Replacement cost ({result['real_cost'].units})")
    _finish(ax, virtual="-", real="--")


def plot_long_run_cost(result: xr.Dataset, ax: Axes) -> None:
    """Each dear component's cost per month by its age at replacement, against running it to failure."""
    shown = _leading_components(result, "best_interval", ax)
    for index, component in enumerate(shown):
        ax.plot(component["age"], component["cost_by_interval"], color=colour(index), label=_name(component))
        ax.axhline(float(component["component_corrective_cost"]), color=colour(index), linestyle="--", linewidth=1)
        if component["best_interval"] <= component["age"][-1]:
            ax.scatter(component["best_interval"], component["component_long_run_cost"], color=colour(index), zorder=3)
    # Replacing every month costs many times the best, and would flatten the rest.
    levels = [float(level) for each in shown for level in (each.component_corrective_cost, each.cost_by_interval.min())]
    ax.set_ylim(0, 1.5 * max(levels) or 1)
    unit = result["cost_by_interval"].units
    ax.set(xlabel="Age at preventive replacement (months)", ylabel=f"Long-run cost ({unit})")
    _finish(ax, preventive="-", corrective="--")


def plot_fleet_visits(result: xr.Dataset, ax: Axes) -> None:
    """A histogram of the months in which the fleet's next visits fall."""
    months = result["fleet_month"].values
    planned = months[np.isfinite(months)]
    first = int(result["month"][0])
    last = int(planned.max(initial=first))
    width = 1 + (last - first) // _MOST_BARS
    ax.hist(planned, list(np.arange(first, last + width + 1, width) - 0.5), color=colour(0), rwidth=0.85)
    ax.set_title(f"{len(planned):,} of {len(months):,} turbines have a visit planned", loc="left", fontsize="medium")
    ax.set(xlabel=_month_label(result), ylabel="Turbines per month" if width == 1 else f"Turbines per {width} months")
    ax.set_ylim(0, max(1, ax.get_ylim()[1]))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def _month_label(result: xr.Dataset) -> str:
    site = site_of(result)
    return f"Month of the visit (1 is {site.month(0)})" if site else "Month of the visit"


def _leading_components(result: xr.Dataset, age: str, ax: Axes) -> list[xr.Dataset]:
    """The dearest components in their given order, cut off where their curves have shown their point."""
    costs = result["component_long_run_cost"].values
    shown = result.isel(component=np.sort(np.argsort(-costs, kind="stable")[:_MOST_COMPONENTS]))
    if len(costs) > _MOST_COMPONENTS:
        ax.set_title(f"The {_MOST_COMPONENTS} dearest of {len(costs)} components", loc="left", fontsize="medium")
    if np.isfinite(shown[age]).all():
        shown = shown.sel(age=slice(0, int(2.5 * shown[age].max())))
    return [shown.isel(component=index) for index in range(shown.sizes["component"])]


def _name(component: xr.Dataset) -> str:
    # Matplotlib leaves a label out of the legend if it begins with an underscore.
    return " " + textwrap.fill(str(component["component"].values), _LABEL_WIDTH, max_lines=2, placeholder="...")


def _finish(ax: Axes, columns: int = 3, **line_styles: str) -> None:
    keys = [Line2D([], [], color=GREY, linestyle=style, label=f" {name}") for name, style in line_styles.items()]  # type: ignore[arg-type]
    handles = [*ax.get_legend_handles_labels()[0], *keys]
    ax.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=columns, frameon=False)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


FIGURES = (
    FigureView("fleet_visits", "When the fleet's next visits fall.", plot_fleet_visits, has_fleet),
    FigureView(
        "cost_by_month",
        "One turbine's planning score against the month of the visit. Gaps are months without planned work.",
        plot_cost_by_month,
    ),
    FigureView(
        "replacement_cost",
        "What replacing a component at the start costs (real) and what keeping it does (virtual). "
        "Dots mark the critical ages, from which replacing is the cheaper.",
        plot_replacement_cost,
    ),
    FigureView(
        "long_run_cost",
        "Each component on its own, replaced at a fixed age or only at failures. Dots mark the best ages.",
        plot_long_run_cost,
    ),
)
