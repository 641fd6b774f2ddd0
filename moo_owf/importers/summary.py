"""What became of each part of a source, so that nothing is dropped in silence."""

import textwrap
from collections.abc import Iterable, Iterator
from enum import Enum

from moo_owf.core.wording import listed, printable

_MOST_NAMED = 12
_WIDTH = 110


class Fate(Enum):
    """The sections of a summary, in their order."""

    MAPPED = "Mapped"
    APPROXIMATED = "Approximated"
    DEFECT = "Defects of WOMBAT that this input meets, and that are not copied"
    LEFT_OUT = "Left out"
    UNKNOWN = "Unknown keys, not used"
    DOUBTFUL = "Warnings"
    OBSTACLE = "The simulator cannot run the farm as it stands"
    TO_FILL_IN = "To fill in"


class Summary:
    """Remarks by section. A remark that holds for many things stands once, with their names."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._remarks: dict[Fate, dict[str, dict[str, None]]] = {fate: {} for fate in Fate}

    def add(self, fate: Fate, remark: str, *subjects: object) -> None:
        self._remarks[fate].setdefault(remark, {}).update(dict.fromkeys(map(str, subjects)))

    def warn(self, remark: str) -> None:
        self.add(Fate.DOUBTFUL, remark)

    def has(self, fate: Fate) -> bool:
        return bool(self._remarks[fate])

    def add_each(self, fate: Fate, remark: str, subjects: Iterable[object]) -> None:
        """Add a remark only if it has subjects."""
        for subject in subjects:
            self.add(fate, remark, subject)

    def unknown_keys(self, source: str, keys: Iterable[object]) -> None:
        self.add_each(Fate.UNKNOWN, f"In {source}", keys)

    def sections(self) -> Iterator[tuple[str, list[str]]]:
        """Each heading that has remarks, with their sentences. Keys that are not used are all named."""
        for fate, remarks in self._remarks.items():
            sentences = []
            for remark, subjects in remarks.items():
                most = len(subjects) if fate in (Fate.LEFT_OUT, Fate.UNKNOWN) else _MOST_NAMED
                names = listed([repr(subject) for subject in subjects], most)
                sentences.append(printable(f"{remark}: {names}." if subjects else remark))
            if sentences:
                yield fate.value, sentences

    def text(self) -> str:
        lines = [printable(self.title)]
        for heading, sentences in self.sections():
            lines += ["", f"{heading}:"]
            lines += [textwrap.fill(each, _WIDTH, initial_indent="- ", subsequent_indent="  ") for each in sentences]
        return "\n".join(lines) + "\n"
