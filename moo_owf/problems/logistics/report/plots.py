"""Figures of a logistics result. Current practice is grey in all of them."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from moo_owf.core.units import MONTHS
from moo_owf.core.wording import money_scale
from moo_owf.problems.logistics.report.cases import cases
from moo_owf.problems.logistics.report.events import has_events
from moo_owf.problems.logistics.report.measures import PERCENTILES
from moo_owf.problems.logistics.report.timeline import plot_timeline
from moo_owf.results.common_figures import solution_points
from moo_owf.results.dataset import ERROR_SUFFIX, stored
from moo_owf.results.figures import COLOURS, GREY, colour, staircase
from moo_owf.results.selection import feasible_rows
from moo_owf.results.views import FigureView, Point

_CASE_COLOURS = (GREY, COLOURS[0])
_WIDEST_LINEAR_FRONT = 3  # as the ratio of its ends; a wider one would squeeze the recommendation into a corner
_CAUSES = {
    "weather": "weather",
    "vessel": "no vessel",
    "crew": "no crew",
    "parts": "waiting for parts",
    "work": "work",
}


def plot_front(result: xr.Dataset, ax: Axes) -> list[Point]:
    """The solutions and current practice, with a line of equal loss of profit through each of the two compared."""
    scale, unit = _money(result)
    x, y = result["cost"].values / scale, result["production_loss"].values / 1000
    errors = result["production_loss" + ERROR_SUFFIX] / 1000, result["cost" + ERROR_SUFFIX] / scale
    given = result.attrs["algorithm"] == "evaluate"
    style = {"color": COLOURS[5], "marker": "o", "markersize": 5, "linestyle": "none"}
    ax.errorbar(x, y, *errors, label="decisions given" if given else "front", **style)  # type: ignore[arg-type]
    if not given:
        ax.plot(*staircase(np.column_stack([x, y])).T, color=COLOURS[5])
    for row in range(len(x)) if len(x) <= 20 else ():
        ax.annotate(str(row), (x[row], y[row]), (6, 5), textcoords="offset points", fontsize=8, color="#56616b")
    compared = cases(result)
    points = [(float(case["cost"]) / scale, float(case["production_loss"]) / 1000) for case in compared.values()]
    for name, point, shade, marker in zip(compared, points, _CASE_COLOURS, "s*", strict=False):
        size = 260 if marker == "*" else 90
        ax.scatter(*point, s=size, color=shade, marker=marker, edgecolor="white", zorder=3, label=name)
    ax.ticklabel_format(useOffset=False)
    for values, axis, set_scale in ((x, ax.xaxis, ax.set_xscale), (y, ax.yaxis, ax.set_yscale)):
        if values.max() > _WIDEST_LINEAR_FRONT * values.min() > 0:
            set_scale("log")
            steps = (1, 1.5, 2, 3, 5, 7) if values.max() < 30 * values.min() else (1, 3)
            axis.set(major_locator=LogLocator(subs=steps), minor_locator=NullLocator(), major_formatter="{x:,g}")
    ax.margins(0.08)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim(), xlabel=f"Direct cost ({unit})", ylabel="Lost energy (GWh/year)")
    costs, label = np.linspace(*ax.get_xlim(), 200), "equal loss of profit"
    for case, (cost, loss), shade in zip(compared.values(), points, _CASE_COLOURS, strict=False):
        if revenue := float(case["profit_loss"] - case["cost"]) / scale:
            ax.plot(costs, loss * (1 + (cost - costs) / revenue), color=shade, linestyle=":", linewidth=1, label=label)
            label = ""
    _legend_above(ax, 4)
    return solution_points(result, x, y)


def plot_cost_breakdown(result: xr.Dataset, ax: Axes) -> None:
    """Each kind of direct cost, and the lost revenue, which together are the loss of profit."""
    scale, unit = _money(result)
    kinds = [*(kind.replace("_", " ") for kind in result["cost_kind"].values), "lost revenue"]
    parts = {
        name: np.r_[case["cost_by_kind"].values, float(case["profit_loss"] - case["cost"])] / scale
        for name, case in cases(result).items()
    }
    _stack(ax, parts, kinds, f"Loss of profit ({unit})", "{:,.1f}")


def plot_years(result: xr.Dataset, ax: Axes) -> None:
    """The mean direct cost and loss of profit of each year."""
    scale, unit = money_scale(float(result["current_profit_loss"]), result["cost_by_year"].units)
    for (name, case), shade in zip(cases(result).items(), _CASE_COLOURS, strict=False):
        for key, label, line in (
            ("cost_by_year", "direct cost", "-"),
            ("profit_loss_by_year", "with lost revenue", ":"),
        ):
            means, errors = (case[key + suffix].values / scale for suffix in ("", ERROR_SUFFIX))
            style = {"color": shade, "linestyle": line, "marker": "o", "markersize": 4}
            ax.errorbar(result["year"], means, errors, label=f"{name}: {label}", **style)  # type: ignore[arg-type]
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="Year", ylabel=f"Undiscounted ({unit})", ylim=(0, None))
    ax.ticklabel_format(useOffset=False)
    ax.grid(axis="y", color="#e5e8eb")
    _legend_above(ax, 2)


def plot_downtime(result: xr.Dataset, ax: Axes) -> None:
    """What stopped turbines wait for."""
    parts = {name: case["downtime_by_cause"].values for name, case in cases(result).items()}
    causes = [_CAUSES[cause] for cause in result["cause"].values]
    _stack(ax, parts, causes, "Downtime (hours per turbine and year)", "{:,.0f}")


def plot_availability(result: xr.Dataset, ax: Axes) -> None:
    """The mean of each calendar month."""
    for (name, case), shade in zip(cases(result).items(), _CASE_COLOURS, strict=False):
        means, errors = (100 * case["availability_by_month" + suffix].values for suffix in ("", ERROR_SUFFIX))
        ax.errorbar(range(12), means, errors, color=shade, marker="o", label=name)
    ax.set_xticks(range(12), MONTHS)
    ax.set_ylabel("Availability (%)")
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.grid(axis="y", color="#e5e8eb")
    _legend_above(ax, 2)


def plot_vessel_use(result: xr.Dataset, ax: Axes) -> None:
    """The share of its paid days on which each class works."""
    compared = cases(result)
    present = np.flatnonzero(sum(case["vessel_days"].values for case in compared.values()))
    height = 0.8 / len(compared)
    for index, ((name, case), shade) in enumerate(zip(compared.items(), _CASE_COLOURS, strict=False)):
        paid, used = (case[key].values[present] for key in ("vessel_days", "vessel_days_used"))
        rows = np.arange(len(present)) + (index + 0.5) * height - 0.4
        bars = ax.barh(rows, 100 * used / np.where(paid > 0, paid, 1), 0.9 * height, color=shade, label=name)
        digits = [0 if total >= 10 else 1 for total in paid]
        texts = [f"{u:,.{d}f} of {p:,.{d}f} days" if p else "none" for u, p, d in zip(used, paid, digits, strict=True)]
        ax.bar_label(bars, texts, padding=4, fontsize=9)
    ax.set_yticks(range(len(present)), result["vessel"].values[present])
    ax.set(xlabel="Days at work (% of the days paid for in a year)", xlim=(0, 125), xticks=range(0, 101, 20))
    ax.invert_yaxis()
    _legend_above(ax, 2)


def plot_spread(result: xr.Dataset, ax: Axes) -> None:
    """The distribution of a lifetime's loss of profit, with P10, P50 and P90."""
    scale, unit = _money(result)
    for (name, case), shade in zip(cases(result).items(), _CASE_COLOURS, strict=False):
        ax.plot(case["profit_loss_quantiles"] / scale, 100 * result["probability"], color=shade, label=name)
        levels = case["spread"].sel(measure="profit_loss").values / scale
        ax.scatter(levels, PERCENTILES, color=shade, zorder=3)
        for level, percentile in zip(levels, PERCENTILES, strict=True):
            offset = {"xytext": (7, -3), "ha": "left"} if shade == GREY else {"xytext": (-7, 3), "ha": "right"}
            ax.annotate(f"P{percentile} {level:,.1f}", (level, percentile), textcoords="offset points", **offset)  # type: ignore[arg-type]
    ax.margins(x=0.14)
    ax.set(xlabel=f"A lifetime's loss of profit ({unit})", ylabel="Lifetimes at or below it (%)")
    ax.ticklabel_format(useOffset=False)
    _legend_above(ax, 2)


