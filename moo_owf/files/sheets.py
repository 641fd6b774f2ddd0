"""The ways to split a text into rows of cells, one for each delimiter, and the limits of any table."""

import csv
import datetime
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from moo_owf.core.errors import InputError
from moo_owf.files.archives import MAX_TABLE_BYTES

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000
SPACES = " "
UNCALCULATED = "\ufdd0"  # no text has this character; it marks a formula without a value, and its address follows
NO_TEXT = "lists, records or bytes that are not UTF-8"
_DELIMITERS = ",;\t|"
_LONGEST_ROW = 100_000  # characters

Row = tuple[int, list[str]]  # the line's number, from 1, and its cells


class Sheet(NamedTuple):
    """One way to see a file as rows. Each call of `rows` starts at the top."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None  # None where cells carry their own type, as in a workbook
    name: str | None = None
    from_1904: bool = False  # whether a workbook counts its days from 1904


def text_sheets(text: str, source: object) -> list[Sheet]:
    """A text split at each of the known delimiters. Nothing is split until its rows are asked for."""
    check_size(source, rows=text.count("\n"))
    return [Sheet(partial(_split, text, mark, source), mark) for mark in _DELIMITERS + SPACES]


def _as_cell(value: Any) -> str:
    """A typed value as the text that reads back to it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime.timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, datetime.datetime):
        # Excel keeps times as fractions of a day, so a full hour may come back a moment early.
        early = value.microsecond >= 500_000 and value.year < datetime.MAXYEAR
        return str((value + datetime.timedelta(seconds=early)).replace(microsecond=0))
    return str(value)[: _LONGEST_ROW + 1].replace("\0", "")


def check_size(source: object, rows: int = 0, columns: int = 0, characters: int = 0) -> None:
    """Refuse a table that passes a limit. Characters count because one stored text may stand in every row."""
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
        (characters, MAX_TABLE_BYTES, "characters"),
    ):
        if count > limit:
            raise InputError(f"{source} has more {what} than the limit of {limit:,}")


def typed_rows(rows: Iterable[Iterable[Any]], source: object) -> Iterator[Row]:
    """Rows of typed values as cells, within the limits that a text file has."""
    characters = 0
    for number, values in enumerate(rows, 1):
        cells = ["" if value is None else _as_cell(value) for value in values]
        if cells or number > MAX_ROWS:  # a workbook may skip millions of rows
            if (length := sum(map(len, cells))) > _LONGEST_ROW:
                raise _too_long(f"{source}, row {number}")
            check_size(source, number, characters=(characters := characters + length))
        yield number, cells


def _too_long(location: str) -> InputError:
    return InputError(f"{location}: longer than the limit of {_LONGEST_ROW:,} characters")


def _lines(text: str, source: object) -> Iterator[str]:
    for number, found in enumerate(re.finditer(r".*\n|.+", text), 1):
        if len(line := found[0]) > _LONGEST_ROW:
            raise _too_long(f"{source}, line {number}")
        yield line


def _split(text: str, delimiter: str, source: object) -> Iterator[Row]:
    lines = _lines(text, source)
    if delimiter == SPACES:
        yield from enumerate(map(str.split, lines), 1)
        return
    for number, line in (numbered := enumerate(lines, 1)):
        if '"' not in line:
            yield number, line.removesuffix("\n").split(delimiter)
            continue
        # A quoted cell may run on over the following lines.
        parts = _with_following(line, numbered)
        try:
            cells = next(csv.reader(parts, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = []
        runs_on = (part for cell in cells for part in cell.split("\n")[1:])
        if not cells or any(part.count(delimiter) >= max(1, line.count(delimiter)) for part in runs_on):
            raise UnclosedQuoteError(f"{source}, line {number}: a quotation mark is not closed")
        yield number, cells


class UnclosedQuoteError(InputError):
    """Also what a file looks like when it is split at the wrong delimiter."""


def _with_following(line: str, numbered: Iterator[tuple[int, str]]) -> Iterator[str]:
    yield line
    for _, following in numbered:
        yield following
