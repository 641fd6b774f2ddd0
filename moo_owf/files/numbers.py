"""Numbers as people and spreadsheets spell them."""

import math
import re
from typing import NamedTuple

MISSING = frozenset(["", "na", "n/a", "n.a.", "#n/a", "nan", "nat", "null", "none", "-", "--", "–", "—", "mm", "?"])

_LOOK_ALIKES = str.maketrans("−–\u00a0\u202f\u2009’０１２３４５６７８９．", "--   '0123456789.")
_INTEGER = re.compile(r"[-+]?[0-9]+([eE][-+]?[0-9]+)?")
_DECIMAL_POINT_ONLY = re.compile(r"-?[0-9]+\.([0-9]{1,2}|[0-9]{4,})")
_DECIMAL_COMMA_ONLY = re.compile(r"-?[0-9]+,([0-9]{1,2}|[0-9]{4,})")


def _style(mark: str, other: str) -> re.Pattern[str]:
    integer = rf"([0-9]+|[1-9][0-9]{{0,2}}([{other} '][0-9]{{3}})+)"
    return re.compile(rf"[-+]?({integer}([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][-+]?[0-9]+)?")


_POINT_STYLE, _COMMA_STYLE = _style(".", ","), _style(",", ".")


class Readings(NamedTuple):
    """A cell's value under each decimal mark: NaN if it is missing, infinite if it is no number that way."""

    point: float
    comma: float


def read_number(cell: str) -> Readings:
    """What a trimmed cell means with a decimal point, and with a decimal comma."""
    text = cell if cell.isascii() else cell.translate(_LOOK_ALIKES)
    if _DECIMAL_POINT_ONLY.fullmatch(text):  # short cuts for the usual cases
        return Readings(float(text), math.inf)
    if _DECIMAL_COMMA_ONLY.fullmatch(text):
        return Readings(math.inf, float(text.replace(",", ".")))
    if _INTEGER.fullmatch(text):
        return Readings(float(text), float(text))
    if text.lower() in MISSING:
        return Readings(math.nan, math.nan)
    digits = text.replace(" ", "").replace("'", "")
    return Readings(
        float(digits.replace(",", "")) if _POINT_STYLE.fullmatch(text) else math.inf,
        float(digits.replace(".", "").replace(",", ".")) if _COMMA_STYLE.fullmatch(text) else math.inf,
    )


def is_number(cell: str) -> bool:
    """Whether a cell is a finite number under either decimal mark."""
    return any(map(math.isfinite, read_number(cell)))
