"""Moments by which work must end."""

import math
import time
from dataclasses import dataclass


@dataclass(frozen=True, order=True)
class Deadline:
    """A moment on the monotonic clock; by default, never. `min` gives the nearer of two."""

    moment: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        """The deadline that many seconds from now, or never for None."""
        return cls() if seconds is None else cls(time.monotonic() + seconds)

    def seconds_left(self) -> float:
        """0 once the moment has passed, and infinite for never."""
        return max(0.0, self.moment - time.monotonic())

    def __reduce__(self) -> tuple[object, tuple[float]]:
        """A worker on another machine has another clock, so it is sent the time left."""
        return Deadline.after, (self.seconds_left(),)


NO_DEADLINE = Deadline()
