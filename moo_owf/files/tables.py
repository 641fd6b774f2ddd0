"""The one reader of users' tables: CSV in any dialect and encoding, xlsx, Parquet, and rows given inline.

table = read_table(path, ["turbine", "age"])
names = table.texts(table.column("turbine", "id"), required=True)
ages = table.numbers(table.column("age"), required=True)
table.refuse(ages < 0, table.column("age"), "must not be negative")
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, shorten
from moo_owf.files.archives import is_netcdf, is_zip, read_data
from moo_owf.files.atomic import unguarded
from moo_owf.files.header import Header, column_key, find_header
from moo_owf.files.numbers import is_number, read_number
from moo_owf.files.reading import quoted
from moo_owf.files.rows import SUMMARY_ROWS, gather, pack
from moo_owf.files.sheets import NO_TEXT, SPACES, UNCALCULATED, check_size, text_sheets, typed_rows
from moo_owf.files.text import decode_with_doubt, is_code_page

__all__ = ["SUMMARY_ROWS", "Expected", "Table", "as_test", "find_named", "read_table", "table_from_rows"]

_LARGEST = 1e100  # beyond the range of any reader, and safe to add and multiply
_MOST_INLINE_CELLS = 2_000_000


# The names that a reader looks for, or a test of a name. They tell the header from a title above it.
Expected = Iterable[str] | Callable[[str], bool]


@dataclass(frozen=True)
class Table:
    """Cells stay text until a column is asked for. Columns are addressed by position, and rows from 0."""

    source: str
    names: tuple[str, ...]
    units: tuple[str, ...]  # from a row of units under the header; empty texts without one
    statistics: tuple[str, ...]  # from a logger's row under the units, as `Avg` and `Max`
    lines: np.ndarray  # where each row stands in the file
    blocks: Sequence[Sequence[str]]  # [block of rows][column], its cells joined by NUL: a tenth of the memory
    warnings: tuple[str, ...] = ()  # about rows that were left out or filled up
    delimiter: str | None = None
    decimal: str | None = None
    or_set_decimal: str = ""  # ends a refusal, where the user has a setting for `decimal`
    preamble: tuple[str, ...] = ()  # the rows above the header
    guessed_code_page: bool = False  # whether letters outside ASCII were taken for Windows-1252
    foreign_letters: str | None = None  # the refusal of any text outside ASCII, if the code page is not known
    from_1904: bool = False  # whether a bare number of days counts from 1904
    headless: bool = False  # whether the names are made up, as `column 1`
    unreadable: frozenset[int] = frozenset()  # columns of lists or bytes, whose cells are left empty
    origins: tuple[tuple[int, str], ...] = ()  # if it joins several files: each one's first row, and its name

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *names: str) -> int | None:
        """The column with the first of `names` that the table has, whatever its case and punctuation."""
        keys = [column_key(name) for name in self.names]
        for key in map(column_key, names):
            if keys.count(key) > 1:
                raise InputError(f"{self.source} has the column {self.names[keys.index(key)]!r} twice; keep one")
            if key in keys:
                return keys.index(key)
        return None

    def column(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            raise InputError(f"{self.source} has no column {' or '.join(map(repr, names))}. {self.listing()}")
        return column

    def listing(self) -> str:
        if self.headless:
            return "It starts with values; add a header that names the columns."
        return f"Its columns are {quoted([name for name in self.names if name])}."

    def first_row(self) -> list[str]:
        """Its trimmed cells, to judge what the columns hold. Nothing is refused."""
        return [cells.partition("\0")[0].strip() for cells in self.blocks[0]]

    def cell_blocks(self, column: int) -> Iterator[list[str]]:
        """A column's trimmed cells, some thousands at a time."""
        if column in self.unreadable:
            raise InputError(f"{self.source}: column {self.names[column]!r} holds {NO_TEXT}; store text or numbers")
        for block in self.blocks:
            if UNCALCULATED in block[column]:
                address = block[column].partition(UNCALCULATED)[2].partition("\0")[0]
                raise InputError(
                    f"{self.source}, cell {address}: its formula has no stored value. "
                    "Open the workbook in a spreadsheet, recalculate and save it."
                )
            yield [cell.strip() for cell in block[column].split("\0")]

    def distinct(self, column: int) -> set[str]:
        """A column's different cells that are not empty, to judge what it holds. Nothing is refused."""
        return {cell.strip() for block in self.blocks for cell in set(block[column].split("\0"))} - {""}

    def texts(self, column: int, required: bool = False) -> list[str]:
        if self.foreign_letters and not all(block[column].isascii() for block in self.blocks):
            raise InputError(self.foreign_letters)
        cells = [_as_typed(cell) for block in self.cell_blocks(column) for cell in block]
        if required and "" in cells:
            raise self.error(cells.index(""), column, "must not be empty")
        return cells

    def numbers(
        self, column: int, required: bool = False, below_1000: bool = False, missing: Collection[str] = ()
    ) -> np.ndarray:
        """A column's values, NaN where one is missing. The decimal mark is inferred from the whole column.

        For a quantity that stays `below_1000`, such as degrees, the mark in `54.012` cannot set off thousands.
        `missing` has further words, in lower case, for a missing value.
        """
        point, comma = np.concatenate([_readings(block, missing) for block in self.cell_blocks(column)]).T
        self.refuse(np.isinf(point) & np.isinf(comma), column, "is not a number")
        mark = self.decimal or self._decimal_mark(column, point, comma, below_1000)
        values = np.array(point if mark == "." else comma)
        self.refuse(np.isinf(values), column, f"is not a number with the decimal mark {mark!r}, which applies here")
        if required:
            self.refuse(np.isnan(values), column, "a number is needed here")
        return values.clip(-_LARGEST, _LARGEST)

    def refuse(self, wrong: np.ndarray, column: int, reason: str) -> None:
        """Raise the error of the first row where `wrong` holds."""
        if np.any(wrong):
            raise self.error(int(np.argmax(wrong)), column, reason)

    def error(self, row: int, column: int, reason: str) -> InputError:
        """An error that names the file, the line, the column and the value."""
        cell = shorten(self.cell(row, column))
        return InputError(f"{self.location(row)}, column {self.names[column]!r}, value {cell}: {reason}")

    def location(self, row: int) -> str:
        source = next((name for first, name in reversed(self.origins) if first <= row), self.source)
        return f"{source}, {'line' if self.delimiter else 'row'} {self.lines[row]}"

    def cell(self, row: int, column: int) -> str:
        for block in self.cell_blocks(column):
            if row < len(block):
                return block[row]
            row -= len(block)
        raise IndexError(row)

    def _decimal_mark(self, column: int, point: np.ndarray, comma: np.ndarray, below_1000: bool) -> str:
        doubtful = np.isfinite(point) & np.isfinite(comma) & (point != comma)  # 1.234 or 1,234
        dotted = doubtful & (np.abs(point) < np.abs(comma))
        if self.delimiter is None and dotted.any():
            return "."  # a number that the workbook itself holds
        if np.isinf(point).any() or np.isinf(comma).any():
            return "." if np.isinf(comma).sum() >= np.isinf(point).sum() else ","
        if not doubtful.any() or (self.delimiter in (",", SPACES) and np.array_equal(dotted, doubtful)):
            return "."
        if below_1000 and (np.array_equal(dotted, doubtful) or not dotted.any()):
            return "." if dotted.any() else ","
        others = np.concatenate([_readings(map(str.strip, cells.split("\0", 500)[:500])) for cells in self.blocks[0]])
        only_point, only_comma = (np.isfinite(others) & np.isinf(others[:, ::-1])).any(axis=0)
        if only_point == only_comma:
            reason = f"the mark may set off decimals or thousands. Write more or fewer decimals{self.or_set_decimal}"
            self.refuse(doubtful, column, reason)
        return "." if only_point else ","


