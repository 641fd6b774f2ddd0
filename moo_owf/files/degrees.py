"""Latitudes and longitudes: decimal, or with minutes, seconds and a compass letter, as on charts and in notices."""

import math
import re

import numpy as np

from moo_owf.files.numbers import MISSING, is_number
from moo_owf.files.tables import Table

KM_PER_DEGREE = 111.195  # of latitude
_NUMBER = r"[0-9]{1,7}(?:[.,][0-9]{1,15})?"
_MARK = r"""[ °º˚'′’´"″”:-]"""
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+−-])? ?(?P<degrees>{_NUMBER})(?:(?:{_MARK}{{1,4}}| ?DEG ?|D ?)(?P<minutes>{_NUMBER}))?"
    rf"(?:{_MARK}{{1,4}}(?P<seconds>{_NUMBER}))?{_MARK}{{0,4}}(?P<after>[NSEW])?"
)


def read_degrees(table: Table, column: int, letters: str) -> np.ndarray:
    """Degrees north or east, NaN where missing. `letters` is `NS` for a latitude and `EW` for a longitude."""
    if all(is_number(cell) or cell.lower() in MISSING for cell in table.distinct(column)):
        return table.numbers(column, below_1000=True)
    cells = table.texts(column)
    angles = {cell: angle_of(cell, letters) for cell in set(cells)}
    degrees = np.array([angles[cell] for cell in cells])
    example = f"54.25, 54°15.0'{letters[0]} or 54°15'00\"{letters[0]}"
    table.refuse(np.isinf(degrees), column, f"is not an angle such as {example}")
    return degrees


def angle_of(cell: str, letters: str) -> float:
    """One cell in degrees: NaN if it is missing, infinite if it is no angle towards one of `letters`."""
    if cell.lower() in MISSING:
        return math.nan
    # Charts set the minute's mark over the decimal point: 15'.60.
    found = _ANGLE.fullmatch(re.sub(r"""['′’"″](?=[.,][0-9])""", "", " ".join(cell.upper().split())))
    if not found or (found["before"] and found["after"]):
        return math.inf
    side = found["before"] or found["after"] or "+"
    texts = [text.replace(",", ".") for text in found.group("degrees", "minutes", "seconds") if text]
    digits, mark, fraction = texts[0].partition(".")
    if len(texts) == 1 and len(digits) > 3 and side in letters:  # 5315.60N and 531536N
        texts = [digits[:-4], digits[-4:-2], digits[-2:]] if len(digits) > 5 else [digits[:-2], digits[-2:]]
        texts[-1] += mark + fraction
    parts = list(map(float, texts))
    if side not in letters + "+-−" or any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.inf
    return (-1 if side in "SW-−" else 1) * sum(part / 60**index for index, part in enumerate(parts))
