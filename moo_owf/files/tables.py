"""The one reader of users' tables: CSV in any dialect and encoding, xlsx, and rows given inline.

table = read_table(path, ["turbine", "age"])
names = table.texts(table.column("turbine", "id"), required=True)
ages = table.numbers(table.column("age"), required=True)
table.refuse(ages < 0, table.column("age"), "must not be negative")
"""

import unicodedata
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, shorten
from moo_owf.files.header import column_key, find_header, is_units_row
from moo_owf.files.numbers import is_number, read_number
from moo_owf.files.sheets import (
    SPACES,
    Row,
    as_cell,
    is_workbook,
    read_data,
    text_sheets,
    workbook_sheets,
)
from moo_owf.files.text import decode, is_code_page

MAX_CELLS = 50_000_000
_CELLS_PER_BLOCK = 200_000
_COLUMNS_SHOWN = 12
_MOST_INLINE_CELLS = 2_000_000
SUMMARY_ROWS = ("total", "totals", "grand_total", "sum", "average", "mean", "summe", "totaal")

# The names that a reader looks for, or a test of a name. They tell the header from a title above it.
Expected = Iterable[str] | Callable[[str], bool]


@dataclass(frozen=True)
class Table:
    """Cells stay text until a column is asked for. Columns are addressed by position, and rows from 0."""

    source: str
    names: tuple[str, ...]
    units: tuple[str, ...]  # from a row of units under the header; empty texts without one
    lines: np.ndarray  # where each row stands in the file
    blocks: Sequence[Sequence[str]]  # [block of rows][column], its cells joined by NUL: a tenth of the memory
    delimiter: str | None = None
    decimal: str | None = None
    preamble: tuple[str, ...] = ()  # the rows above the header
    warnings: tuple[str, ...] = ()  # about rows that were left out or filled up
    guessed_code_page: bool = False  # whether letters outside ASCII were taken for Windows-1252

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
        place = self.find(*names)
        if place is None:
            raise InputError(f"{self.source} has no column {' or '.join(map(repr, names))}. {self.listing()}")
        return place

    def listing(self) -> str:
        shown = [shorten(name, 40) for name in self.names if name]
        return f"Its columns are {', '.join(shown[:_COLUMNS_SHOWN])}{', ...' * (len(shown) > _COLUMNS_SHOWN)}."

    def cell_blocks(self, column: int) -> Iterator[list[str]]:
        """A column's trimmed cells, some thousands at a time."""
        for block in self.blocks:
            yield [cell.strip() for cell in block[column].split("\0")]

    def texts(self, column: int, required: bool = False) -> list[str]:
        cells = [cell if cell.isascii() else _as_typed(cell) for block in self.cell_blocks(column) for cell in block]
        if required and "" in cells:
            raise self.fault(cells.index(""), column, "must not be empty")
        return cells

    def numbers(self, column: int, required: bool = False) -> np.ndarray:
        """A column's values, NaN where one is missing. The decimal mark is inferred from the whole column."""
        point, comma = np.concatenate([_readings(block) for block in self.cell_blocks(column)]).T
        self.refuse(np.isinf(point) & np.isinf(comma), column, "is not a number")
        mark = self.decimal or self._decimal_mark(column, point, comma)
        values = np.array(point if mark == "." else comma)
        self.refuse(np.isinf(values), column, f"is not a number with the decimal mark {mark!r}, which applies here")
        if required:
            self.refuse(np.isnan(values), column, "a number is needed here")
        return values

    def refuse(self, wrong: np.ndarray, column: int, reason: str) -> None:
        """Raise the fault of the first row where `wrong` holds."""
        if np.any(wrong):
            raise self.fault(int(np.argmax(wrong)), column, reason)

    def fault(self, row: int, column: int, reason: str) -> InputError:
        """An error that names the file, the line, the column and the value."""
        cell = shorten(self.cell(row, column))
        return InputError(f"{self.place(row)}, column {self.names[column]!r}, value {cell}: {reason}")

    def place(self, row: int) -> str:
        return f"{self.source}, {'line' if self.delimiter else 'row'} {self.lines[row]}"

    def cell(self, row: int, column: int) -> str:
        for block in self.cell_blocks(column):
            if row < len(block):
                return block[row]
            row -= len(block)
        raise IndexError(row)

    def _decimal_mark(self, column: int, point: np.ndarray, comma: np.ndarray) -> str:
        doubtful = np.isfinite(point) & np.isfinite(comma) & (point != comma)  # 1.234 or 1,234
        dotted = doubtful & (np.abs(point) < np.abs(comma))
        if self.delimiter is None and dotted.any():
            return "."  # a number that the workbook itself holds
        if np.isinf(point).any() or np.isinf(comma).any():
            return "." if np.isinf(comma).sum() >= np.isinf(point).sum() else ","
        if not doubtful.any() or (self.delimiter in (",", SPACES) and np.array_equal(dotted, doubtful)):
            return "."
        others = np.concatenate([_readings(map(str.strip, cells.split("\0", 500)[:500])) for cells in self.blocks[0]])
        only_point, only_comma = (np.isfinite(others) & np.isinf(others[:, ::-1])).any(axis=0)
        if only_point == only_comma:
            reason = "the mark may set off decimals or thousands. Write more or fewer decimals, or set the key decimal"
            self.refuse(doubtful, column, reason)
        return "." if only_point else ","