def read_table(
    path: Path,
    expected: Expected,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header_line: int | None = None,
    data: bytes | None = None,
    key: Callable[[str], str] | None = None,
) -> Table:
    """Read a table, plain, gzipped or zipped.

    Parameters
    ----------
    path
        The file.
    expected
        The names that the caller looks for, or a test of a name. They tell the header from a title above it.
    sheet, encoding, decimal, header_line
        What the user has stated. Each is inferred otherwise.
    data
        The file's content, if `read_data` has fetched it.
    key
        The user's setting for `sheet`, `encoding` or `decimal`, for refusals to name. None if there are none.

    Returns
    -------
    The table, with its cells still as text.
    """

    def or_set(name: str) -> str:
        return f", or set {key(name)}" if key else ""

    data = read_data(path) if data is None else data
    if is_netcdf(data):
        raise InputError(f"{path} is a NetCDF file, which is read only as weather; give this table as CSV or xlsx")
    if data.startswith(b"PAR1"):
        from moo_owf.files.parquet import read_parquet

        body, unreadable = read_parquet(data, str(path))
        return Table(str(path), *body, decimal=decimal, or_set_decimal=or_set("decimal"), unreadable=unreadable)
    guessed, doubt = encoding is None and not is_zip(data) and is_code_page(data), None
    if is_zip(data):
        from moo_owf.files.workbook_sheets import workbook_sheets

        text, sheets = "", workbook_sheets(data, path, sheet, or_set("sheet"))
    else:
        text, doubt = decode_with_doubt(data, path, encoding)
        _refuse_markup(text, path)
        sheets = text_sheets(text, path)
    del data
    refusal = doubt and f"{doubt}. Save the file as UTF-8{or_set('encoding')}."
    header = find_header(sheets, is_expected := as_test(expected), path, header_line, or_set("sheet"))
    if refusal and not "".join(header.names).isascii():
        raise InputError(refusal)
    source = f"{path}, sheet {header.sheet.name!r}" if header.sheet.name and len(sheets) > 1 else str(path)
    table = _under_header(header, source, None if header_line else is_expected)
    if text and table.preamble:  # as it was written, with its quotation marks
        table = replace(table, preamble=tuple(text.split("\n", len(table.preamble))[:-1]))
    return replace(
        table,
        decimal=decimal,
        or_set_decimal=or_set("decimal"),
        guessed_code_page=guessed and not doubt,
        foreign_letters=refusal,
    )


