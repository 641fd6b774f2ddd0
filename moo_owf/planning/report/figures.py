"""A plan's figures in Matplotlib, for `moo_owf.plot` and the report."""

import xarray as xr
from matplotlib.axes import Axes

from moo_owf.planning.dataset import plan_of
from moo_owf.planning.plan import CURRENT
from moo_owf.planning.report.front import plot_front
from moo_owf.planning.report.tables import Money, policy_title
from moo_owf.results.figures import COLOURS
from moo_owf.results.views import FigureView


def plot_savings(data: xr.Dataset, ax: Axes) -> None:
    """Each policy's saving on current practice as a bar, with two standard errors."""
    plan = plan_of(data)
    money = Money(plan)
    policies = sorted((each for each in plan.played if each.name != CURRENT), key=lambda each: each.saving or 0)
    ax.barh(
        [policy_title(each.name) + (", ruled out" if each.ruled_out else "") for each in policies],
        [(each.saving or 0) / money.scale for each in policies],
        xerr=[2 * (each.saving_standard_error or 0) / money.scale for each in policies],
        color=[COLOURS[0] if each.name == plan.recommended else "#b9c2c9" for each in policies],
        height=0.65,
    )
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_xlabel(f"Saving on current practice ({money.unit})")


def _was_played(data: xr.Dataset) -> bool:
    return bool(data.attrs["recommended"])


SAVINGS = FigureView(
    "savings",
    "Each policy's saving on current practice. Lines span two standard errors.",
    plot_savings,
    _was_played,
    (7.5, 3.4),
)
FRONT = FigureView("front", "Direct cost against lost energy.", plot_front, _was_played, (8.5, 4.5))
FIGURES = (SAVINGS, FRONT)
