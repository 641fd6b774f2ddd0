"""A table as an xlsx workbook in which users' text stays text."""

import datetime
import io
import re
from collections.abc import Collection
from contextlib import suppress

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

_WIDEST_COLUMN = 60
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook_bytes(table: pd.DataFrame, dates: Collection[str] = ()) -> bytes:
    """One sheet with a fixed header and filters. ISO dates in the columns `dates` become the spreadsheet's own."""
    book = Workbook()
    sheet = book.active
    for number, (name, column) in enumerate(table.items(), 1):
        for row, value in enumerate([name, *column.astype(object).where(column.notna(), None)], 1):
            if name in dates:
                with suppress(ValueError):
                    value = datetime.date.fromisoformat(value)
            if isinstance(value, str):
                # openpyxl would store a leading "=" as a formula.
                sheet.cell(row, number, _NOT_XML.sub(" ", value)).data_type = "s"
            else:
                sheet.cell(row, number, value)
        sheet.cell(1, number).font = Font(bold=True)
        width = max(len(str(value)) for value in (name, *column)) + 4
        sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST_COLUMN)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
