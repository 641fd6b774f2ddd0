"""Fitted and updated lives beside the records that they come from."""

import math
from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import gamma

from moo_owf.core.errors import InputError
from moo_owf.core.weibull import cumulative_hazard
from moo_owf.core.wording import counted
from moo_owf.farm.lives.content import Lives, Records
from moo_owf.farm.lives.fit import LifeFit, kaplan_meier
from moo_owf.farm.lives.posterior import Posterior, even_normals
from moo_owf.results.figures import COLOURS, GREY, keep_text_literal, png_of

MOST_PANELS = 24
_PANELS_ACROSS = 3


def plot_life(lives: Lives, fit: LifeFit, unit: str | None, confidence: float, ax: Axes) -> Axes:
    """Draw the fitted survival and its confidence band over the Kaplan-Meier curve of the same lives."""
    # Truncated records say nothing of the ages before the first entry.
    start = float(lives.entry[lives.time > lives.entry].min())
    ages = np.linspace(start, lives.time.max() * 1.05, 200)
    lower, survival, upper = fit.survival(ages, confidence, start)
    scale = f"{fit.scale:,.0f}" if fit.scale >= 1000 else f"{fit.scale:.4g}"
    ax.fill_between(ages, lower, upper, color=COLOURS[0], alpha=0.2, linewidth=0, label=f"{100 * confidence:g}% band")
    ax.plot(ages, survival, color=COLOURS[0], label=f"Weibull: shape {fit.shape:.3g}, scale {scale}")
    _draw_records(lives, start, "Kaplan-Meier", ax)
    return _finished(ax, unit or "unit of the records", start)


def plot_update(posterior: Posterior, index: int, lives: Lives | None, ax: Axes) -> Axes:
    """Draw a part's survival as stated and as updated, each with its 80% band, and the Kaplan-Meier curve."""
    prior = posterior.priors[index]
    lives = lives if prior.evidence else None
    start = float(lives.entry[lives.time > lives.entry].min()) if lives else 0.0
    oldest = max(1.7 / prior.rate, float(lives.time.max()) if lives else 0)
    ages = np.linspace(start, 1.05 * oldest, 120)
    curves = [] if prior.fitted else [("Prior", GREY, prior.life(*even_normals()))]
    if prior.fitted or posterior.is_updated(index):
        curves.append(("Fitted" if prior.is_certain else "Posterior", COLOURS[0], posterior.sample(index)))
    for label, colour, sample in curves:
        rates, shapes = (each[::8, None] for each in sample)
        hazards = np.minimum(cumulative_hazard(ages, 1 / rates / gamma(1 + 1 / shapes), shapes), 1e300)
        lower, median, upper = np.quantile(np.exp(hazards[:, :1] - hazards), (0.1, 0.5, 0.9), axis=0)
        ax.fill_between(ages, lower, upper, color=colour, alpha=0.25, linewidth=0)
        ax.plot(ages, median, color=colour, label=label + ("" if prior.is_certain else ", 80% band"))
    if lives:
        _draw_records(lives, start, "Records", ax)
    return _finished(ax, "years", start, "lower left")  # a legend placed by Matplotlib would not see the bands


def _draw_records(lives: Lives, start: float, label: str, ax: Axes) -> None:
    steps, observed = kaplan_meier(lives)
    shares = np.r_[1, observed]
    corners = np.r_[start, steps, lives.time.max()], np.r_[shares, shares[-1]]
    label = f"{label}, {counted(int(lives.failed.sum()), 'failure')}"
    ax.step(*corners, where="post", color=COLOURS[1], linewidth=1, label=label)


def _finished(ax: Axes, unit: str, start: float, corner: Literal["best", "lower left"] = "best") -> Axes:
    surviving = "Share surviving" + (f" from age {start:.3g}" if start else "")
    ax.set(xlabel=f"Age ({unit})", ylabel=surviving, ylim=(0, 1.02), xlim=(0, None))
    ax.locator_params(axis="x", nbins=6)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc=corner, fontsize="small", frameon=False)
    return ax


def render_lives(records: Records, fits: Mapping[str, LifeFit], confidence: float) -> bytes:
    """A PNG with a panel for each of the first MOST_PANELS components."""
    return _panels(
        list(fits), lambda name, ax: plot_life(records.by_component[name], fits[name], records.unit, confidence, ax)
    )


def render_updates(posterior: Posterior, recorded: Mapping[str, Lives]) -> bytes:
    """A PNG with a panel for each of the first MOST_PANELS parts whose shape is not 1, those with records first."""
    indices = {prior.name: index for index, prior in enumerate(posterior.priors) if prior.shape != 1}
    if not indices:
        raise InputError("there is no life to draw, as all components fail at random. Leave --plot out.")
    names = sorted(indices, key=lambda name: name not in recorded)
    return _panels(names, lambda name, ax: plot_update(posterior, indices[name], recorded.get(name), ax))


def _panels(names: list[str], draw: Callable[[str, Axes], Axes]) -> bytes:
    names = names[:MOST_PANELS]
    across = 2 if len(names) == 4 else min(_PANELS_ACROSS, len(names))
    down = math.ceil(len(names) / across)

    def fill(figure: Figure) -> None:
        for number, name in enumerate(names, 1):
            ax = draw(name, figure.add_subplot(down, across, number))
            ax.set_title(name[:40])
            keep_text_literal(ax)

    return png_of(fill, (max(7, 4.2 * across), max(4.2, 3.3 * down)))
