"""Components or vessels from a table, whose columns are named like their keys in the farm file."""

import math
from pathlib import Path
from typing import Any

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.schema import Parameters, parse
from moo_owf.farm.description import MAX_COMPONENTS
from moo_owf.farm.sources import Source
from moo_owf.files.header import column_key


def read_items(source: Source, folder: Path, key: str, model: type[Parameters], warnings: list[str]) -> list[Any]:
    """Read a table with a row for each component or vessel.

    Parameters
    ----------
    source, folder
        The table, and the folder that its file name is relative to.
    key, model
        Its key in the farm file, and what each row must be.
    warnings
        Gains a line for each column that is not used.

    Returns
    -------
    A checked `model` for each row. An empty cell leaves its key at the default.
    """

    def field_of(name: str) -> str:
        spelt = column_key(name).replace("_m_s", "_ms").replace("mobiliz", "mobilis")
        return "name" if spelt == key.removesuffix("s") else spelt

    table = source.table(folder, key, lambda name: field_of(name) in model.model_fields)
    if len(table) > MAX_COMPONENTS:
        raise InputError(f"{table.source} has {len(table):,} rows, more than the limit of {MAX_COMPONENTS}")
    warnings += table.warnings
    columns: dict[str, list[Any]] = {}
    for place, name in enumerate(table.names):
        field = field_of(f"{name} {table.units[place]}")
        field = field if field in model.model_fields else field_of(name)
        if field in columns:
            raise InputError(f"{table.source} has two columns for {field}; keep one")
        if field == "name":
            columns[field] = table.texts(place, required=True)
        elif field not in model.model_fields:
            if name:
                warnings.append(f"{table.source}: column {name!r} is not used. {suggest(field, model.model_fields)}")
        elif model.model_fields[field].annotation is bool:
            columns[field] = [cell or None for cell in table.texts(place)]
        else:
            columns[field] = [None if math.isnan(value) else value for value in table.numbers(place).tolist()]
    if "name" not in columns:
        raise InputError(f"{table.source} has no column 'name'. {table.listing()}")
    rows = (
        {field: cells[row] for field, cells in columns.items() if cells[row] is not None} for row in range(len(table))
    )
    return [parse(model, values, source=table.place(row)) for row, values in enumerate(rows)]
