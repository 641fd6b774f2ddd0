"""The turbines' names and positions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, compress
from pathlib import Path

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.coordinates import Axes, axis_of, coordinate_columns, project, read_positions
from moo_owf.farm.description import MAX_TURBINES, Base
from moo_owf.farm.sources import LayoutSource, setting
from moo_owf.files.geojson import geojson_table, is_geojson
from moo_owf.files.header import column_key
from moo_owf.files.numbers import is_number
from moo_owf.files.reading import Reading, quoted
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import words_of

TURBINE_COLUMNS = (
    *("turbine", "turbine_id", "turbine_name", "wtg", "wtg_id", "id", "name", "label"),
    *("naam", "navn", "nazwa", "nom", "nombre", "bezeichnung"),
    *("turbine_no", "turbine_number", "wtg_name", "wtg_no", "wea", "asset_id", "asset_name", "structure_id"),
    *("structure_name", "location_id", "position_id"),
)
_TITLE_COLUMN = re.compile(r"(\w+_)?(title|name|label|designation|tag)")
_TYPE_COLUMN = re.compile(r"(\w+_)?(type|typ|kind|category|class)(_of_\w+)?|asset|structure|feature|object|description")
_A_TURBINE = re.compile(r"\b(wtgs?|wt|wea|wec|owt)\b|turbine")
_NO_TURBINE = re.compile(
    r"sub ?station|\b(oss|osp|ohvss?|ohvdc|hvdc|hvac|osy|ocs|esp|usw|mast|buoy|lidar|flidar|cable|landfall)\b|met ?mast"
    r"|met tower|converter|transformer|umspann|konverter|accommodation|helipad"
)
# These also occur in the names of farms and foundations.
_LIKELY_NO_TURBINE = re.compile(r"\b(platform|port|base|harbou?r)\b")
_FOUNDATION = re.compile(r"gravity|float|\bsemi|spar\b|tension|\btlp\b|pile|jacket|tripod|bucket|barge|concrete|steel")
# If one of these differs between rows, some of them may not belong to the farm.
_SORTING_COLUMN = re.compile(r"(\w+_)?(status|phase|stage)|(wind_?)?(farm|park)(_name)?|(p|project|site)_name|project")


@dataclass(frozen=True)
class Layout:
    """The turbines of a layout table. `left_out` names its other structures, such as substations."""

    source: str
    names: tuple[str, ...]
    positions: np.ndarray | None  # metres east and north; None if the table cannot tell the turbines apart
    centre: tuple[float, float] | None  # the latitude and longitude of position (0, 0), if they were in degrees
    left_out: tuple[str, ...]
    warnings: tuple[str, ...]
    reading: Reading
    other_names: tuple[tuple[str, ...], ...] = ()  # the turbines again, by each further column that tells them apart

    def position_of(self, base: Base) -> np.ndarray:
        assert self.positions is not None
        if base.distance_km is not None:
            return self.positions.mean(axis=0) + np.array([1000 * base.distance_km, 0])
        if (base.latitude is None) != (self.centre is None):
            keys = "x_m and y_m" if self.centre is None else "latitude and longitude"
            raise InputError(f"base must be placed like the turbines in {self.source}: by {keys}, or by distance_km")
        if self.centre is None:
            return np.array([base.x_m, base.y_m])
        return project(np.array([base.latitude]), np.array([base.longitude]), self.centre)[0]


def is_layout_column(name: str) -> bool:
    """Whether a name is that of a turbine or a coordinate, which tells the header from a title."""
    return column_key(name) in TURBINE_COLUMNS or axis_of(name) is not None


def read_layout(source: LayoutSource, folder: Path = Path()) -> Layout:
    """Read the turbines' names, and their positions in metres. The file's name is relative to `folder`."""
    data = source.content(folder)
    if is_geojson(data):
        table = geojson_table(data, str(source.path(folder)), source.encoding)
    else:
        table = source.table(folder, "layout", is_layout_column, data)
    if len(table) > 2 * MAX_TURBINES:
        raise InputError(f"{table.source} has {len(table):,} rows; the limit is {MAX_TURBINES:,} turbines")
    axes = coordinate_columns(table, source, in_parts=not is_geojson(data))
    labels = _label_columns(table, axes)
    titles = [at for at in labels if _TITLE_COLUMN.fullmatch(column_key(table.names[at]))]
    titles.sort(key=lambda at: sum(map(len, labels[at])))  # short names suit tables and plots
    column = source.column(table, "layout", "turbine", (turbine_columns(table) or titles)[:1])
    names = [str(row + 1) for row in range(len(table))] if column is None else table.texts(column, required=True)
    warnings = list(table.warnings)
    turbine, types = _turbine_rows(table, names, column, source, warnings)
    if not 0 < turbine.sum() <= MAX_TURBINES:
        raise InputError(
            f"{table.source} has {turbine.sum():,} turbines; it must have from 1 to {MAX_TURBINES:,}. "
            f"{setting('layout', 'keep')} and leave_out say which rows are turbines."
        )
    if column is not None:
        refuse_repeats(table, names, column)
    positions, centre = read_positions(table, axes, turbine, source, warnings)
    reading = Reading.of(table.source, table.names, {"name": column, "kind of structure": types, **axes})
    warnings += _sorting_warnings(table, reading, turbine)
    different = len(np.unique(positions, axis=0))
    kept, left_out = (tuple(compress(names, rows)) for rows in (turbine, ~turbine))
    others = tuple(tuple(compress(cells, turbine)) for at, cells in labels.items() if at != column)
    if different == 1 < len(kept):
        warnings.append(f"{table.source} puts every turbine at the same position, so it cannot give routes.")
        return Layout(table.source, kept, None, None, left_out, tuple(warnings), reading, others)
    if different < len(kept):
        warnings.append(f"{table.source} puts some turbines at the same position.")
    return Layout(table.source, kept, positions, centre, left_out, tuple(warnings), reading, others)


def turbine_columns(table: Table) -> list[int]:
    """The columns that are named like a turbine's name and are not empty, the likeliest first."""
    keys = set(map(column_key, table.names))
    columns = [table.column(key) for key in TURBINE_COLUMNS if key in keys]
    return [column for column in columns if table.distinct(column)]


