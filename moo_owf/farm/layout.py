"""The turbines' names and positions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.description import MAX_TURBINES, Base
from moo_owf.farm.sources import LayoutSource
from moo_owf.farm.weather.content import KM_PER_DEGREE
from moo_owf.files.header import column_key
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import LENGTHS, split_unit, words_of

TURBINE_COLUMNS = ("turbine", "turbine_id", "turbine_name", "wtg", "wtg_id", "id", "name", "label")
_AXES = {
    "latitude": r"lat(itude)?",
    "longitude": r"lon|long|lng|longitude",
    "x": r"(utm_|pos_)?(x|eastings?|east)",
    "y": r"(utm_|pos_)?(y|northings?|north)",
}
_NOT_A_TURBINE = re.compile(r"substation|\b(oss|osp|ohvs|platform|mast|metmast|buoy|port|base|harbou?r)\b")
_LEAST_EXTENT_M = 100


@dataclass(frozen=True)
class Layout:
    """The turbines of a layout table. `left_out` names its other structures, such as substations."""

    source: str
    names: tuple[str, ...]
    positions: np.ndarray | None  # metres east and north; None if the table cannot tell the turbines apart
    centre: tuple[float, float] | None  # the latitude and longitude of position (0, 0), if they were in degrees
    left_out: tuple[str, ...]
    warnings: tuple[str, ...]

    def position_of(self, base: Base) -> np.ndarray:
        assert self.positions is not None
        if base.distance_km is not None:
            return self.positions.mean(axis=0) + np.array([1000 * base.distance_km, 0])
        if (base.latitude is None) != (self.centre is None):
            keys = "x_m and y_m" if self.centre is None else "latitude and longitude"
            raise InputError(f"base must be placed like the turbines in {self.source}: by {keys}, or by distance_km")
        if self.centre is None:
            return np.array([base.x_m, base.y_m])
        return _project(np.array([base.latitude]), np.array([base.longitude]), self.centre)[0]


def is_layout_column(name: str) -> bool:
    """Whether a name is that of a turbine or a coordinate, which tells the header from a title."""
    return column_key(name) in TURBINE_COLUMNS or axis_of(name) is not None


def read_layout(source: LayoutSource, folder: Path = Path()) -> Layout:
    """Read the turbines' names, and their positions in metres. The file's name is relative to `folder`."""
    table = source.table(folder, "layout", is_layout_column)
    if len(table) > 2 * MAX_TURBINES:
        raise InputError(f"{table.source} has {len(table):,} rows; the limit is {MAX_TURBINES:,} turbines")
    column = table.find(*TURBINE_COLUMNS)
    names = [str(row + 1) for row in range(len(table))] if column is None else table.texts(column, required=True)
    turbine = _turbine_rows(table, names)
    if not 0 < turbine.sum() <= MAX_TURBINES:
        raise InputError(f"{table.source} has {turbine.sum():,} turbines; it must have from 1 to {MAX_TURBINES:,}")
    if column is not None:
        refuse_repeats(table, names, column)
    warnings = list(table.warnings)
    positions, centre = _positions(table, turbine, source, warnings)
    different = len(np.unique(positions, axis=0))
    kept, left_out = (tuple(compress(names, rows)) for rows in (turbine, ~turbine))
    if different == 1 < len(kept):
        warnings.append(f"{table.source} puts every turbine at the same position, so it cannot give routes.")
        return Layout(table.source, kept, None, None, left_out, tuple(warnings))
    if different < len(kept):
        warnings.append(f"{table.source} puts some turbines at the same position.")
    return Layout(table.source, kept, positions, centre, left_out, tuple(warnings))


def refuse_repeats(table: Table, values: Sequence[object], column: int) -> None:
    """Refuse the first row whose entry in `values` an earlier row has too."""
    first: dict[object, int] = {}
    table.refuse(
        np.array([first.setdefault(each, row) != row for row, each in enumerate(values)]), column, "stands twice"
    )


def axis_of(name: str) -> str | None:
    """The coordinate that a column holds: latitude, longitude, x, y or None."""
    pattern = r"({})(_(m|km|ft|met(er|re)s|deg(rees)?|dd|n|e|wgs_?84|utm\w*|coord(inate)?|pos(ition)?))*"
    return next((axis for axis, each in _AXES.items() if re.fullmatch(pattern.format(each), column_key(name))), None)


def _turbine_rows(table: Table, names: list[str]) -> np.ndarray:
    """WOMBAT marks a substation by its type, and ORBIT by a row that is its own substation."""
    kind, own, substation = table.find("type", "kind"), table.find("id"), table.find("substation_id")
    labels = names if kind is None else table.texts(kind)
    turbine = np.array([not _NOT_A_TURBINE.search(words_of(label)) for label in labels])
    if own is not None and substation is not None:
        turbine &= ~np.isin(table.texts(own), table.texts(substation))
    return turbine


def _positions(
    table: Table, turbine: np.ndarray, source: LayoutSource, warnings: list[str]
) -> tuple[np.ndarray, tuple[float, float] | None]:
    columns = {axis: place for place, name in reversed(list(enumerate(table.names))) if (axis := axis_of(name))}

    def values(axis: str, limit: float, reason: str) -> np.ndarray:
        numbers = table.numbers(columns[axis])
        table.refuse(np.isnan(numbers) & turbine, columns[axis], "a number is needed here")
        table.refuse((np.abs(numbers) > limit) & turbine, columns[axis], reason)
        return numbers[turbine]

    if {"latitude", "longitude"} <= columns.keys():
        advice = "is not in degrees. Call the columns x_m and y_m if they are in metres"
        north, east = values("latitude", 90, advice), values("longitude", 360, advice)
        east = east[0] + (east - east[0] + 180) % 360 - 180
        centre = float(north.mean()), float(east.mean())
        return _project(north, east, centre), centre
    if not {"x", "y"} <= columns.keys():
        raise InputError(f"{table.source} needs the columns latitude and longitude, or x_m and y_m. {table.listing()}")
    titles = (f"{table.names[columns[axis]]} {table.units[columns[axis]]}" for axis in "xy")
    units = [source.unit or split_unit(words_of(title), LENGTHS)[1] for title in titles]
    positions = np.column_stack([values(axis, 1e8, "is too large") for axis in "xy"])
    if None in units:
        if 0 < np.ptp(positions, axis=0).max() < _LEAST_EXTENT_M:
            raise InputError(
                f"{table.source}: x and y state no unit, and are too close together for metres. "
                "Set layout.unit, or call them longitude and latitude if they are in degrees."
            )
        warnings.append(f"{table.source}: x and y state no unit and were read in m; layout.unit settles it.")
    return positions * [LENGTHS[unit or "m"].factor for unit in units], None


def _project(north: np.ndarray, east: np.ndarray, centre: tuple[float, float]) -> np.ndarray:
    """Metres on a plane that touches the earth at `centre`."""
    along = ((east - centre[1] + 180) % 360 - 180) * np.cos(np.radians((north + centre[0]) / 2))
    return 1000 * KM_PER_DEGREE * np.column_stack([along, north - centre[0]])
