"""Tables on the terminal."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import xarray as xr
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from moo_owf.results.dataset import stored
from moo_owf.results.tables import format_cell, headline_table, status_line
from moo_owf.results.views import TableView

_MOST_ROWS = 15
_WIDTH_IN_LOGS = 160


def print_table(table: pd.DataFrame, most_rows: int | None = _MOST_ROWS) -> None:
    """Print the first `most_rows` rows, or all for None. Cells stay text, whatever markup they hold."""
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for place, name in enumerate(table.columns):
        grid.add_column(Text(str(name)), justify="right" if place else "left", overflow="fold")
    for row in table.iloc[:most_rows].itertuples(index=False):
        grid.add_row(*(Text(format_cell(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _WIDTH_IN_LOGS).print(grid)
    if most_rows is not None and len(table) > most_rows:
        print(f"... and {len(table) - most_rows:,} more rows")


def show_result(result: xr.Dataset, tables: Sequence[TableView], folder: Path) -> None:
    """Print a run's status, its best solutions, the `tables` meant for the terminal, and its notes."""
    print(f"{result.attrs['title']}: {status_line(result)}")
    print_table(headline_table(result))
    for view in tables:
        if view.in_terminal and (folder / f"{view.name}.csv").exists() and view.applies(result):
            print(view.caption)
            print_table(view.build(result))
    for note in stored(result, "notes"):
        print(note)
    print(f"Run folder: {folder}")