def read_table(
    path: Path,
    expected: Expected,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    data: bytes | None = None,
) -> Table:
    """Read a table, plain, gzipped or zipped. `data` is the file's content, if `read_data` has fetched it."""
    data = read_data(path) if data is None else data
    guessed = encoding is None and not is_workbook(data) and is_code_page(data)
    sheets = (
        workbook_sheets(data, path, sheet) if is_workbook(data) else text_sheets(decode(data, path, encoding), path)
    )
    del data
    if not callable(expected):
        keys = set(map(column_key, expected))
        header = find_header(sheets, lambda name: column_key(name) in keys, path)
    else:
        header = find_header(sheets, expected, path)
    rows, preamble = header.sheet.rows(), []
    for line, cells in rows:
        if line == header.line:
            names = [" ".join(cell.split()) for cell in cells]
            break
        preamble.append((header.sheet.delimiter or ",").join(cells))
    source = f"{path}, sheet {header.sheet.name!r}" if header.sheet.name and len(sheets) > 1 else str(path)
    table = _gather(source, names, rows, header.sheet.delimiter)
    return replace(table, decimal=decimal, preamble=tuple(preamble), guessed_code_page=guessed)


def table_from_rows(rows: Sequence[Mapping[str, Any]], source: str) -> Table:
    """A table given inline, as a list of mappings."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    if not names or len(names) * len(rows) > _MOST_INLINE_CELLS:
        raise InputError(f"{source} must have from 1 to {_MOST_INLINE_CELLS:,} cells; put a larger table in a file")
    block = _pack([[as_cell(row.get(name)) for name in names] for row in rows])
    return Table(source, tuple(names), ("",) * len(names), np.arange(len(rows)) + 1, [block])


def _as_typed(text: str) -> str:
    """Names that look the same must match, however their accents and spaces were stored."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def _readings(cells: Iterable[str]) -> np.ndarray:
    codes: dict[str, int] = {}
    places = [codes.setdefault(cell, len(codes)) for cell in cells]
    flat = [value for cell in codes for value in read_number(cell)]
    return np.array(flat).reshape(-1, 2)[places]


def _gather(source: str, names: list[str], rows: Iterator[Row], delimiter: str | None) -> Table:
    width, units = len(names), None
    lines, blocks, block = array("q"), [], []
    remarks, short_lines, second_tables = [], [], []
    for line, cells in rows:
        first = cells[0].strip() if cells else ""
        if not first and not "".join(cells).strip():
            continue
        if first == names[0] and [cell.strip() for cell in cells] == names:
            continue  # files joined end to end repeat their header
        if lines and first == names[0] and first and not any(map(is_number, cells)):
            second_tables.append(line)  # as Open-Meteo's daily values under its hourly ones
            break
        if not lines and units is None and is_units_row(cells):
            units = cells
            continue
        if not first[:1].isdigit() and (cells == units or _is_remark(cells, width, delimiter)):
            remarks += [] if cells == units or first.startswith(("#", "```")) else [line]
            continue
        if len(cells) != width:
            if (delimiter and "".join(cells[width:]).strip()) or delimiter == SPACES:
                hint = " If commas also mark decimals, save the file with semicolons." * (delimiter == ",")
                raise InputError(f"{source}, line {line}: {len(cells)} cells, but the header has {width}.{hint}")
            if delimiter and any(names[len(cells) :]):
                short_lines.append(line)
            cells = (cells + [""] * width)[:width]
        lines.append(line)
        block.append(cells)
        if len(block) * width >= _CELLS_PER_BLOCK:
            if len(lines) * width > MAX_CELLS:
                raise InputError(f"{source} has more cells than the limit of {MAX_CELLS:,}; keep the columns you need")
            blocks.append(_pack(block))
            block = []
    if block:
        blocks.append(_pack(block))
    if not lines:
        raise InputError(f"{source} has no rows under a header")
    oddities = {
        "taken for a remark or a total, and left out": remarks,
        "shorter than the header, and filled with gaps": short_lines,
        "a second table starts here, and is left out": second_tables,
    }
    warnings = tuple(
        f"{source}: line {at[0]}{f' and {len(at) - 1:,} more' * (len(at) > 1)}: {what}."
        for what, at in oddities.items()
        if at
    )
    stated = tuple(cell.strip(" []()-") for cell in ((units or []) + [""] * width)[:width])
    return Table(source, tuple(names), stated, np.array(lines), blocks, delimiter, warnings=warnings)


def _pack(block: list[list[str]]) -> list[str]:
    return ["\0".join(column) for column in zip(*block, strict=True)]


def _is_remark(cells: list[str], width: int, delimiter: str | None) -> bool:
    """A comment, a row of totals, or a footnote: some words in the first cell and nothing beside them."""
    first = cells[0].strip()
    if first.startswith(("# ", "```")) or first.lower().rstrip(":") in SUMMARY_ROWS:
        return True
    alone = width > 1 and not "".join(cells[1:]).strip()
    if first.startswith("#"):  # #7 may be a turbine's name
        return alone or delimiter == SPACES
    return alone and len(first.split()) > 2
