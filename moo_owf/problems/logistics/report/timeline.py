"""One simulated year: which assets stand and why, and when each class of vessel is there and at work."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from moo_owf.core.units import DAYS_PER_YEAR, MONTH_STARTS, MONTHS
from moo_owf.problems.logistics.report.cases import featured_name
from moo_owf.problems.logistics.report.events import names_of
from moo_owf.results.figures import COLOURS
from moo_owf.simulation.clock import DAY

# Drawn in this order, so that what stops an asset lies over what only waits.
_ASSET_SPANS = {
    "service": ("service open", "#d5e8f3"),
    "major_repair": ("preventive job open", "#b7e2c9"),
    "replacement": ("preventive job open", "#b7e2c9"),
    "repair": ("repair open", "#f6d9a8"),
    "stop": ("stopped", COLOURS[1]),
}
_VESSEL_SPANS = {
    "order": ("vessel mobilising", "#dcdcdc"),
    "charter": ("vessel called or booked", "#9b8fc9"),
    "visit": ("vessel at work", "#1c2329"),
}
_MOST_TICKS = 12
_LEAST_DAYS = 0.25  # drawn, so that a short visit can be seen


def plot_timeline(result: xr.Dataset, ax: Axes) -> None:
    """The middle year of the first lifetime, by when ageing and queues have set in."""
    calendar = result["event_start"].attrs
    year = int(calendar["days"]) // DAYS_PER_YEAR // 2
    days = min(DAYS_PER_YEAR, int(calendar["days"]))
    start, end = (result[f"event_{key}"].values / DAY for key in ("start", "end"))
    start, end = start - year * DAYS_PER_YEAR, np.where(end < 0, calendar["days"], end) - year * DAYS_PER_YEAR
    kinds, vessels = names_of(result, "kind"), names_of(result, "vessel")
    kind, asset, vessel = (result[f"event_{key}"].values for key in ("kind", "asset", "vessel"))
    in_year = (start < days) & (end > 0)
    shown = np.unique(asset[in_year & (asset >= 0)])
    band = max(1.0, len(shown) / 22)  # the height of a vessel's row
    rows = (
        (_ASSET_SPANS, np.searchsorted(shown, asset), 0.9),
        (_VESSEL_SPANS, -band * (len(vessels) - vessel) - 0.5, 0.7 * band),
    )
    legend = {}
    for spans, row, height in rows:
        for name, (label, colour) in spans.items():
            chosen = in_year & (kind == kinds.index(name))
            if chosen.any():
                half = height / (4 if name == "visit" else 2)
                left, right = start[chosen], np.maximum(end[chosen], start[chosen] + _LEAST_DAYS)
                low, high = row[chosen] - half, row[chosen] + half
                corners = np.array([[left, low], [right, low], [right, high], [left, high]]).transpose(2, 0, 1)
                ax.add_collection(PolyCollection(list(corners), facecolors=colour, linewidths=0))
                legend[label] = Patch(color=colour, label=label)
    ticks, assets = range(0, len(shown), len(shown) // _MOST_TICKS + 1), names_of(result, "asset")
    ax.set_yticks(
        [*(-band * (len(vessels) - index) - 0.5 for index in range(len(vessels))), *ticks],
        [*vessels, *(assets[shown[tick]] for tick in ticks)],
    )
    ax.set_xticks((np.array(MONTH_STARTS) - calendar["start_day"]) % DAYS_PER_YEAR, MONTHS, ha="left")
    dated = f" (from {calendar['start_year'] + year})" if calendar["start_year"] else ""
    ax.set(xlim=(0, days), ylim=(max(1, len(shown)) - 0.5, -band * (len(vessels) + 0.6) - 0.5))
    ax.set_xlabel(f"Year {year + 1}{dated} of one lifetime, {featured_name(result)}")
    if legend:
        ax.legend(handles=list(legend.values()), ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
