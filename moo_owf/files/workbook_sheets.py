"""The sheets of an xlsx workbook as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from moo_owf.core.errors import InputError, suggest
from moo_owf.files.archives import MAX_MEMBERS
from moo_owf.files.sheets import MAX_COLUMNS, UNCALCULATED, Row, Sheet, typed_rows


def workbook_sheets(data: bytes, source: object, name: str | None, or_set_sheet: str) -> list[Sheet]:
    """The sheet called `name`, or else every visible sheet."""
    try:
        has_formulas, never_calculated = _formulas_in(data, source)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{source} cannot be read as xlsx: {error}") from None
    if name is None:
        chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        if len(chosen) > MAX_MEMBERS:
            raise InputError(f"{source} has more than {MAX_MEMBERS} sheets to search; keep one{or_set_sheet}")
    else:
        chosen = [sheet for sheet in book.worksheets if sheet.title.casefold() == name.casefold()]
        if not chosen:
            raise InputError(f"{source} has no sheet={name!r}. {suggest(name, book.sheetnames)}")
    from_1904 = book.epoch == CALENDAR_MAC_1904
    return [
        Sheet(partial(_rows, sheet, formulas, never_calculated, source), None, sheet.title, from_1904)
        for sheet in chosen
    ]


def _formulas_in(data: bytes, source: object) -> tuple[bool, bool]:
    """Whether there are formulas, and whether the program that wrote them left it to Excel to work them out."""
    archive, has_formulas, never_calculated = zipfile.ZipFile(io.BytesIO(data)), False, False
    for part in archive.infolist():
        if part.filename.endswith((".xml", ".rels")):
            with archive.open(part) as file:
                content = file.read(part.file_size)
            if b"<!ENTITY" in content:
                raise InputError(f"{source} defines XML entities, which no spreadsheet does; save it again as xlsx")
            if b"purl.oclc.org/ooxml/spreadsheetml" in content[:2000]:
                raise InputError(f"{source} is a Strict Open XML workbook; save it as plain xlsx or as CSV")
            has_formulas |= "worksheets/" in part.filename and bool(re.search(rb"[<:]f[ >/]", content))
            never_calculated |= part.filename.endswith("workbook.xml") and b'fullCalcOnLoad="1"' in content
    return has_formulas, never_calculated


def _rows(sheet: Any, formulas: Any, never_calculated: bool, source: object) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size
    try:
        rows = sheet.iter_rows(values_only=True) if formulas is None else _marked(sheet, formulas, never_calculated)
        yield from typed_rows((values[: MAX_COLUMNS + 1] for values in rows), source)
    except InputError:
        raise
    except Exception as error:  # as in workbook_sheets
        raise InputError(f"{source}, sheet {sheet.title!r}, cannot be read: {error}") from None


def _marked(sheet: Any, formulas: Any, never_calculated: bool) -> Iterator[list[Any]]:
    """The values, with a mark for each formula that has none. Some programs store 0 in place of none."""
    written = formulas[sheet.title]
    written.reset_dimensions()
    lacking = (None, 0) if never_calculated else (None,)
    for cells, sources in zip(sheet.iter_rows(), written.iter_rows(), strict=True):
        yield [
            UNCALCULATED + source.coordinate
            if source.data_type == "f" and cell.value in lacking and cell.data_type != "str"
            else cell.value
            for cell, source in zip(cells, sources, strict=True)
        ]
