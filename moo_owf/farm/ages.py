"""Each turbine's component ages, from a table with a column for each component or a row for each age."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.layout import TURBINE_COLUMNS, refuse_repeats, turbine_columns
from moo_owf.farm.sources import AgesSource
from moo_owf.files.header import column_key
from moo_owf.files.reading import Reading
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import DURATIONS, split_unit, words_of

_OLDEST_YEARS = 200


class Ages(NamedTuple):
    """How long each part has been in service, as far as the table says."""

    days: np.ndarray  # by turbine and component; NaN where the table gives none
    warnings: tuple[str, ...]
    reading: Reading


def is_ages_column(name: str, components: Sequence[str]) -> bool:
    """Whether a name is that of a turbine, a component or an age, which tells the header from a title."""
    known = column_key(name) in (*TURBINE_COLUMNS, "component")
    return known or _is_age(name) or _component_of(name, components) is not None


def turbines_in(table: Table, source: AgesSource) -> list[str]:
    """The turbines that a table of ages names, each once and in its order."""
    return list(dict.fromkeys(table.texts(_turbine_column(table, source), required=True)))


def read_ages(table: Table, source: AgesSource, turbines: Sequence[str], components: Sequence[str]) -> Ages:
    """Ages in days, of shape (turbines, components). A name that the farm lacks is refused."""
    names = _turbine_column(table, source)
    rows = indices_in(table, names, turbines, "a turbine of the farm")
    days = np.full((len(turbines), len(components)), np.nan)
    warnings, taken = list(table.warnings), {"turbine": names}
    likely = [index for index, name in enumerate(table.names) if column_key(name) == "component"]
    if (kinds := source.column(table, "ages", "component", likely)) is not None:
        ages = source.column(table, "ages", "age", [index for index, name in enumerate(table.names) if _is_age(name)])
        if ages is None:
            raise InputError(f"{table.source} needs a column such as age_years. {table.listing()} Set ages.age_column.")
        parts = indices_in(table, kinds, components, "a component")
        refuse_repeats(table, list(zip(rows, parts, strict=True)), kinds)
        days[rows, parts] = _days(table, ages, table.names[ages], source)
        reading = Reading.of(table.source, table.names, {**taken, "component": kinds, "age": ages})
        return Ages(days, tuple(warnings), reading)
    refuse_repeats(table, rows, names)
    for column, name in enumerate(table.names):
        if (part := _component_of(name, components)) is None or column == names:
            if name and column != names:
                warnings.append(f"{table.source}: column {name!r} is no component, and is not used.")
        elif taken.setdefault(f"age of {components[part]}", column) != column:
            raise InputError(f"{table.source} has two columns for {components[part]!r}; keep one")
        else:
            days[rows, part] = _days(table, column, words_of(name).replace(words_of(components[part]), "", 1), source)
    if len(taken) == 1:
        raise InputError(
            f"{table.source} has no column named like a component. {table.listing()} "
            "If a row is one part, set ages.component_column."
        )
    return Ages(days, tuple(warnings), Reading.of(table.source, table.names, taken))


def indices_in(table: Table, column: int, known: Sequence[str], what: str) -> list[int]:
    """Where each cell stands among `known`. A name as it is spelt counts first, and then in any letter case."""
    indices = {name.casefold(): index for index, name in enumerate(known)} | {n: p for p, n in enumerate(known)}
    found = []
    for row, cell in enumerate(table.texts(column, required=True)):
        if (index := indices.get(cell, indices.get(cell.casefold()))) is None:
            raise table.error(row, column, f"is not {what}. {suggest(cell, known[:30])}")
        found.append(index)
    return found


def _turbine_column(table: Table, source: AgesSource) -> int:
    if (column := source.column(table, "ages", "turbine", turbine_columns(table)[:1])) is None:
        raise InputError(
            f"{table.source} has no column 'turbine'. {table.listing()} {source.remedy('ages', 'turbine_column')}"
        )
    return column


def _is_age(name: str) -> bool:
    return split_unit(words_of(name), DURATIONS)[0] in ("age", "age in")


def _component_of(name: str, components: Sequence[str]) -> int | None:
    if name in components:
        return components.index(name)
    words = f" {words_of(name)} "
    for index, component in sorted(enumerate(components), key=lambda each: -len(each[1])):
        own = f" {words_of(component)} "
        if own in words and split_unit(words.replace(own, " ", 1).strip(), DURATIONS)[0] in ("", "age", "age in"):
            return index
    return None


def _days(table: Table, column: int, title: str, source: AgesSource) -> np.ndarray:
    unit = split_unit(words_of(f"{title} {table.units[column]}"), DURATIONS)[1] or source.unit
    if unit is None:
        raise InputError(
            f"{table.source}: column {table.names[column]!r} states no unit. Set ages.unit, or end its name in _years."
        )
    days = table.numbers(column) * DURATIONS[unit].factor
    wrong = (days < 0) | (days > _OLDEST_YEARS * DAYS_PER_YEAR)
    table.refuse(wrong, column, f"in {unit} is not an age from 0 to {_OLDEST_YEARS} years")
    return days
