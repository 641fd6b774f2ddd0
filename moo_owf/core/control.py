"""What passes between a running search and its caller: progress one way, the word to stop the other."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar

from moo_owf.core.deadline import NO_DEADLINE, Deadline

T = TypeVar("T")
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 3  # after the time limit, for baselines and follow-up studies
_WAITED_FOR = "moo_owf.wait_for"


class Stopped(Exception):
    """Work was abandoned because the user asked to stop."""


def abandoned_work_goes_on() -> bool:
    """Whether a call that `Control.wait_for` gave up on is still running in its thread."""
    return any(thread.name == _WAITED_FOR for thread in threading.enumerate())


class Control:
    """Silent by default; the command line overrides `progress` and `say`."""

    def __init__(self) -> None:
        self.stop_requested = False
        self.deadline = NO_DEADLINE  # of the stage at hand
        self.run_deadline = NO_DEADLINE  # by which optional work after the search gives up, and says so
        self.time_limit: float | None = None  # of the search; it stays known after `end_search`

    def progress(self, stage: str, done: float, total: float, share: float | None = None) -> None:
        """Report `done` of `total` steps of `stage`; if steps are uneven, also the `share` of the work. Cheap."""

    def say(self, text: str) -> None:
        """Tell the user something while the run goes on."""

    def set_time_limit(self, seconds: float | None) -> None:
        self.time_limit = seconds
        self.deadline = Deadline.after(seconds)
        self.run_deadline = Deadline.after(None if seconds is None else seconds + _GRACE_SECONDS)

    def end_search(self) -> None:
        """What was found is assessed in full, however long the search took."""
        self.deadline = NO_DEADLINE

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """A nearer deadline for one stage. Not for worker threads, which share the control."""
        deadline = self.deadline
        self.deadline = min(deadline, Deadline.after(seconds))
        try:
            yield
        finally:
            self.deadline = deadline

    def at_most_share(self, share: float) -> AbstractContextManager[None]:
        """`at_most` that share of the time left."""
        return self.at_most(share * self.seconds_left())

    def seconds_left(self, until: Deadline = NO_DEADLINE) -> float:
        """The time to the run's deadline or to `until`, whichever is nearer; 0 once the user has asked to stop."""
        return 0.0 if self.stop_requested else min(self.deadline, until).seconds_left()

    def should_stop(self) -> bool:
        """Whether a solver must return its best so far. Ask at least twice a second."""
        return self.seconds_left() == 0

    def raise_if_stopped(self) -> None:
        if self.stop_requested:
            raise Stopped

    def wait_for(self, work: Callable[[], T]) -> T:
        """Run a call that cannot be interrupted, such as HiGHS. On a stop it is abandoned for `Stopped`."""
        self.raise_if_stopped()
        box: dict[str, Any] = {}

        def run() -> None:
            try:
                box["value"] = work()
            except BaseException as error:
                box["error"] = error

        thread = threading.Thread(target=run, name=_WAITED_FOR, daemon=True)
        thread.start()
        while thread.is_alive():
            self.raise_if_stopped()
            thread.join(_POLL_SECONDS)
        if "error" in box:
            raise box["error"]
        return box["value"]
