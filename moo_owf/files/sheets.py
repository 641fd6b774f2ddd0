"""The ways to split a file into rows of cells: one for each delimiter of a text, or each sheet of a workbook."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from moo_owf.core.errors import InputError, suggest
from moo_owf.files.text import MEGABYTE, read_bytes

MAX_TABLE_BYTES = 200 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
SPACES = " "
_DELIMITERS = ",;\t|"
_LONGEST_LINE = 100_000
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"

Row = tuple[int, list[str]]  # the line's number, from 1, and its cells


class Sheet(NamedTuple):
    """One way to see a file as rows. Each call of `rows` starts at the top."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None  # None where cells carry their own type, as in a workbook
    name: str | None = None


def read_data(path: Path) -> bytes:
    """The content of a data file, or of the only file in a zip archive."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    if data.startswith(_OLD_EXCEL_MARK):
        raise InputError(f"{path} is an old or password-protected Excel file; save it as plain xlsx or as CSV")
    if not is_workbook(data):
        return data
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = [each for each in archive.infolist() if not each.is_dir() and "__MACOSX" not in each.filename]
        if sum(member.file_size for member in members) > MAX_TABLE_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_TABLE_BYTES // MEGABYTE} MB (unpacked)")
        if "[Content_Types].xml" in archive.namelist():
            return data
        if len(members) != 1:
            raise InputError(f"{path} is an archive of {len(members)} files; give one table, as CSV or xlsx")
        with archive.open(members[0]) as file:
            return file.read(MAX_TABLE_BYTES)
    except InputError:
        raise
    except Exception as error:  # each way of packing fails with errors of its own
        raise InputError(f"{path} is damaged and cannot be unpacked: {error}") from None


def is_workbook(data: bytes) -> bool:
    """Whether the content is a zip archive, which after `read_data` means xlsx."""
    return data.startswith(b"PK\x03\x04")


def text_sheets(text: str, source: object) -> list[Sheet]:
    """A text split at each of the known delimiters. Nothing is split until its rows are asked for."""
    if text.count("\n") > MAX_ROWS:
        raise too_many_rows(source)
    return [Sheet(partial(_split, text, mark, source), mark) for mark in _DELIMITERS + SPACES]


def workbook_sheets(data: bytes, source: object, name: str | None) -> list[Sheet]:
    """The sheet called `name`, or else every visible sheet."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{source} cannot be read as xlsx: {error}") from None
    if name is None:
        chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        chosen = [sheet for sheet in book.worksheets if sheet.title.casefold() == name.casefold()]
        if not chosen:
            raise InputError(f"{source} has no sheet={name!r}. {suggest(name, book.sheetnames)}")
    return [Sheet(partial(_worksheet_rows, sheet, source), None, sheet.title) for sheet in chosen]


def as_cell(value: Any) -> str:
    """A typed value as the text that reads back to it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime.timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, datetime.datetime):
        # Excel keeps times as fractions of a day, so a full hour may come back a moment early.
        return str((value + datetime.timedelta(seconds=0.5)).replace(microsecond=0))
    return "" if value is None else str(value).replace("\0", "")


def too_many_rows(source: object) -> InputError:
    """The refusal of a table that passes MAX_ROWS."""
    return InputError(f"{source} has more rows than the limit of {MAX_ROWS:,}")


def _lines(text: str, source: object) -> Iterator[str]:
    for number, found in enumerate(re.finditer(r".*\n|.+", text), 1):
        if len(line := found[0]) > _LONGEST_LINE:
            raise InputError(f"{source}, line {number}: longer than the limit of {_LONGEST_LINE:,} characters")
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


def _worksheet_rows(sheet: Any, source: object) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size
    try:
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > MAX_ROWS:
                raise too_many_rows(source)
            yield number, [as_cell(value) for value in values[: MAX_COLUMNS + 1]]
    except InputError:
        raise
    except Exception as error:  # as in workbook_sheets
        raise InputError(f"{source}, sheet {sheet.title!r}, cannot be read: {error}") from None
