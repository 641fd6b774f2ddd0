"""How any figure is drawn."""

import inspect
import io
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from moo_owf.core.errors import InputError, suggest
from moo_owf.results.fonts import add_fallback_fonts
from moo_owf.results.front import non_dominated
from moo_owf.results.views import FigureView, Point

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
GREY = "#8a8a8a"
MARKERS = "osD^vP*X"
DOTS_PER_INCH = 120


def colour(index: int) -> str:
    """The colour of the series with this number; after eight they repeat."""
    return COLOURS[index % len(COLOURS)]


def draw(view: FigureView, result: xr.Dataset, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a view of a result on `ax` or on a new pyplot figure, and return the axes.

    The `options` that a view takes are the keyword-only parameters of its `draw`.
    """
    parameters = inspect.signature(view.draw).parameters.values()
    known = [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
    for option in options.keys() - known:
        raise InputError(f"the figure {view.name!r} has no option {option!r}. {suggest(option, known)}".strip())
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=view.size, layout="constrained")
    _draw_on(ax, view, result, **options)
    return ax


def _draw_on(ax: Axes, view: FigureView, result: xr.Dataset, **options: Any) -> list[Point]:
    """Draw a view in the house style, and return the points that a page lets its reader pick."""
    others = set(ax.figure.axes) - {ax}
    ax.spines[["top", "right"]].set_visible(False)
    points = view.draw(result, ax, **options)
    for each in set(ax.figure.axes) - others:
        keep_text_literal(each)
    return points or []


def keep_text_literal(ax: Axes) -> None:
    """Stop Matplotlib from reading `$` in a user's names as mathematics, and find fonts for their letters."""
    formulas: list[Text] = []
    for axis in (ax.xaxis, ax.yaxis):
        ticks = axis.get_ticklabels(which="both")
        if axis.get_scale() != "linear":
            formulas += [text for text in axis.findobj(Text) if text is not axis.label] + ticks
    for text in set(ax.findobj(Text)) - set(formulas):
        text.set_parse_math(False)
    add_fallback_fonts(ax.findobj(Text))


def png_and_points(view: FigureView, result: xr.Dataset) -> tuple[bytes, list[Point]]:
    """A view as PNG, and its points with their positions in percent of the picture, from its top left corner."""
    figure = Figure(figsize=view.size, layout="constrained")
    ax = figure.add_subplot()
    points = _draw_on(ax, view, result)
    png = _saved(figure)  # which also settles the layout
    placed = []
    for point in points:
        x, y = figure.transFigure.inverted().transform(ax.transData.transform((point.x, point.y)))
        if ax.get_position().padded(1e-6).contains(x, y):
            placed.append(point._replace(x=round(100 * float(x), 2), y=round(100 * float(1 - y), 2)))
    return png, placed


def png_of(fill: Callable[[Figure], object], size: tuple[float, float]) -> bytes:
    """What `fill` draws on a figure of `size` inches, as PNG. Without pyplot, so that it needs no display."""
    figure = Figure(figsize=size, layout="constrained")
    fill(figure)
    return _saved(figure)


def _saved(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DOTS_PER_INCH, pil_kwargs={"compress_level": 3})
    return buffer.getvalue()


def without_offsets(ax: Axes) -> None:
    """Write the ticks of linear axes in full."""
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            ax.ticklabel_format(axis=name, useOffset=False)  # type: ignore[arg-type]


def staircase(points: np.ndarray, signs: tuple[int, int] = (1, 1)) -> np.ndarray:
    """The corners of the border of what `points`, shape (rows, 2), dominate. A sign of -1 marks a maximised axis."""
    if not len(points):
        return points
    front = (points * signs)[non_dominated(points * signs)]
    x, y = np.repeat(front[front[:, 0].argsort()], 2, axis=0).T
    return np.column_stack([x[1:], y[:-1]]) * signs
