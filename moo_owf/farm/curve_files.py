"""Power curves that are not two columns: WAsP's `.wtg`, and tables with a wind speed at the top of each column."""

import re
from dataclasses import replace
from xml.etree import ElementTree

from moo_owf.core.errors import InputError, suggest
from moo_owf.farm.sources import setting
from moo_owf.files.numbers import is_number, read_number
from moo_owf.files.reading import quoted
from moo_owf.files.tables import Table, table_from_rows
from moo_owf.files.text import MEGABYTE, decode_with_doubt

CURVE_KEY = "turbine.power_curve"
MAX_WTG_BYTES = 10 * MEGABYTE
_STANDARD_DENSITY = 1.225  # kg/m³
_FEWEST_SPEEDS = 3
_ROW_LABEL = re.compile(r"^(wind.?speed|speed|v\b|(turbine.?)?(type|name|model)$|turbine$)", re.I)


def is_wtg(data: bytes) -> bool:
    """Whether the content is a WAsP turbine file, in UTF-8 or UTF-16."""
    return b"<WindTurbineGenerator" in data[:MEGABYTE].replace(b"\0", b"")


def wtg_table(data: bytes, source: str, wanted: str | None) -> tuple[Table, float | None, float | None]:
    """A WAsP file's curve, cut-in and cut-out speed. Without `wanted`, a number from 1, that for standard air."""
    if len(data) > MAX_WTG_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_WTG_BYTES // MEGABYTE} MB for a WAsP file")
    text = decode_with_doubt(data, source)[0].lstrip()  # only its numbers are read
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError(f"{source} has a DOCTYPE or defines XML entities, which no WAsP file does; remove them")
    try:
        curves = ElementTree.fromstring(text).findall("PerformanceTable")
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{source} cannot be read as a WAsP file: {error}") from None
    if not curves:
        raise InputError(f"{source} has no PerformanceTable, so it holds no power curve")
    densities = [_number(each, "AirDensity") or _STANDARD_DENSITY for each in curves]
    index = min(range(len(curves)), key=lambda each: abs(densities[each] - _STANDARD_DENSITY))
    if wanted is not None:
        index = _chosen([str(each + 1) for each in range(len(curves))], wanted, source)
    rows = [
        {"WindSpeed (m/s)": point.get("WindSpeed"), "PowerOutput (W)": point.get("PowerOutput")}
        for point in curves[index].iter("DataPoint")
    ]
    if not rows:
        raise InputError(f"{source} has no DataPoint in its PerformanceTable")
    warning = (
        f"{source} holds {len(curves)} curves, and number {index + 1} was read, for air of {densities[index]:g} kg/m³; "
        f"{setting(CURVE_KEY, 'curve')} gives another number."
    )
    warnings = (warning,) if wanted is None and len(curves) > 1 else ()
    strategy = curves[index].find("StartStopStrategy")
    table = replace(table_from_rows(rows, source), warnings=warnings)
    return table, _number(strategy, "LowSpeedCutIn"), _number(strategy, "HighSpeedCutOut")


def is_wide(table: Table) -> bool:
    """Whether the header holds the wind speeds, and each row a curve."""
    return sum(map(_is_speed, table.names)) >= _FEWEST_SPEEDS


def wide_table(table: Table, wanted: str | None) -> Table:
    """The row called `wanted`, or the only one, as two columns. By default the first column names the rows."""
    speeds = [index for index, name in enumerate(table.names) if _is_speed(name)]
    others = [column for column, name in enumerate(table.names) if not _is_speed(name)]
    label = next((column for column in others if _ROW_LABEL.search(table.names[column])), 0)
    names = table.texts(label) if label in others else [str(row + 1) for row in range(len(table))]
    powers = [row for row, name in enumerate(names) if name.lower().startswith(("power", "leistung"))]
    if wanted is None and len(names) > 1 and len(powers) != 1:
        raise InputError(
            f"{table.source} holds several power curves, one to a row: {quoted(names)}. "
            f"Choose one with {setting(CURVE_KEY, 'curve')}."
        )
    row = _chosen(names, wanted, table.source) if wanted else next(iter(powers), 0)
    # With the speeds in the first row, the column of labels has the units. A turbine's name, as in `X 8 MW`, has none.
    titles = (table.names[label], names[row]) if row in powers else ("wind speed", "power")
    cells = [(table.names[index].removesuffix("m/s").strip(), table.cell(row, index)) for index in speeds]
    rows = [
        {f"wind speed {titles[0].lower().removeprefix('wind speed')}".strip(): speed, titles[1]: power}
        for speed, power in cells
        if power
    ]
    if not rows:
        raise InputError(f"{table.source} has no values for the curve {names[row]!r}")
    return replace(
        table_from_rows(rows, f"{table.source}, curve {names[row]!r}"),
        warnings=table.warnings,
        decimal=table.decimal,
        or_set_decimal=table.or_set_decimal,
    )


def _is_speed(name: str) -> bool:
    return is_number(name.removesuffix("m/s").strip())


def _chosen(names: list[str], wanted: str, source: str) -> int:
    if wanted in names:
        return names.index(wanted)
    if wanted.isascii() and wanted.isdecimal() and 0 < int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(
        f"{source}: {setting(CURVE_KEY, 'curve')}={wanted!r} is not in the file. {suggest(wanted, names[:30])}"
    )


def _number(element: ElementTree.Element | None, key: str) -> float | None:
    value = read_number(element.get(key, "").strip()).point if element is not None else 0
    return value if 0 < value < 100 else None
