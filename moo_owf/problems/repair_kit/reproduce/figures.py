"""Our versions of the paper's Figures 9 and 11."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moo_owf.problems.published import Exhibit
from moo_owf.problems.repair_kit.model.instance import WEATHER
from moo_owf.problems.repair_kit.reproduce.estimates import GridEstimates, Selection
from moo_owf.problems.repair_kit.reproduce.grid import SIZES
from moo_owf.results.figures import MARKERS, colour

_RAREST_FLIGHTS = 0.5  # % of trips; a mean over fewer is noise


def failures_by_weather(solved: pd.DataFrame) -> Exhibit:
    """Figure 9, from the rows of `solve_grid`."""
    own = solved[solved["resupply"]]
    failures = (own["failures"] * own["scenarios"] / own["turbines"]).groupby(
        [own["weather"], own["scenarios"]], sort=False
    )
    data = failures.agg(failures_per_turbine="mean", standard_error="sem").reset_index()
    caption = "Failures per turbine in all the scenarios of an instance, with one standard error."
    return Exhibit("figure_9", caption, data, _draw_failures)


def repairs_and_flown_parts(estimates: GridEstimates, sizes: Sequence[int] = SIZES) -> Exhibit:
    """Figure 11: for each weather and farm size, the trips with a flight and those without."""
    rows = []
    for weather, turbines in itertools.product(WEATHER, sizes):
        flew, repairs, with_flight, flown = (
            estimates.mean(Selection(True, turbines, None, weather), figure).mean
            for figure in ("trips with a flight %", "repairs", "repairs on trips with a flight", "units flown")
        )
        rows.append((weather, turbines, False, 100 - flew, 100 * (repairs - with_flight) / (100 - flew), 0.0))
        if flew >= _RAREST_FLIGHTS:
            rows.append((weather, turbines, True, flew, 100 * with_flight / flew, 100 * flown / flew))
    data = pd.DataFrame(rows, columns=["weather", "turbines", "flight", "percent_of_trips", "repairs", "units_flown"])
    caption = "Mean repairs and parts flown in, for the trips of each weather and farm size with a flight and without."
    return Exhibit("figure_11", caption, data, _draw_repairs)


def _draw_failures(data: pd.DataFrame, figure: Figure) -> None:
    ax, counts = figure.add_subplot(), data["scenarios"].nunique()
    for index, (scenarios, own) in enumerate(data.groupby("scenarios")):
        positions = np.arange(len(own)) + 0.8 * (index - (counts - 1) / 2) / counts
        heights, errors = own["failures_per_turbine"], own["standard_error"]
        ax.bar(positions, heights, 0.75 / counts, yerr=errors, color=colour(index), label=f"{scenarios} scenarios")
    ax.set_xticks(range(len(WEATHER)), list(WEATHER))
    ax.set(xlabel="Weather", ylabel="Failures per turbine, over all scenarios")
    ax.legend(ncols=counts, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)


def _draw_repairs(data: pd.DataFrame, figure: Figure) -> None:
    ax = figure.add_subplot()
    for index, (weather, own) in enumerate(data.groupby("weather", sort=False)):
        fills = [colour(index) if flight else "none" for flight in own["flight"]]
        style = {"marker": MARKERS[index], "edgecolors": colour(index), "label": weather}
        ax.scatter(own["repairs"], own["units_flown"], 10 + own["turbines"], facecolors=fills, **style)
    ax.set(xlabel="Repairs in a trip", ylabel="Parts flown in")
    ax.legend(title="Filled: trips with a flight\nLarger: more turbines", frameon=False, alignment="left")
