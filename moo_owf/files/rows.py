"""The rows under a header: units, values, remarks, and the headers of files that were joined end to end."""

import re
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import EmptyTableError, InputError
from moo_owf.files.header import is_like_header, is_units_row
from moo_owf.files.numbers import is_number, read_number
from moo_owf.files.sheets import SPACES, Row, check_size

CELLS_PER_BLOCK = 200_000
SUMMARY_ROWS = ("total", "totals", "grand_total", "sum", "average", "mean", "summe", "totaal")
# What a logger writes under the units, in a TOA5 file.
_STATISTICS = frozenset(["avg", "smp", "max", "min", "std", "tot", "wvc", "tmx", "tmn", "smm", "med", "hst", "cov"])
# NDBC added TIDE after VIS in the middle of the year 2000, so a row may have one cell more or less than the header.
_NDBC_SURPLUS = {"TIDE": -1, "VIS": 1}
_HEIGHT_LABEL = re.compile(r"height(?:[ _]?[\[(]?(m|ft)[\])]?)?", re.I)
_LEFT_OUT = "taken for a remark or a total, and left out"
_SHORT = "shorter than the header, and filled with gaps"
_SECOND_TABLE = "a second table starts here, and is left out"


class Body(NamedTuple):
    """A table's columns, before anything is known of their meaning."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    statistics: tuple[str, ...]
    lines: np.ndarray
    blocks: list[list[str]]
    warnings: tuple[str, ...]


def gather(source: str, names: list[str], rows: Iterator[Row], delimiter: str | None) -> Body:
    """Collect the rows under the header `names`. Under a later header, columns are matched by their names."""
    columns = _Columns(source, names)
    header, width, fresh = names, len(names), True
    odd: dict[str, list[int]] = {_LEFT_OUT: [], _SHORT: [], _SECOND_TABLE: []}
    lines = array("q")
    block: list[list[str]] = []
    for line, cells in rows:
        first = cells[0].strip() if cells else ""
        if not first[:1].isdigit() or first == header[0] or (fresh and _heights_in(cells)):
            trimmed = [cell.strip() for cell in cells]
            if not any(trimmed):
                continue
            if is_like_header(trimmed, header):
                columns.add(block)
                columns.match(trimmed)
                header, width, fresh, block = trimmed, len(trimmed), True, []
                continue
            if lines and first and first == header[0] and not any(map(is_number, cells)):
                odd[_SECOND_TABLE].append(line)  # as Open-Meteo's daily values under its hourly ones
                break
            if columns.takes_as_legend(trimmed, line, fresh):
                continue
            if _is_remark(trimmed, width, delimiter):
                odd[_LEFT_OUT] += [] if first.startswith(("#", "```")) else [line]
                continue
        if len(cells) != width:
            if _is_short(source, (line, cells), header, delimiter):
                odd[_SHORT].append(line)
            cells = (cells + [""] * width)[:width]
        fresh = False
        lines.append(line)
        block.append(cells)
        if len(block) * width >= CELLS_PER_BLOCK:
            columns.add(block)
            block = []
    columns.add(block)
    if not lines:
        raise EmptyTableError(f"{source} has no rows under a header")
    warnings = (
        f"{source}: line {at[0]}{f' and {len(at) - 1:,} more' if len(at) > 1 else ''}: {what}."
        for what, at in odd.items()
        if at
    )
    return columns.body(np.array(lines), tuple(warnings))


def pack(block: Sequence[Sequence[str]]) -> list[str]:
    """Rows as one text for each column, its cells joined by NUL."""
    return ["\0".join(column) for column in zip(*block, strict=True)]


class _Columns:
    """The columns met so far, and where those of the latest header belong among them."""

    def __init__(self, source: str, names: list[str]) -> None:
        self.source, self.names = source, list(names)
        self.indices = list(range(len(names)))
        self.units: dict[int, str] = {}
        self.statistics: dict[int, str] = {}
        self.heights: dict[int, str] = {}
        self.legends: list[list[str]] = []
        self.blocks: list[tuple[int, dict[int, str]]] = []
        self.rows = 0

    def match(self, header: list[str]) -> None:
        if header == self.names[: len(header)]:
            self.indices = list(range(len(header)))
            return
        # The year is YY, YYYY or #YY, depending on the year.
        renamed = header[0] not in self.names and self.names[0] not in header
        header = [self.names[0], *header[1:]] if renamed else header
        self.names += [name for name in dict.fromkeys(header) if name not in self.names]
        check_size(self.source, columns=len(self.names))
        self.indices = [self.names.index(name) for name in header]

    def takes_as_legend(self, cells: list[str], line: int, under_header: bool) -> bool:
        if cells in self.legends:
            return True
        if not under_header:
            return False
        if self.units and not _STATISTICS.isdisjoint(map(str.lower, cells)) and not any(map(is_number, cells)):
            self.statistics.update(zip(self.indices, cells, strict=False))
        elif is_units_row(cells):
            self._note(self.units, [cell.strip(" []()-") for cell in cells], "in", line)
        elif heights := _heights_in(cells):
            self._note(self.heights, heights, "at", line)
        else:
            return False
        self.legends = [*self.legends[-3:], cells]
        return True

    def _note(self, known: dict[int, str], cells: list[str], preposition: str, line: int) -> None:
        for column, cell in zip(self.indices, cells, strict=False):
            if cell and known.setdefault(column, cell) != cell:
                raise InputError(
                    f"{self.source}, line {line}: {self.names[column]!r} is {preposition} {cell!r} here, but "
                    f"{preposition} {known[column]!r} above; make them agree"
                )

    def add(self, block: list[list[str]]) -> None:
        self.rows += len(block)
        check_size(self.source, self.rows, len(self.names))
        if block:
            self.blocks.append((len(block), dict(zip(self.indices, pack(block), strict=True))))

    def body(self, lines: np.ndarray, warnings: tuple[str, ...]) -> Body:
        indices = range(len(self.names))
        units, statistics = (tuple(each.get(index, "") for index in indices) for each in (self.units, self.statistics))
        blocks = [[cells.get(index, "\0" * (rows - 1)) for index in indices] for rows, cells in self.blocks]
        names = list(self.names)
        for column, height in self.heights.items():  # before a unit in brackets, which ends a name
            names[column] = re.sub(r"(?= ?[\[(]|$)", f" at {height}", names[column], count=1)
        return Body(tuple(names), units, statistics, lines, blocks, warnings)


def _heights_in(cells: list[str]) -> list[str]:
    """Each column's height with its unit, if the row has the label `height` and otherwise only numbers."""
    cells = [cell.strip() for cell in cells]
    words = [cell for cell in cells if cell and not is_number(cell)]
    if len(words) != 1 or not (label := _HEIGHT_LABEL.fullmatch(words[0])):
        return []
    heights = [min(read_number(cell)) if is_number(cell) else 0 for cell in cells]
    return [f"{height:g} {label[1] or 'm'}" if height > 0 else "" for height in heights]


def _is_remark(cells: list[str], width: int, delimiter: str | None) -> bool:
    """A comment, a row of totals, or a footnote: some words in the first cell and nothing beside them."""
    first = cells[0]
    if first.startswith(("# ", "```")) or first.lower().rstrip(":") in SUMMARY_ROWS:
        return True
    alone = width > 1 and not any(cells[1:])
    if first.startswith("#"):  # #7 may be a turbine's name
        return alone or delimiter == SPACES
    return alone and len(first.split()) > 2


def _is_short(source: str, row: Row, header: list[str], delimiter: str | None) -> bool:
    """Whether a row of another width lacks named cells. It is refused if its cells may have slipped."""
    (line, cells), width = row, len(header)
    if delimiter == SPACES and "WSPD" in header and _NDBC_SURPLUS.get(header[-1]) == len(cells) - width:
        return False
    if (delimiter and "".join(cells[width:]).strip()) or delimiter == SPACES:
        hint = " If commas also mark decimals, save the file with semicolons." if delimiter == "," else ""
        raise InputError(f"{source}, line {line}: {len(cells)} cells, but the header has {width}.{hint}")
    return bool(delimiter and any(header[len(cells) :]))
