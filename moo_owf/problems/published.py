"""A published figure beside its recomputed value. Each problem's reproduce.py yields these."""

from dataclasses import dataclass

UNEXPECTED = "UNEXPECTED"


@dataclass(frozen=True)
class Band:
    """The span of several published figures for one quantity."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}"

    def distance(self, value: float) -> float:
        """How far `value` lies outside the band, or 0."""
        return max(self.low - value, value - self.high, 0.0)


@dataclass(frozen=True)
class KnownDifference:
    """Why a cell does not reproduce, and the value that an independent recomputation gave instead."""

    reason: str
    expected: float | str | Band
    tolerance: float = 0.0


@dataclass(frozen=True)
class Comparison:
    """One cell of a paper's table, what we compute for it, and the `verdict` on the two."""

    table: str
    case: str
    quantity: str
    published: float | str | Band
    computed: float | str
    tolerance: float = 0.0  # absolute
    standard_error: float | None = None
    known: KnownDifference | None = None

    @property
    def verdict(self) -> str:
        if self._near(self.published, self.tolerance):
            return "match"
        if self.known and self._near(self.known.expected, self.known.tolerance):
            return "known difference"
        return UNEXPECTED

    @property
    def reason(self) -> str:
        return self.known.reason if self.known and self.verdict == "known difference" else ""

    def _near(self, target: float | str | Band, tolerance: float) -> bool:
        if isinstance(target, str) or isinstance(self.computed, str):
            return target == self.computed
        if isinstance(target, Band):
            return target.distance(self.computed) <= tolerance
        return abs(self.computed - target) <= tolerance
