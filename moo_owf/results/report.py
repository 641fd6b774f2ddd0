"""report.html: one page that needs no other file."""

import json
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from moo_owf.core.wording import READING_NOTE, listed
from moo_owf.results.answer import answer_of, title_of
from moo_owf.results.dataset import stored
from moo_owf.results.page import render_page
from moo_owf.results.pictures import Picture
from moo_owf.results.tables import headline_table, status_line, values_table
from moo_owf.results.views import TableView

_MOST_INSTANCE_CHARACTERS = 20_000


def render_report(
    result: xr.Dataset,
    pictures: Sequence[Picture],
    tables: Sequence[tuple[TableView, pd.DataFrame]],
    warnings: Sequence[str],
) -> str:
    """Fill the report's template.

    Parameters
    ----------
    result
        The run's dataset.
    pictures, tables
        Its figures, and each table with its view.
    warnings
        What could not be made.

    Returns
    -------
    The page as HTML, with the figures embedded and users' text escaped.
    """
    instance, notes = result.attrs["instance"], stored(result, "notes")
    interactive = next((each for each in pictures if each.points), None)
    return render_page(
        Path(__file__).with_name("report.html.j2"),
        title=title_of(result),
        origin=_origin(result),
        answer=answer_of(result),
        given=result.attrs["algorithm"] == "evaluate",
        partial=result.attrs["partial"],
        status=status_line(result),
        notes=[*(note for note in notes if not note.startswith(READING_NOTE)), *warnings],
        readings=[note for note in notes if note.startswith(READING_NOTE)],
        headline=headline_table(result),
        values=values_table(result),
        interactive=interactive,
        figures=[each for each in pictures if not each.diagnostic and each is not interactive],
        diagnostics=[each for each in pictures if each.diagnostic],
        tables=[(view, view.for_readers(table)) for view, table in tables if view.in_report],
        config=json.dumps(stored(result, "config"), indent=1, ensure_ascii=False)[:_MOST_INSTANCE_CHARACTERS],
        instance=instance if len(instance) < _MOST_INSTANCE_CHARACTERS else "See instance.json.",
        versions=stored(result, "versions"),
    )


def _origin(result: xr.Dataset) -> list[str]:
    """The instance with the fields that the run changed, the uncertainty cases, and the paper."""
    config = stored(result, "config")
    instance = result.attrs.get("instance_name", "")
    if changed := [field for field in config["problem"] if field != "name"]:
        instance += f"{', ' if instance else ''}with its own {listed(changed)}"
    cases = [name for kind in (config["uncertainty"] or {}).values() for name in kind]
    facts = {"Instance": instance, "Uncertainty": listed(cases), "Paper": result.attrs.get("paper")}
    return [f"{name}: {text}" for name, text in facts.items() if text]
