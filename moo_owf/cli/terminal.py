"""Answers and tables on the terminal."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import xarray as xr
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from moo_owf.core.wording import printable
from moo_owf.results.answer import answer_of, title_of
from moo_owf.results.dataset import stored
from moo_owf.results.tables import format_cell, heading, headline_table, status_line
from moo_owf.results.views import TableView

_MOST_ROWS = 15
_WIDTH_IN_LOGS = 160
_WIDEST_TEXT = 110


def print_table(table: pd.DataFrame, most_rows: int | None = _MOST_ROWS) -> None:
    """Print the first `most_rows` rows, or all for None. Cells stay text, whatever markup they hold."""
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, name in enumerate(table.columns):
        grid.add_column(Text(str(name)), justify="right" if index else "left", overflow="fold")
    for row in table.iloc[:most_rows].itertuples(index=False):
        grid.add_row(*(Text(format_cell(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _WIDTH_IN_LOGS).print(grid)
    if most_rows is not None and len(table) > most_rows:
        print(f"... and {len(table) - most_rows:,} more rows")


def print_text(text: str, bullet: str = "") -> None:
    """Print a paragraph. On a terminal it is wrapped at words, and in a log it stays one line."""
    text = printable(text)
    width = min(shutil.get_terminal_size().columns, _WIDEST_TEXT) if sys.stdout.isatty() else sys.maxsize
    print(textwrap.fill(text, width, initial_indent=bullet, subsequent_indent=" " * len(bullet)))


def show_result(result: xr.Dataset, tables: Sequence[TableView], folder: Path) -> None:
    """Print a run's answer, the `tables` meant for the terminal, its assumptions and notes, and its best solutions."""
    print_text(title_of(result))
    if answer := answer_of(result):
        print()
        for instruction in answer.instructions:
            print_text(instruction, "- ")
        print()
        print_text(f"{answer.comparison} {answer.scope}")
    print()
    for view in tables:
        if view.in_terminal and (folder / f"{view.name}.csv").exists() and view.applies(result):
            print_text(view.caption)
            print_table(view.for_readers(view.build(result)).rename(columns=heading))
    for label, texts in (("Assumptions", answer.assumptions if answer else ()), ("Notes", stored(result, "notes"))):
        if texts:
            print(f"{label}:")
            for text in texts:
                print_text(text, "- ")
    print_table(headline_table(result))
    print_text(status_line(result))
    print(f"Run folder: {folder}")
