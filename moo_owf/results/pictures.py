"""A result's figures as PNG files. Matplotlib is imported only once there is something to draw."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import xarray as xr

from moo_owf.results.views import FigureView, Point, attempt

_WIDE_INCHES = 9


class Picture(NamedTuple):
    """A figure once it is drawn, with what a page needs to place it."""

    name: str
    caption: str
    png: bytes
    wide: bool
    diagnostic: bool
    points: list[Point]  # placed in percent of the picture, from its top left corner


class Pictures(NamedTuple):
    """The pictures of a result, and a warning for each that could not be made."""

    made: list[Picture]
    warnings: list[str]


def picture_of(view: FigureView, result: xr.Dataset) -> Picture:
    """Draw one view of a result."""
    from moo_owf.results.figures import png_and_points

    png, points = png_and_points(view, result)
    return Picture(view.name, view.caption, png, view.size[0] > _WIDE_INCHES, view.diagnostic, points)


def pictures_of(
    result: xr.Dataset, own_figures: Callable[[], Sequence[FigureView]], should_stop: Callable[[], bool]
) -> Pictures:
    """Draw the common figures and the problem's own, as far as they apply. None is begun once `should_stop`."""
    pictures = Pictures([], [])
    views = [] if should_stop() else attempt("The figures", pictures.warnings, _applying, result, own_figures)
    for view in views or []:
        if not should_stop() and (made := attempt(f"{view.name}.png", pictures.warnings, picture_of, view, result)):
            pictures.made.append(made)
    return pictures


def _applying(result: xr.Dataset, own_figures: Callable[[], Sequence[FigureView]]) -> list[FigureView]:
    from moo_owf.results.common_figures import COMMON_FIGURES

    # A problem's own figure takes the place of a common one of the same name.
    return list({view.name: view for view in (*COMMON_FIGURES, *own_figures()) if view.applies(result)}.values())
