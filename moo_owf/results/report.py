"""report.html: one page that needs no other file."""

import base64
import json
from collections.abc import Sequence
from pathlib import Path

import jinja2
import pandas as pd
import xarray as xr

from moo_owf.results.dataset import stored
from moo_owf.results.tables import format_cell, headline_table, status_line, values_table
from moo_owf.results.views import FigureView, TableView

_MOST_ROWS = 40
_MOST_INSTANCE_CHARACTERS = 20_000


def render_report(
    result: xr.Dataset,
    figures: Sequence[tuple[FigureView, bytes]],
    tables: Sequence[tuple[TableView, pd.DataFrame]],
    warnings: Sequence[str],
) -> str:
    """Fill the report's template.

    Parameters
    ----------
    result
        The run's dataset.
    figures, tables
        Each view with what was made of it: the bytes of a PNG file, or a table.
    warnings
        What could not be made.

    Returns
    -------
    The page as HTML, with the figures embedded and users' text escaped.
    """
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["cell"] = format_cell
    instance = result.attrs["instance"]
    return environment.get_template("report.html.j2").render(
        title=result.attrs["title"],
        status=status_line(result),
        notes=[*stored(result, "notes"), *warnings],
        headline=headline_table(result),
        values=values_table(result),
        figures=[(view, base64.b64encode(png).decode()) for view, png in figures],
        tables=tables,
        most_rows=_MOST_ROWS,
        config=json.dumps(stored(result, "config"), indent=1, ensure_ascii=False)[:_MOST_INSTANCE_CHARACTERS],
        instance=instance if len(instance) < _MOST_INSTANCE_CHARACTERS else "See instance.json.",
        versions=stored(result, "versions"),
    )
