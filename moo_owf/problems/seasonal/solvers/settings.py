"""The keys of the problem's own algorithms."""

from typing import Literal

from moo_owf.search.settings import AlgorithmSettings


class SequentialSettings(AlgorithmSettings):
    """Which component is scheduled first: the longest-lived (SF), the shortest-lived (SR) or the dearest (SC)."""

    order: Literal["SF", "SR", "SC", "best"] = "best"
