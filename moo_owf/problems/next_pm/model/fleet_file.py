"""A table of ages in months, with a row for each turbine and a column for each component."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.files.archives import read_data
from moo_owf.files.code_pages import first_accented_word
from moo_owf.files.header import column_key
from moo_owf.files.numbers import is_number
from moo_owf.files.tables import SUMMARY_ROWS, Table, read_table
from moo_owf.files.text import is_code_page
from moo_owf.problems.next_pm.model.limits import MAX_TURBINES

_TURBINE_TITLES = ("turbine", "turbine_id", "turbine_name", "name", "id")
_AGE_TITLES = ("{}", "{}_age", "age_{}", "{}_months", "{}_age_months", "age_{}_months")
_MONTHS = ("", "month", "months")


def read_fleet(path: Path, components: Sequence[str]) -> list[dict[str, Any]]:
    """Read a fleet's ages. Anything that could be a misread age is an `InputError`.

    Parameters
    ----------
    path
        A CSV or xlsx file.
    components
        The names that need a column each.

    Returns
    -------
    The turbines, as the instance's `fleet` lists them.
    """
    titles = [title.format(name) for name in components for title in _AGE_TITLES]
    table = read_table(path, [*_TURBINE_TITLES, *titles])
    if len(table) > MAX_TURBINES:
        raise InputError(f"{table.source} has {len(table):,} rows, more than the limit of {MAX_TURBINES:,} turbines")
    age_columns = _age_columns(table, components)
    name_column = _name_column(table, set(age_columns.values()))
    _refuse_other_numbers(table, {*age_columns.values(), name_column}, components)
    if missing := [name for name in components if name not in age_columns]:
        raise InputError(f"{table.source} has no column for the ages of {missing[0]!r}. {table.listing()}")
    ages = np.column_stack([_ages(table, age_columns[name]) for name in components])
    if table.warnings:
        # A line that was left out may have been a turbine without ages.
        raise InputError(f"{table.warnings[0]} Remove it or begin it with '# '; a turbine needs its ages.")
    return [
        {"name": name, "ages": dict(zip(components, row, strict=True))}
        for name, row in zip(_names(table, name_column), ages.tolist(), strict=True)
    ]


def code_page_warnings(path: Path, turbines: Sequence[str]) -> list[str]:
    """A doubt about the names that `read_fleet` found, if the file does not say what its letters are."""
    word = first_accented_word("\n".join(turbines))
    if word and is_code_page(read_data(path)):
        return [f"{path} is not Unicode and was read as Windows-1252; if {word!r} looks wrong, save it as UTF-8."]
    return []


def _age_columns(table: Table, components: Sequence[str]) -> dict[str, int]:
    """A title as it is spelt counts first, so that components may differ in case or punctuation alone."""
    loosely = {column_key(title.format(name)): name for title in reversed(_AGE_TITLES) for name in components}
    columns: dict[str, int] = {}
    for column, title in enumerate(table.names):
        name = title if title in components else loosely.get(column_key(title))
        if name in columns:
            raise InputError(f"{table.source} has two columns for the ages of {name!r}; keep one")
        if title and name:
            columns[name] = column
    return columns


def _name_column(table: Table, taken: set[int]) -> int | None:
    """The column with a turbine's title, or else a first column of text or without a title."""
    column = table.find(*_TURBINE_TITLES)
    if column is not None and column not in taken:
        return column
    first = table.texts(0)
    return 0 if 0 not in taken and any(first) and not (table.names[0] and all(map(is_number, first))) else None


def _refuse_other_numbers(table: Table, understood: set[int | None], components: Sequence[str]) -> None:
    """Other columns may hold remarks. Numbers there would be ages that nothing uses."""
    for column, title in enumerate(table.names):
        is_row_count = column == 0 and not title
        if column not in understood and not is_row_count and any(map(is_number, table.texts(column))):
            raise InputError(
                f"{table.source}: the column {title or column + 1!r} is not a component. {suggest(title, components)} "
                "Ages are in months, and the turbines' names go in a column 'turbine'; remove other numbers."
            )


def _ages(table: Table, column: int) -> np.ndarray:
    if column_key(table.units[column]) not in _MONTHS:
        raise InputError(
            f"{table.source}: the column {table.names[column]!r} is in {table.units[column]!r}; give ages in months"
        )
    ages = table.numbers(column, required=True)
    table.refuse(ages < 0, column, "an age must not be negative")
    return ages


def _names(table: Table, column: int | None) -> list[str]:
    if column is None:
        return [str(row + 1) for row in range(len(table))]
    names = [" ".join(name.split()) for name in table.texts(column, required=True)]
    summaries = np.array([column_key(name) in SUMMARY_ROWS for name in names])
    table.refuse(summaries, column, "this row sums up the others and is no turbine; remove it")
    first_rows: dict[str, int] = {}
    repeated = np.array([first_rows.setdefault(name, row) != row for row, name in enumerate(names)])
    table.refuse(repeated, column, "this turbine stands twice; give each one row")
    return names
