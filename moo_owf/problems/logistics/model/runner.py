"""The simulator as a run uses it: in short pieces, between which it can stop, and with a count of the lifetimes."""

from collections.abc import Callable
from typing import NamedTuple

from moo_owf.core.control import Control
from moo_owf.core.deadline import NO_DEADLINE, Deadline
from moo_owf.simulation.decision import Decision
from moo_owf.simulation.results import Lifetimes
from moo_owf.simulation.simulator import Simulator
from moo_owf.simulation.worlds import SAME_WORLD

SET_SIZE = 1_000_000  # the numbers of lifetimes in each set; that for reports comes first
_JOBS_AT_A_TIME = 2_400_000  # for each worker: a fraction of a second, so that a stop is prompt
_FEWEST_WHEN_STOPPED, _FEWEST_WHEN_LATE = 2, 16


class Stage(NamedTuple):
    """What the progress bar shows: a name, the decisions played under it so far, and all that it plays."""

    name: str
    played: int = 0
    decisions: int = 1


class Runner:
    """Runs the simulator in short pieces, and tells `count` how many lifetimes each has simulated."""

    def __init__(
        self, simulator: Simulator, seed: int, report_seed: int, control: Control, count: Callable[[int], None]
    ) -> None:
        self.simulator, self.control, self.count = simulator, control, count
        self.seed, self.report_seed = seed, report_seed
        self.instance = instance = simulator.instance
        work = instance.jobs_per_lifetime + instance.days
        self.piece = simulator.workers.count * max(1, int(_JOBS_AT_A_TIME / work))

    def fresh(
        self,
        decision: Decision,
        lifetimes: int,
        stage: Stage,
        simulator: Simulator | None = None,
        until: Deadline = NO_DEADLINE,
        repeat: int = 0,
    ) -> Lifetimes:
        """The first lifetimes of the set for reports. After a stop or past `until`, only a few.

        Each further `repeat` has the same worlds, with other luck.
        """
        parts: list[Lifetimes] = []
        done, first = 0, repeat * SAME_WORLD
        while done < (wanted := min(lifetimes, self._most(until))):
            self.control.progress(stage.name, stage.played * lifetimes + done, stage.decisions * lifetimes)
            piece = range(first + done, first + min(wanted, done + self.piece))
            parts.append((simulator or self.simulator).run(decision, self.report_seed, piece))
            done += len(piece)
            self.count(len(piece))
        return Lifetimes.joined(parts)

    def _most(self, until: Deadline) -> int:
        if self.control.stop_requested:
            return _FEWEST_WHEN_STOPPED
        return SET_SIZE if until.seconds_left() else _FEWEST_WHEN_LATE
