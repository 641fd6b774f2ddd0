"""Some of a table's rows, a further column, and several tables as one."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import compress, islice

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.files.header import column_key
from moo_owf.files.rows import CELLS_PER_BLOCK
from moo_owf.files.sheets import check_size
from moo_owf.files.tables import Table


def rows_of(table: Table, kept: np.ndarray) -> Table:
    """The rows where `kept` holds, which may be none."""
    if kept.all():
        return table
    blocks, flags = [], iter(kept.tolist())
    for block in table.blocks:
        if any(own := list(islice(flags, _length(block[0])))):
            blocks.append(["\0".join(compress(cells.split("\0"), own)) for cells in block])
    return replace(table, lines=table.lines[kept], blocks=blocks)


def with_column(table: Table, name: str, cell: str) -> Table:
    """The table with a last column that has `cell` in every row."""
    check_size(table.source, characters=len(table) * len(cell))
    return replace(
        table,
        names=(*table.names, name),
        units=(*table.units, ""),
        statistics=(*table.statistics, ""),
        blocks=[[*block, "\0".join([cell] * _length(block[0]))] for block in table.blocks],
    )


def joined(tables: Iterable[Table], source: str) -> Table:
    """Tables end to end, with their columns matched by name. The result keeps within the limits of any table."""
    parts: list[Table] = []
    columns: dict[tuple[str, int], tuple[str, str]] = {}  # each one's name and unit
    origins, rows, characters = [], 0, 0
    for table in tables:
        for key, name, unit in zip(_keys(table), table.names, table.units, strict=True):
            if columns.setdefault(key, (name, unit))[1] != unit:
                raise InputError(f"{table.source}: {name!r} has another unit than in the files before; make them agree")
        origins.append((rows, table.source))
        rows, characters = rows + len(table), characters + sum(len(cells) for each in table.blocks for cells in each)
        check_size(source, rows, len(columns), characters)
        parts.append(table)
    if len(parts) == 1:
        return parts[0]
    names, units = zip(*columns.values(), strict=True)
    keys = list(columns)
    return replace(
        parts[0],
        source=source,
        names=names,
        units=units,
        statistics=("",) * len(names),
        lines=np.concatenate([table.lines for table in parts]),
        blocks=list(_full_blocks(parts, keys)),
        warnings=tuple(warning for table in parts for warning in table.warnings),
        foreign_letters=next((table.foreign_letters for table in parts if table.foreign_letters), None),
        unreadable=frozenset(keys.index(_keys(table)[column]) for table in parts for column in table.unreadable),
        origins=tuple(origins),
    )


def _length(cells: str) -> int:
    return cells.count("\0") + 1


def _keys(table: Table) -> list[tuple[str, int]]:
    """A name may stand twice, so each comes with the number of times that it has stood."""
    seen, keys = Counter[str](), []
    for key in map(column_key, table.names):
        seen[key] += 1
        keys.append((key, seen[key]))
    return keys


def _full_blocks(tables: list[Table], keys: list[tuple[str, int]]) -> Iterator[list[str]]:
    """Readers judge a column by its first block, so that must not be one small file's."""
    waiting: list[list[str]] = []
    rows = 0
    for table in tables:
        own = _keys(table)
        for block in table.blocks:
            cells, length = dict(zip(own, block, strict=True)), _length(block[0])
            waiting.append([cells.get(key, "\0" * (length - 1)) for key in keys])
            if (rows := rows + length) * len(keys) >= CELLS_PER_BLOCK:
                yield list(map("\0".join, zip(*waiting, strict=True)))
                waiting, rows = [], 0
    if waiting:
        yield list(map("\0".join, zip(*waiting, strict=True)))
