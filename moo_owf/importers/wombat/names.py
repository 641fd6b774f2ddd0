"""Names for rows, vessels and plant. WOMBAT lets names repeat, and a farm file does not."""

from moo_owf.core.wording import printable

_LONGEST = 150


class Names:
    """Hands out each name once, with a number after it from the second time on."""

    def __init__(self, *taken: str) -> None:
        self._uses = dict.fromkeys(taken, 1)

    def new(self, wanted: str) -> str:
        name = wanted = " ".join(printable(wanted[:_LONGEST]).split())
        while name in self._uses:
            self._uses[wanted] += 1
            name = f"{wanted} ({self._uses[wanted]})"
        self._uses[name] = 1
        return name
