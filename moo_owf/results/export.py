"""Write a result into its run folder: the data first, so that no figure can cost it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import xarray as xr

from moo_owf.files import atomic
from moo_owf.results.report import render_report
from moo_owf.results.store import summarise, write_result
from moo_owf.results.tables import solutions_table
from moo_owf.results.views import FigureView, TableView

T = TypeVar("T")


def write_data(result: xr.Dataset, folder: Path) -> None:
    """Write result.nc, summary.json and solutions.csv, each whole or not at all."""
    write_result(result, folder)
    atomic.write_json(folder / "summary.json", summarise(result))
    atomic.write_csv(folder / "solutions.csv", solutions_table(result))


def write_views(
    result: xr.Dataset,
    folder: Path,
    own_figures: Callable[[], Sequence[FigureView]],
    own_tables: Sequence[TableView],
    should_skip_figures: Callable[[], bool],
) -> tuple[list[str], list[str]]:
    """Write the tables, figures and report. Returns the figures' files, and a warning for each failure."""
    warnings: list[str] = []

    def attempt(what: str, make: Callable[..., T], *arguments: object) -> T | None:
        try:
            return make(*arguments)
        except Exception as error:
            warnings.append(f"{what} could not be made ({type(error).__name__}: {error}). The result is saved.")
            return None

    tables, figures = [], []
    for table_view in own_tables:
        if table_view.applies(result):
            table = attempt(f"{table_view.name}.csv", table_view.build, result)
            if table is not None:
                atomic.write_csv(folder / f"{table_view.name}.csv", table)
                tables.append((table_view, table))
    views = [] if should_skip_figures() else attempt("The figures", _figure_views, result, own_figures)
    for view in views or []:
        png = None if should_skip_figures() else attempt(f"{view.name}.png", _render, view, result)
        if png is not None:
            atomic.write_bytes(folder / f"{view.name}.png", png)
            figures.append((view, png))
    page = attempt("report.html", render_report, result, figures, tables, warnings)
    if page is not None:
        atomic.write_text(folder / "report.html", page)
    return [f"{view.name}.png" for view, _ in figures], warnings


def _figure_views(result: xr.Dataset, own_figures: Callable[[], Sequence[FigureView]]) -> list[FigureView]:
    from moo_owf.results.figures import COMMON_FIGURES

    # A problem's own figure takes the place of a common one of the same name.
    return list({view.name: view for view in (*COMMON_FIGURES, *own_figures()) if view.applies(result)}.values())


def _render(view: FigureView, result: xr.Dataset) -> bytes:
    from moo_owf.results.figures import render_png

    return render_png(view, result)
