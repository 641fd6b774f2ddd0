"""Fitted lives beside the records that they come from."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moo_owf.farm.lives.content import Lives, Records
from moo_owf.farm.lives.fit import LifeFit, kaplan_meier
from moo_owf.results.figures import COLOURS, keep_text_literal, png_of

MOST_PANELS = 24
_PANELS_ACROSS = 3


def plot_life(lives: Lives, fit: LifeFit, unit: str | None, confidence: float, ax: Axes) -> Axes:
    """Draw the fitted survival and its confidence band over the Kaplan-Meier curve of the same lives."""
    # Truncated records say nothing of the ages before the first entry.
    start = float(lives.entry[lives.time > lives.entry].min())
    ages = np.linspace(start, lives.time.max() * 1.05, 200)
    lower, survival, upper = fit.survival(ages, confidence, start)
    scale = f"{fit.scale:,.0f}" if fit.scale >= 1000 else f"{fit.scale:.4g}"
    steps, observed = kaplan_meier(lives)
    ax.fill_between(ages, lower, upper, color=COLOURS[0], alpha=0.2, linewidth=0, label=f"{100 * confidence:g}% band")
    ax.plot(ages, survival, color=COLOURS[0], label=f"Weibull: shape {fit.shape:.3g}, scale {scale}")
    corners = np.r_[start, steps, lives.time.max()], np.r_[1, observed, observed[-1]]
    ax.step(*corners, where="post", color=COLOURS[1], linewidth=1, label=f"Kaplan-Meier, {fit.failures:,} failures")
    surviving = "Share surviving" + (f" from age {start:.3g}" if start else "")
    ax.set(xlabel=f"Age ({unit or 'unit of the records'})", ylabel=surviving, ylim=(0, 1.02), xlim=(0, None))
    ax.locator_params(axis="x", nbins=6)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(fontsize="small", frameon=False)
    return ax


def render_lives(records: Records, fits: Mapping[str, LifeFit], confidence: float) -> bytes:
    """A PNG with a panel for each of the first MOST_PANELS components."""
    names = list(fits)[:MOST_PANELS]
    across = 2 if len(names) == 4 else min(_PANELS_ACROSS, len(names))
    down = math.ceil(len(names) / across)

    def fill(figure: Figure) -> None:
        for number, name in enumerate(names, 1):
            ax = figure.add_subplot(down, across, number)
            plot_life(records.by_component[name], fits[name], records.unit, confidence, ax).set_title(name[:40])
            keep_text_literal(ax)

    return png_of(fill, (max(7, 4.2 * across), max(4.2, 3.3 * down)))
