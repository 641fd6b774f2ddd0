"""The layout: turbines, substations, and the cables with the turbines that each cuts off."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.farm.description import MAX_TURBINES
from moo_owf.files.tables import Table, read_table
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate, Summary
from moo_owf.importers.wombat.project import Project, not_modelled

_REQUIRED = ("id", "substation_id", "string", "order", "subassembly", "upstream_cable")
_OPTIONAL = ("type", "latitude", "longitude")
_MOST_SUBSTATIONS = 200


class Node(NamedTuple):
    """A row of the layout. `cable` leads from it towards the shore."""

    id: str
    substation: str
    definition: str
    cable: str


@dataclass
class Grid:
    """The turbines in the layout's order, the substations by their ids, and each string from its substation out."""

    turbines: list[Node] = field(default_factory=list)
    substations: dict[str, Node] = field(default_factory=dict)
    strings: list[list[Node]] = field(default_factory=list)

    def way_to_shore(self, substation: str) -> list[str]:
        """The substations that its power passes, itself first. It ends early if they form a ring."""
        way = {substation: None}
        while (substation := self.substations[substation].substation) not in way:
            way[substation] = None
        return list(way)


def add_layout(project: Project, draft: Draft) -> Grid:
    """Write the turbines' names and positions, and return how they are connected."""
    table = read_table(project.file("project/plant", project.config.layout), _REQUIRED)
    if not 0 < len(table) <= MAX_TURBINES:
        raise InputError(f"{table.source} has {len(table):,} rows; it must have from 1 to {MAX_TURBINES:,}")
    columns = {name: table.column(name) for name in _REQUIRED}
    texts = (
        table.texts(columns[name], required=True) for name in ("id", "substation_id", "subassembly", "upstream_cable")
    )
    nodes = [Node(*row) for row in zip(*texts, strict=True)]
    first: dict[str, int] = {}
    repeated = [first.setdefault(node.id, row) != row for row, node in enumerate(nodes)]
    table.refuse(np.array(repeated), columns["id"], "stands twice")
    is_turbine = _turbine_rows(table, nodes)
    grid = Grid(
        [node for node, turbine in zip(nodes, is_turbine, strict=True) if turbine],
        {node.id: node for node, turbine in zip(nodes, is_turbine, strict=True) if not turbine},
    )
    if not grid.turbines:
        raise InputError(f"{table.source} has no turbines")
    if len(grid.substations) > _MOST_SUBSTATIONS:
        raise InputError(f"{table.source} has {len(grid.substations):,} substations; the limit is {_MOST_SUBSTATIONS}")
    for row, node in enumerate(nodes):
        if node.substation not in grid.substations:
            hint = suggest(node.substation, grid.substations)
            raise table.error(row, columns["substation_id"], f"is not the id of a substation. {hint}")
    for name in grid.substations:
        if grid.substations[last := grid.way_to_shore(name)[-1]].substation != last:
            raise table.error(first[name], columns["substation_id"], "leads round in a ring; one must name itself")
    grid.strings = _strings(table, nodes, is_turbine, draft.summary)
    axes = ("x_m", "y_m") if project.config.layout_coords == "distance" else ("longitude", "latitude")
    east, north = (_coordinate(table, name, is_turbine) for name in ("longitude", "latitude"))
    rows = [
        {"turbine": node.id, "type": "turbine", axes[0]: x, axes[1]: y}
        for node, x, y in zip(grid.turbines, east, north, strict=True)
    ]
    draft.set("layout", draft.table("layout.csv", rows), "The turbines, by WOMBAT's ids.")
    used = {table.find(name) for name in (*_REQUIRED, *_OPTIONAL)}
    for column, name in enumerate(table.names):
        if name and column not in used:
            draft.summary.add(Fate.LEFT_OUT, "Columns of the layout that affect no result", name)
    for warning in table.warnings:
        draft.summary.warn(warning)
    if len(set(zip(east, north, strict=True))) > 1:
        draft.summary.add(Fate.APPROXIMATED, "Vessels take no time to move between turbines.")
    return grid


def _turbine_rows(table: Table, nodes: list[Node]) -> np.ndarray:
    """Before WOMBAT 0.11, `type` was optional, and a substation was a row that named itself."""
    column = table.find("type")
    if column is None:
        return np.array([node.id != node.substation for node in nodes])
    kinds = np.array([kind.lower() for kind in table.texts(column, required=True)])
    if (kinds == "electrolyzer").any():
        raise not_modelled(table.source, "type: electrolyzer", "Remove its row to import the wind farm alone.")
    table.refuse(~np.isin(kinds, ("turbine", "substation")), column, "must be turbine or substation")
    return kinds == "turbine"


def _coordinate(table: Table, name: str, is_turbine: np.ndarray) -> list[float]:
    column = table.find(name)
    values = np.full(len(table), np.nan) if column is None else table.numbers(column)
    if column is not None and not np.isnan(values[is_turbine]).all():
        table.refuse(np.isnan(values) & is_turbine, column, "a number is needed here")
    return np.nan_to_num(values[is_turbine]).tolist()


def _strings(table: Table, nodes: list[Node], is_turbine: np.ndarray, summary: Summary) -> list[list[Node]]:
    """Order 0 joins the substation, and each later turbine its predecessor."""
    column = table.column("order")
    labels, orders = table.texts(table.column("string")), table.numbers(column)
    table.refuse(is_turbine & ~(orders >= 0), column, "must be a number from 0")
    rows_by_string: dict[tuple[str, str], list[int]] = {}
    for row in np.flatnonzero(is_turbine).tolist():
        rows_by_string.setdefault((nodes[row].substation, labels[row]), []).append(row)
    strings: list[list[Node]] = []
    for rows in rows_by_string.values():
        rows.sort(key=lambda row: orders[row])
        if orders[rows[0]] > 0:
            remark = "WOMBAT hangs a string without an order 0 on the string before it. Here these join the substation"
            summary.add(Fate.APPROXIMATED, remark, nodes[rows[0]].id)
        for row in rows:
            if row == rows[0] or orders[row] == 0:
                strings.append([])
            strings[-1].append(nodes[row])
    return strings
