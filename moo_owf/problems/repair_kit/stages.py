"""Deadlines for the stages of a run."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from moo_owf.search.control import Control

_LIMIT_IF_NONE = 400


@contextmanager
def stage_of(seconds: float, control: Control) -> Iterator[None]:
    """Not for worker threads, which share the control."""
    deadline = control.deadline
    control.deadline = min(deadline, time.monotonic() + seconds)
    try:
        yield
    finally:
        control.deadline = deadline


def after_search(share: float, least_seconds: float, control: Control) -> AbstractContextManager[None]:
    """A stage that follows the search gets a share of the time limit, so that a short run stays short."""
    return stage_of(max(least_seconds, share * (control.time_limit or _LIMIT_IF_NONE)), control)
