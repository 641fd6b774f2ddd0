"""The parts that are broken when planning starts, from a table with a row for each."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import EmptyTableError, InputError, suggest
from moo_owf.farm.ages import indices_in
from moo_owf.farm.description import TURBINE, Component
from moo_owf.farm.description.values import MAX_DAYS
from moo_owf.farm.layout import TURBINE_COLUMNS, turbine_columns
from moo_owf.farm.plant import PlantItem
from moo_owf.farm.sources import Source
from moo_owf.files.header import column_key
from moo_owf.files.reading import Reading
from moo_owf.files.tables import Table

_DAYS = ("days_open", "part_due_days")


class OpenJob(NamedTuple):
    """A repair that waits at the start."""

    turbine: str  # or a plant item
    component: str
    days_open: int
    part_due_days: int


def read_open_jobs(
    source: Source,
    folder: Path,
    components: Sequence[Component],
    turbines: Sequence[str],
    plant: Sequence[PlantItem],
    warnings: list[str],
) -> tuple[tuple[OpenJob, ...], Reading | None]:
    """Read and check the table `open_jobs`.

    Parameters
    ----------
    source, folder
        The table, and the folder that its file name is relative to.
    components, turbines, plant
        What its rows may name, in any letter case.
    warnings
        Gains a line for each column of a file that is not used.

    Returns
    -------
    The jobs, with names as the farm spells them, and the columns that were read, if there are any rows.
    """
    try:
        table = source.table(folder, "open_jobs", (*TURBINE_COLUMNS, *OpenJob._fields))
    except EmptyTableError:
        warnings.append(f"{source.path(folder)} has no rows, so no job is open at the start.")
        return (), None
    columns = _columns(table, source.rows is not None, warnings)
    names, kinds = [*turbines, *(item.name for item in plant)], [TURBINE] * len(turbines) + [i.kind for i in plant]
    assets = indices_in(table, columns["turbine"], names, "a turbine or plant item of the farm")
    parts = indices_in(table, columns["component"], [each.name for each in components], "a component")
    days = [_days(table, columns.get(key)) for key in _DAYS]
    jobs: dict[tuple[int, int], OpenJob] = {}
    for row, (asset, part, days_open, part_due_days) in enumerate(zip(assets, parts, *days, strict=True)):
        name, component, reason = names[asset], components[part], ""
        if component.asset != kinds[asset]:
            reason = f"belongs to a {component.asset}, but {name!r} is a {kinds[asset]}"
        elif component.kit_only:
            reason = "is kit_only, so its repairs are not simulated"
        elif (asset, part) in jobs:
            reason = f"stands twice for {name!r}; a part has one open job"
        if reason:
            raise table.error(row, columns["component"], reason)
        jobs[asset, part] = OpenJob(name, component.name, days_open, part_due_days)
    return tuple(jobs.values()), Reading.of(table.source, table.names, columns)


def _columns(table: Table, is_inline: bool, warnings: list[str]) -> dict[str, int]:
    """By key of a job. A file may have other columns, but in the farm file an unknown key is an error."""
    turbine = next(iter(turbine_columns(table)), None)
    columns = {"turbine": table.column("turbine") if turbine is None else turbine}
    columns["component"] = table.column("component")
    warnings += table.warnings
    for index, name in enumerate(table.names):
        key = next((key for key in _DAYS if key in map(column_key, (name, f"{name} {table.units[index]}"))), None)
        if key and columns.setdefault(key, index) != index:
            raise InputError(f"{table.source} has two columns for {key}; keep one")
        if name and index not in columns.values():
            hint = suggest(column_key(name), OpenJob._fields)
            if is_inline:
                raise InputError(f"{table.source}: {name!r} is an unknown key. {hint}")
            warnings.append(f"{table.source}: column {name!r} is not used. {hint}")
    return columns


def _days(table: Table, column: int | None) -> list[int]:
    if column is None:
        return [0] * len(table)
    # Only an empty cell is 0. "n/a" may mean that nobody knows.
    days = np.where(np.array(table.texts(column)) == "", 0, table.numbers(column))
    is_valid = (days >= 0) & (days <= MAX_DAYS) & (days % 1 == 0)
    table.refuse(~is_valid, column, f"is not whole days from 0 to {MAX_DAYS:,}")
    return days.astype(int).tolist()