def find_named(names: Sequence[str], wanted: str, key: str, source: str) -> int:
    """The column that a key names: with or without the unit in brackets after it, or by position as `column 3`."""
    for spelling in (str, column_key, lambda name: column_key(re.sub(r"[\[(].*", "", name))):
        columns = [column for column, name in enumerate(names) if spelling(name) == spelling(wanted)]
        if len(columns) == 1:
            return columns[0]
        if columns:
            choices = " or ".join(f"'column {column + 1}'" for column in columns[:6])
            raise InputError(f"{source}: {key}={wanted!r} fits {len(columns)} columns; give {choices}")
    if (found := re.fullmatch(r"column_([0-9]{1,4})", column_key(wanted))) and 0 < int(found[1]) <= len(names):
        return int(found[1]) - 1
    nearest = sorted(filter(None, names), key=lambda name: column_key(wanted)[:3] not in column_key(name))
    raise InputError(f"{source}: {key}={wanted!r} is not in the file. Its columns are {quoted(nearest)}.")


def table_from_rows(given: Iterable[Mapping[str, Any]], source: str) -> Table:
    """A table given inline, as a list of mappings."""
    names: dict[str, Any] = {}
    rows = []
    for row in given:
        rows.append(row)
        names.update(row)
        check_size(source, columns=len(names))
        if len(names) * len(rows) > _MOST_INLINE_CELLS:
            raise InputError(f"{source} has more cells than the limit of {_MOST_INLINE_CELLS:,}; give it as CSV")
    if not names:
        raise InputError(f"{source} has no cells")
    block = pack([cells for _, cells in typed_rows((map(row.get, names) for row in rows), source)])
    return Table(source, tuple(names), ("",) * len(names), ("",) * len(names), np.arange(len(rows)) + 1, [block])


def as_test(expected: Expected) -> Callable[[str], bool]:
    """Expected names as a test of one name, whatever its case and punctuation."""
    if callable(expected):
        return expected
    keys = set(map(column_key, expected))
    return lambda name: column_key(name) in keys


def _refuse_markup(text: str, path: Path) -> None:
    start = text[:2000].lstrip().lower()
    if start.startswith(("<?xml", "<kml", "<!doctype", "<html", "<gpx")):
        kind = "KML" if "<kml" in start else "a web page" if "html" in start else "XML"
        raise InputError(f"{path} is {kind}, not a table; export it as CSV, or a layout also as GeoJSON")
    if re.match(r'\[\s*\{|\{\s*"', start):
        raise InputError(f"{path} is JSON, not a table; download or export it as CSV")


def _under_header(header: Header, source: str, expected: Callable[[str], bool] | None) -> Table:
    """Without `expected` the header was stated. Otherwise it may turn out to be the first row of values."""
    sheet, rows, preamble = header.sheet, header.sheet.rows(), []
    for line, cells in rows:
        if line == header.line:
            break
        preamble.append((sheet.delimiter or ",").join(cells))
    names = [" ".join(cell.replace(UNCALCULATED, "formula in ").split()) for cell in cells]
    values = [name for name in names if name]
    are_values = all(is_number(name) or re.fullmatch(r"[-0-9/.:T+Z ]{6,}", name) for name in values)
    if headless := expected is not None and are_values and not any(map(expected, values)):
        names, rows = [f"column {column + 1}" for column in range(len(names))], chain([(line, cells)], rows)
    body = gather(source, names, rows, sheet.delimiter)
    return Table(source, *body, sheet.delimiter, preamble=tuple(preamble), from_1904=sheet.from_1904, headless=headless)


def _as_typed(text: str) -> str:
    """Names that look the same must match, however their accents and spaces were stored."""
    text = unguarded(text)
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def _readings(cells: Iterable[str], missing: Collection[str] = ()) -> np.ndarray:
    codes: dict[str, int] = {}
    indices = [codes.setdefault(cell, len(codes)) for cell in cells]
    flat = [value for cell in codes for value in read_number("" if cell.lower() in missing else cell)]
    return np.array(flat).reshape(-1, 2)[indices]
