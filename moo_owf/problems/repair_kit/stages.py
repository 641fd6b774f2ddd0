"""A deadline for one stage of a run."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from moo_owf.search.control import Control


@contextmanager
def stage_of(seconds: float, control: Control) -> Iterator[None]:
    deadline = control.deadline
    control.deadline = min(deadline, time.monotonic() + seconds)
    try:
        yield
    finally:
        control.deadline = deadline
