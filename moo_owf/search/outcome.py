"""What an algorithm hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True)
class Outcome:
    """What an algorithm returns: decisions for the problem to assess, and what it knows about them."""

    decisions: Sequence[Any]
    bound: float | None = None  # on the single objective, with that objective's own sign
    proven: bool = False
    notes: Sequence[str] = ()
    details: xr.Dataset | None = None  # joins the result as it is
    proof: str = ""  # the headline sentence on what is proven, and among which decisions