def refuse_repeats(table: Table, values: Sequence[object], column: int) -> None:
    """Refuse the first row whose entry in `values` an earlier row has too."""
    first: dict[object, int] = {}
    table.refuse(
        np.array([first.setdefault(each, row) != row for row, each in enumerate(values)]), column, "stands twice"
    )


def _label_columns(table: Table, axes: Axes) -> dict[int, list[str]]:
    """The cells of each column that gives every row a name of its own. Numbers count only under a turbine's heading."""
    named, positions = turbine_columns(table), set(chain(*axes.values()))
    return {
        column: [cell.strip() for block in table.blocks for cell in block[column].split("\0")]
        for column in range(len(table.names))
        if len(cells := table.distinct(column)) == len(table) > 1
        and column not in positions
        and (column in named or not any(map(is_number, cells)))
    }


def _turbine_rows(
    table: Table, names: list[str], name_column: int | None, source: LayoutSource, warnings: list[str]
) -> tuple[np.ndarray, list[int]]:
    """Which rows are turbines, and the columns that tell. A row's type counts before its names, and the keys most."""
    types = [
        index
        for index, name in enumerate(table.names)
        if _TYPE_COLUMN.fullmatch(column_key(name))
        and index != name_column
        and not re.search("cable|soil", name, re.I)
        and table.distinct(index)
    ]
    if source.type_column is not None:
        types = [index for index in [source.column(table, "layout", "type", [])] if index is not None]
    labels = [table.texts(index) for index in types]
    is_turbine, is_other = np.zeros((2, len(table)), bool)
    # Only words in ASCII are looked for, so these may be in any code page.
    other_names = {at: list(chain(*table.cell_blocks(at))) for at in turbine_columns(table) if at != name_column}
    for index, cells in [*zip(types, labels, strict=True), (name_column, names), *other_names.items()]:
        is_foundation = index is not None and "foundation" in table.names[index].lower()
        undecided = ~is_turbine & ~is_other
        turbines, others = _says(cells, is_foundation)
        is_turbine, is_other = is_turbine | (undecided & turbines), is_other | (undecided & others)
        types += [index] if index in other_names and (undecided & others).any() else []
    own, substation = table.find("id"), table.find("substation_id")
    if own is not None and substation is not None:  # ORBIT marks a substation by a row that is its own substation
        is_other |= np.isin(table.texts(own), table.texts(substation))
        types = [*types, substation]
    told = {
        key: _rows_called(getattr(source, key), [names, *other_names.values(), *labels], key, table.source)
        for key in ("keep", "leave_out")
    }
    turbine = (~is_other | told["keep"]) & ~told["leave_out"]
    for cells in labels:
        says_turbine = _says(cells, False)[0]
        unknown = sorted(set(compress(cells, turbine & ~says_turbine & ~told["keep"])) - {""})
        if unknown and says_turbine.any() and not all(_FOUNDATION.search(each.lower()) for each in unknown):
            warnings.append(
                f"{table.source}: rows of the type {quoted(unknown)} count as turbines; "
                f"{setting('layout', 'leave_out')} or keep settles it."
            )
    return turbine, types


def _says(cells: list[str], is_foundation: bool) -> tuple[np.ndarray, np.ndarray]:
    """The rows that these labels call turbines, and those that they call something else."""
    words = [words_of(cell) for cell in cells]
    turbine, other, likely, foundation = (
        np.array([bool(pattern.search(each)) for each in words])
        for pattern in (_A_TURBINE, _NO_TURBINE, _LIKELY_NO_TURBINE, _FOUNDATION)
    )
    other &= np.array([not _A_TURBINE.match(each) for each in words])  # as in `turbine beside the substation`
    likely &= ~foundation & ~turbine & (not is_foundation)
    return turbine & ~other, other | (likely & (likely.mean() <= 0.5))


def _rows_called(wanted: Sequence[str], columns: list[list[str]], key: str, source: str) -> np.ndarray:
    cells = np.array([[cell.casefold() for cell in column] for column in columns], object)
    rows = np.zeros(cells.shape[1], bool)
    for label in wanted:
        if not (called := (cells == label.casefold()).any(axis=0)).any():
            raise InputError(f"{source}: {setting('layout', key)} has {label!r}, which is no row's name or type")
        rows |= called
    return rows


def _sorting_warnings(table: Table, reading: Reading, turbine: np.ndarray) -> list[str]:
    warnings = []
    for column, name in enumerate(table.names):
        if name in reading.unused and _SORTING_COLUMN.fullmatch(column_key(name)):
            values = sorted(set(compress(table.texts(column), turbine)) - {""})
            if 1 < len(values) < turbine.sum():
                warnings.append(
                    f"{table.source}: column {name!r} is not used, so rows with {quoted(values)} all count. "
                    f"To drop some, name it as {setting('layout', 'type_column')} and list them in leave_out."
                )
    return warnings
