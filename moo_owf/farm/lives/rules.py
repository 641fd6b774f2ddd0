"""The keys `keep`, `drop` and `components` of failure records: which rows count, and for which component."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from itertools import chain, islice

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.sources import EMPTY, RecordsSource, setting
from moo_owf.files.reading import quoted
from moo_owf.files.tables import Table, find_named

_RANGE = re.compile(r"([0-9]{1,15}) ?\.\. ?([0-9]{1,15})")
_CODE = re.compile(r"([0-9]{1,15})([.,]0+)?")  # a spreadsheet may write 310 as 310.0
_ENTRIES_REMEMBERED = 200


def plain(cell: str) -> str:
    """A name without what makes no difference: letter case, the width of letters and spaces, and a final full stop."""
    return " ".join(unicodedata.normalize("NFKC", cell).casefold().split()).rstrip(".")


def fitting(entry: str, cells: Iterable[str]) -> set[str]:
    """The cells that an entry stands for: a text with the wildcards * and ?, or codes such as 3100..3199."""
    if codes := _RANGE.fullmatch(entry) or _CODE.fullmatch(entry):
        low, high = int(codes[1]), int(codes[2 if ".." in entry else 1])
        return {cell for cell in cells if (code := _CODE.fullmatch(cell)) and low <= int(code[1]) <= high}
    pattern = plain(entry).replace("[", "[[]")
    return {cell for cell in cells if fnmatchcase(plain(cell) or EMPTY, pattern)}


class RowFilter:
    """Applies `keep` and `drop` to one table after another, and remembers what they met."""

    def __init__(self, source: RecordsSource) -> None:
        self.rules = [(key, *rule) for key in ("keep", "drop") for rule in getattr(source, key).items()]
        self.read = 0
        self._met: set[tuple[str, str]] = set()
        self._cells: dict[str, set[str]] = defaultdict(set)

    def columns(self, table: Table) -> list[int]:
        """The column of each rule."""
        return [find_named(table.names, name, setting("records", key), table.source) for key, name, _ in self.rules]

    def rows(self, table: Table) -> np.ndarray:
        """Where every rule of `keep` holds, and none of `drop`."""
        kept = np.ones(len(table), bool)
        for (key, name, entries), column in zip(self.rules, self.columns(table), strict=True):
            is_ascii = all(map(str.isascii, entries))  # then the cells may be in any code page
            cells = list(chain(*table.cell_blocks(column))) if is_ascii else table.texts(column)
            distinct = dict.fromkeys(cells)
            found = {entry: fitting(entry, distinct) for entry in entries}
            self._met.update((name, entry) for entry in entries if found[entry])
            self._cells[name].update(islice(distinct, max(_ENTRIES_REMEMBERED - len(self._cells[name]), 0)))
            listed = set().union(*found.values())
            kept &= np.fromiter(map(listed.__contains__, cells), bool, len(cells)) == (key == "keep")
        self.read += len(table)
        return kept

    def admits(self, table: Table, column: int | None, cell: str) -> bool:
        """Whether the rules on one column let `cell` pass."""
        return all(
            any(fitting(entry, [cell]) for entry in entries) == (key == "keep")
            for (key, _, entries), own in zip(self.rules, self.columns(table), strict=True)
            if own == column
        )

    def warnings(self, table: Table) -> list[str]:
        """What was kept of the tables that `table` joins, and entries that no row has. Refuses if nothing is left."""
        unmet = [
            f"{table.source}: {setting('records', key)} has {quoted(missing)}, which no row has in {name!r}. "
            f"Its entries are {quoted(sorted(cell or EMPTY for cell in self._cells[name]))}."
            for key, name, entries in self.rules
            if (missing := [entry for entry in entries if (name, entry) not in self._met])
        ]
        rules = " and ".join(
            f"{name!r} is {'' if key == 'keep' else 'not '}{quoted(entries)}" for key, name, entries in self.rules
        )
        if not len(table):
            raise InputError("\n".join([f"{table.source} has no row in which {rules}.", *unmet]))
        count = f"{table.source}: {len(table):,} of {self.read:,} rows count, in which {rules}."
        return [count, *unmet] if self.rules else []


def component_names(cells: Sequence[str], source: RecordsSource, label: str, warnings: list[str]) -> dict[str, str]:
    """For each cell the first of `source.components` that lists it. `label` names the file and the column."""
    names, distinct, key = dict[str, str](), dict.fromkeys(cells), setting("records", "components")
    unmet = []
    for name, entries in source.components.items():
        for entry in entries:
            found = fitting(entry, distinct)
            names = dict.fromkeys(found, name) | names
            unmet += [] if found else [entry]
    others = [cell or EMPTY for cell in distinct if cell not in names]
    if distinct and not names:
        raise InputError(f"{label} has none of the entries of {key}. It has {quoted(others)}.")
    if unmet:
        warnings.append(f"{label} never has {quoted(unmet)}, which {key} lists.")
    if others:
        count = sum(cell not in names for cell in cells)
        warnings.append(f"{label}: {key} does not list {quoted(others)}, so their rows do not count ({count:,}).")
    return names