def _money(result: xr.Dataset) -> tuple[float, str]:
    """The divisor and unit that keep the sums on an axis short."""
    return money_scale(float(result["current_profit_loss"]), result["cost"].units)


def _stack(ax: Axes, parts: Mapping[str, np.ndarray], labels: Sequence[str], axis: str, form: str) -> None:
    widths = np.array(list(parts.values()))
    lefts, totals = widths.cumsum(axis=1) - widths, widths.sum(axis=1)
    for index in np.flatnonzero(widths.any(axis=0)).tolist():
        own = widths[:, index]
        bars = ax.barh(range(len(own)), own, 0.6, lefts[:, index], color=colour(index), label=labels[index])
        texts = [form.format(width) if width > 0.045 * totals.max() else "" for width in own]
        ax.bar_label(bars, texts, label_type="center", color="white" if index < 4 else "black", fontsize=9)
    for row, total in enumerate(totals):
        ax.annotate(form.format(total), (total, row), (5, 0), textcoords="offset points", va="center")
    ax.set_yticks(range(len(parts)), [name.replace(" ", "\n") for name in parts])
    ax.set(xlabel=axis, xlim=(0, 1.1 * totals.max() or 1), ylim=(len(parts) - 0.4, -0.6))
    _legend_above(ax, 3)


def _legend_above(ax: Axes, columns: int) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(ncols=columns, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)


def _has_usual_front(result: xr.Dataset) -> bool:
    """A front of other objectives, or one with infeasible solutions, is left to the common figure."""
    objectives = stored(result, "objectives")
    if (len(objectives) > 1 and objectives != stored(result, "pair")) or not feasible_rows(result).all():
        return False
    return result.sizes["solution"] > 1 or "instruction" in result or "hypervolume" in result


FIGURES = (
    FigureView(
        "front",
        "Direct cost against lost energy on the fresh lifetimes, numbered as in solutions.csv. Bars are one standard "
        "error. Along a dotted line, the loss of profit is the same.",
        plot_front,
        _has_usual_front,
    ),
    FigureView("cost_breakdown", "Where the money goes, for the whole farm.", plot_cost_breakdown),
    FigureView(
        "years",
        "What each year of the farm's life costs on average. The last may be only part of a year.",
        plot_years,
        lambda result: "cost_by_year" in result,
    ),
    FigureView("downtime", "What a stopped turbine waits for.", plot_downtime),
    FigureView("availability", "The share of time for which turbines deliver, by month.", plot_availability),
    FigureView("vessel_use", "How much of its hire each class of vessel works.", plot_vessel_use),
    FigureView(
        "spread",
        "How much lifetimes differ, by the luck of failures and weather, and by any uncertain lives.",
        plot_spread,
    ),
    FigureView(
        "timeline",
        "One simulated year, with the vessels above and a row for each asset below. events.csv lists it all.",
        plot_timeline,
        has_events,
        size=(12, 6.5),
    ),
)
