"""The kinds of asset that have tasks: the turbine, and substations and cables as the farm's plant."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePath
from typing import Any

from moo_owf.core.errors import InputError
from moo_owf.core.wording import counted
from moo_owf.farm.description import TURBINE
from moo_owf.files.structured import MAX_YAML_CHARACTERS
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.layout import Grid, Node
from moo_owf.importers.wombat.names import Names
from moo_owf.importers.wombat.project import Project, not_modelled
from moo_owf.importers.wombat.schema import Subassembly, System, Task
from moo_owf.importers.wombat.weather import add_power_curve


@dataclass
class Kind:
    """Assets with the same tasks. `value` is what a share of materials is taken of."""

    name: str
    parts: dict[str, Subassembly]
    value: float | None
    is_cable: bool = False
    plant: list[dict[str, Any]] = field(default_factory=list)  # its entries in the farm file


def add_turbine(project: Project, grid: Grid, draft: Draft) -> Kind:
    """Write the power curve of the layout's one type of turbine, and return its tasks."""
    types = {
        name: project.system("turbines", name) for name in dict.fromkeys(each.definition for each in grid.turbines)
    }
    (name, (system, parts)), *others = types.items()
    for other, definition in others:
        if definition != (system, parts):
            remedy = f"The layout's subassembly has {name!r} and {other!r}; import a layout of each."
            raise not_modelled(project.path, "a farm of mixed turbine types", remedy)
    if system.power_curve is None:
        raise InputError(f"{project.path}: the turbine {name!r} has no power_curve, without which no energy is lost")
    add_power_curve(project, system.power_curve, draft)
    count, capacity = len(grid.turbines), len(grid.turbines) * system.capacity_kw / 1000
    draft.summary.add(Fate.MAPPED, f"{counted(count, 'turbine')} of {system.capacity_kw / 1000:g} MW.")
    if abs(capacity - project.config.project_capacity) > 1e-3 * capacity:
        draft.summary.warn(
            f"project_capacity={project.config.project_capacity:g} is not the turbines' {capacity:g} MW. Only the "
            "fixed costs follow it."
        )
    return Kind(TURBINE, parts, system.value)


def plant_kinds(project: Project, grid: Grid, turbine: Kind) -> list[Kind]:
    """A kind for each definition of a substation or cable that the layout uses."""
    kinds: dict[tuple[str, str, float | None], Kind] = {}
    names, item_names = Names(TURBINE), Names()
    characters = 0

    @cache
    def station(definition: str) -> tuple[System, dict[str, Subassembly]]:
        system, parts = project.system("substations", definition)
        project.list_idle(system.stated("power_curve"))
        return system, parts

    @cache
    def cable(definition: str) -> Subassembly:
        return project.checked(Subassembly, *project.definition("cables", definition))

    def kind_of(section: str, definition: str, parts: dict[str, Subassembly], value: float | None) -> Kind:
        # A cable's shares are of its shoreward node's value, so one definition may give two kinds.
        value = value if any(0 < task.materials <= 1 for task in _tasks_of(parts)) else 0
        if (section, definition, value) not in kinds:
            name = names.new(PurePath(definition).stem if definition.endswith((".yaml", ".yml")) else definition)
            kinds[section, definition, value] = Kind(name, parts, value, is_cable=section == "cables")
        return kinds[section, definition, value]

    def cable_kind(node: Node, shoreward_value: float | None) -> Kind:
        return kind_of("cables", node.cable, {node.cable: cable(node.cable)}, shoreward_value)

    def value_of(substation: str) -> float | None:
        return station(grid.substations[substation].definition)[0].value

    def add(kind: Kind, name: str, cuts: list[Node]) -> None:
        nonlocal characters
        if cuts:
            ids = None if len(cuts) == len(grid.turbines) else [each.id for each in cuts]
            if (characters := characters + sum(len(each) + 2 for each in ids or ())) > MAX_YAML_CHARACTERS:
                raise InputError(
                    f"{project.path}: the turbines that its cables cut off pass the limit of {MAX_YAML_CHARACTERS:,} "
                    "characters for a farm file. Give each string one upstream_cable."
                )
            kind.plant.append({"name": item_names.new(name), "kind": kind.name, "cuts": ids})

    ways = {name: set(grid.way_to_shore(name)) for name in grid.substations}
    for name, node in grid.substations.items():
        system, parts = station(node.definition)
        own = [each for each in grid.turbines if each.substation == name]
        add(kind_of("substations", node.definition, parts, system.value), name, own)
        behind = [each for each in grid.turbines if name in ways[each.substation]]
        export = cable_kind(node, value_of(node.substation))
        add(export, f"cable from {name}", behind)
        at_its_ends = [each for each in grid.turbines if each.substation in (name, node.substation)]
        if at_its_ends != behind and any(task.operation_reduction == 1 for task in _tasks_of(export.parts)):
            remark = (
                "WOMBAT's export cable stops the turbines of the substations at its ends. Here it stops those whose "
                "power it carries, which are others for the cable from"
            )
            project.summary.add(Fate.DEFECT, remark, name)
    entries_by_kind: dict[str, dict[str, Any]] = {}
    for string in grid.strings:
        values = [value_of(string[0].substation), *[turbine.value] * (len(string) - 1)]
        sections = [cable_kind(node, value) for node, value in zip(string, values, strict=True)]
        if any(each is not sections[0] for each in sections):
            for index, kind in enumerate(sections):
                add(kind, f"cable to {string[index].id}", string[index:])
            continue
        kind = sections[0]
        if kind.name not in entries_by_kind:
            entries_by_kind[kind.name] = {"name": item_names.new(kind.name), "kind": kind.name, "strings": []}
            kind.plant.append(entries_by_kind[kind.name])
        entries_by_kind[kind.name]["strings"].append([each.id for each in string])
    for kind in kinds.values():
        if not kind.plant:
            project.summary.add(Fate.LEFT_OUT, "Plant that no turbine's power passes, with its tasks", kind.name)
    return [kind for kind in kinds.values() if kind.plant]


def _tasks_of(parts: dict[str, Subassembly]) -> Iterator[Task]:
    for part in parts.values():
        yield from (*part.failures, *part.maintenance)
