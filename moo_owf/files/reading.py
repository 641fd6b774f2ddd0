"""What was taken for what in a user's file, so that every guess can be seen."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

_NAMES_SHOWN = 12


class Reading(NamedTuple):
    """The columns of one file: those that were read, by what they were taken for, and the others."""

    source: str
    taken: Mapping[str, str]
    unused: tuple[str, ...] = ()

    @classmethod
    def of(cls, source: str, names: Sequence[str], columns: Mapping[str, int | Sequence[int] | None]) -> "Reading":
        """From the position of each role's column, or columns, among `names`. A role with none is left out."""
        found = {role: [at] if isinstance(at, int) else list(at or ()) for role, at in columns.items()}
        used = {column for each in found.values() for column in each}
        taken = {role: ", ".join(names[at] or f"column {at + 1}" for at in each) for role, each in found.items()}
        unused = tuple(name for column, name in enumerate(names) if name and column not in used)
        return cls(source, {role: name for role, name in taken.items() if name}, unused)

    def facts(self) -> dict[str, Any]:
        return {"columns": dict(self.taken), "unused_columns": list(self.unused)}

    def sentence(self) -> str:
        taken = ", ".join(f"{role} from {name!r}" for role, name in self.taken.items())
        return f"{self.source}: {taken}." + (f" Not used: {quoted(self.unused)}." if self.unused else "")


def quoted(names: Sequence[str]) -> str:
    """Users' names as a message quotes them: the first few, and how many more there are."""
    more = len(names) - _NAMES_SHOWN
    return ", ".join(repr(name[:60]) for name in names[:_NAMES_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
