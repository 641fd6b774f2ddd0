"""Find the header among the first rows of a file, and with it the delimiter or the sheet."""

import contextlib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import dropwhile, islice
from typing import NamedTuple

from moo_owf.core.errors import InputError
from moo_owf.files.numbers import is_number
from moo_owf.files.sheets import MAX_COLUMNS, SPACES, Row, Sheet, UnclosedQuoteError, check_size
from moo_owf.files.unit_names import SPEEDS

_ROWS_SEARCHED = 300
_CELLS_SEARCHED = 20_000
_LONGEST_NAME = 120
_NEXT_ROWS = range(1, 7)
_DELIMITED_VALUES = re.compile(r"[0-9.]+[,;]")
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}")
_UNIT = re.compile(
    r"[\[(].*[\])]|m s(\*\*|\^)?-1|met(er|re)s|[km]w|m|ft|deg|years|months|days|hours|h|hrs|min|(?-i:TS)|"
    + "|".join(unit.spellings.replace(" ", "[ /]{1,3}") for unit in SPEEDS.values()),
    re.I,
)


class Header(NamedTuple):
    """A row that may hold the names of the columns."""

    known: int  # how many different expected names it holds
    sheet: Sheet
    line: int
    names: list[str]
    width: int  # how many of its names the rows usually have cells for


def column_key(name: str) -> str:
    """A name without its letter case and punctuation: `Wind Speed [m/s]` becomes `wind_speed_m_s`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")


def find_header(
    sheets: Sequence[Sheet], expected: Callable[[str], bool], source: object, line: int | None, or_set_sheet: str
) -> Header:
    """The first row with the most expected names, or else the first that is as wide as the table. Or `line`."""
    expected = cache(expected)
    found = [header for sheet in sheets if (header := _best_row(sheet, expected, line))]
    if not found:
        raise InputError(f"{source} has nothing at header_line={line}" if line else f"{source} is empty")
    # Split at spaces, a title or a header of several words also yields expected names.
    spaced = next((header.line for header in found if header.sheet.delimiter == SPACES), 0)
    if any(
        (each.known and len(each.names) > 1) or (each.width > 1 and each.line >= spaced and not _has_values(each.names))
        for each in found
        if each.sheet.delimiter != SPACES
    ):
        found = [header for header in found if header.sheet.delimiter != SPACES]
    best = max(found, key=_merit)
    rivals = [each.sheet.name for each in found if each.sheet.name and each.known == best.known > 0]
    if len(rivals) > 1:
        raise InputError(f"{source}: the sheets {', '.join(map(repr, rivals))} all fit; keep one{or_set_sheet}")
    check_size(source, columns=len(best.names))
    return best


def is_like_header(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Whether a row is `header` again, in any order, or one that shares most of its names."""
    shared = len(set(cells).intersection(header) - {""})
    if cells == header or shared == len(header) == len(cells):
        return True
    return shared >= max(3, len(header) / 2) and not any(map(is_number, cells))


def is_units_row(cells: Sequence[str]) -> bool:
    """Whether a row under the header holds units, such as `m/s` and `[kW]`, and no values."""
    texts = [cell.strip() for cell in cells]
    if any(text[:1].isdigit() or is_number(text) for text in texts):
        return False
    only_signs = "-" in texts and texts[0] in ("", "-") and all(len(text) < 5 for text in texts)
    return only_signs or any(map(_UNIT.fullmatch, texts))


def _merit(header: Header) -> tuple[int, ...]:
    """After the known names, the shape decides. A comma comes last, as it may be a decimal mark."""
    known, names, delimiter = header.known, header.names, header.sheet.delimiter
    width = min(header.width, sum(";" not in name for name in names))
    shape = (header.width > 1, known > 0 or not _has_values(names), width, delimiter != ",") if delimiter else ()
    return known, len(names) > 1, delimiter != SPACES, *shape


def _has_values(cells: list[str]) -> bool:
    return any(is_number(cell) or _DATE.match(cell) for cell in cells)


def _best_row(sheet: Sheet, expected: Callable[[str], bool], only: int | None) -> Header | None:
    rows: list[Row] = []
    widths: dict[int, int] = {}  # by line, with empty cells at the end
    searched = 0
    with contextlib.suppress(UnclosedQuoteError):
        from_line = dropwhile(lambda row: row[0] < (only or 0), sheet.rows())
        for line, cells in islice(from_line, 1 if only else _ROWS_SEARCHED):
            if names := _names(cells[: MAX_COLUMNS + 2]):
                rows.append((line, names))
                widths[line] = len(cells)
                if (searched := searched + len(names)) > _CELLS_SEARCHED:
                    break
    if not rows:
        return None
    if rows[0][1][0] == "TOA5" and len(rows) > 1:  # a logger describes itself in the first line
        del rows[0]
    plain = [names for _, names in rows if not _is_comment(names)] or [rows[0][1]]
    usual_width = Counter(map(len, plain)).most_common(1)[0][0]
    table_width = max(usual_width, len(plain[-1]))
    worded = [(line, len(names)) for line, names in rows if not _is_comment(names) and not _has_values(names)]

    def known(line: int, names: list[str]) -> int:
        # Values show a row of data if a row of words above it is as wide. Nor is an E or a W beside them a name.
        shortest = 2 if _has_values(names) else 1
        if shortest > 1 and any(at < line and width >= len(names) for at, width in worded):
            return 0
        if sheet.delimiter == SPACES and (len(names) < usual_width or any(map(_DELIMITED_VALUES.match, names))):
            return 0
        if _is_comment(names) and not only and (len(names) < table_width or any("{" in name for name in names)):
            return 0
        return sum(
            expected(name) for name in set(names) if shortest <= len(name) <= _LONGEST_NAME and not is_number(name)
        )

    def rank(header: Header) -> tuple[bool, int, bool, bool]:
        # A title with commas in it may hold more known words than the header, but no rows are as wide.
        as_wide = header.known > 0 and any(
            widths.get(header.line + below, 0) >= len(header.names) for below in _NEXT_ROWS
        )
        as_wide &= len(header.names) >= usual_width
        return as_wide, header.known, len(header.names) >= usual_width, not _is_comment(header.names)

    headers = (Header(known(line, names), sheet, line, names, min(len(names), usual_width)) for line, names in rows)
    best = max(headers, key=rank)
    # Of files joined end to end, a later one may have the better header.
    for index, (line, names) in enumerate(rows):
        has_values = any(each[0][:1].isdigit() for at, each in rows[index + 1 : index + 3] if at < best.line)
        if has_values and is_like_header(names, best.names):
            return best._replace(line=line, names=names)
    return best


def _is_comment(names: list[str]) -> bool:
    """A header may be written as a comment, as KNMI's is. A lone `#` is the name of a column of row numbers."""
    return names[0].startswith(("#", "//", "%")) and not names[0][1:].isdecimal()


def _names(cells: list[str]) -> list[str]:
    names = [" ".join(cell.split()) for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names
