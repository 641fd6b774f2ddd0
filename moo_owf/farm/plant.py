"""Substations and cable sections, each with the turbines that it cuts off."""

from collections.abc import Sequence
from typing import NamedTuple

from moo_owf.core.errors import InputError, suggest
from moo_owf.farm.description import Plant

_RANGE_MARK = ".."
_MOST_CUTS = 2_000_000


class PlantItem(NamedTuple):
    """One asset beside the turbines. While it stands, the turbines that it cuts lose `share` of their output."""

    name: str
    kind: str
    cuts: tuple[int, ...] | None  # indices in the farm's turbines; None is all of them
    share: float


def plant_items(plant: Sequence[Plant], turbines: Sequence[str], source: str) -> tuple[PlantItem, ...]:
    """Expand the farm file's `plant`, with a cable section for each turbine of each string.

    Parameters
    ----------
    plant
        The entries of the farm file.
    turbines
        The turbines' names, in the layout's order.
    source
        The file that an error names.

    Returns
    -------
    The items in the order written. A section is named after the turbine that it leads to.
    """
    indices = {name: index for index, name in enumerate(turbines)}
    items: list[PlantItem] = []
    for entry in plant:
        key = f"{source}: plant.{entry.name}"
        if entry.strings is None:
            cuts = _indices(entry.cuts, indices, f"{key}.cuts") if entry.cuts else None
            _refuse_repeats(cuts or (), turbines, f"{key}.cuts")
            items.append(PlantItem(entry.name, entry.asset, cuts, entry.share))
            continue
        strings = [_indices(string, indices, f"{key}.strings") for string in entry.strings]
        _refuse_repeats([index for string in strings for index in string], turbines, f"{key}.strings")
        if sum(len(string) ** 2 for string in strings) > 2 * _MOST_CUTS:
            raise InputError(f"{key}.strings has a string of {max(map(len, strings)):,} turbines; split it")
        items += [
            PlantItem(f"{entry.name} to {turbines[index]}", entry.asset, string[start:], entry.share)
            for string in strings
            for start, index in enumerate(string)
        ]
    return tuple(items)


def _indices(names: Sequence[str], indices: dict[str, int], key: str) -> tuple[int, ...]:
    found: list[int] = []
    for name in names:
        ends = [name] if name in indices else [end.strip() for end in name.split(_RANGE_MARK, 1)]
        for end in ends:
            if end not in indices:
                hint = suggest(end, indices) if len(indices) <= 30 else f"The first is {next(iter(indices))!r}."
                raise InputError(f"{key} has {end!r}, which is not a turbine. {hint}")
        first, last = indices[ends[0]], indices[ends[-1]]
        found += range(first, last + 1) if first <= last else range(first, last - 1, -1)
    return tuple(found)


def _refuse_repeats(indices: Sequence[int], turbines: Sequence[str], key: str) -> None:
    seen: set[int] = set()
    for index in indices:
        if index in seen:
            raise InputError(f"{key} has the turbine {turbines[index]!r} twice; give each once")
        seen.add(index)
