"""Three separate sets of lifetimes: one to search on, one to choose on and one to report on.

Whatever is picked as the best on some lifetimes looks better there than it is, so each stage has its own.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.deadline import NO_DEADLINE, Deadline
from moo_owf.core.errors import InputError
from moo_owf.simulation.decision import Decision, current_decision, service_days
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.results import Lifetimes
from moo_owf.simulation.simulator import Simulator

# The figures that a trial keeps of each lifetime. OVERDUE counts the jobs over a year old at its end.
COST, LOSS, PROFIT_LOSS, SERVICES, OVERDUE = range(5)
_IMPOSSIBLE = (1e18, 1e18, 1e18, -1, 0)
_SET_SIZE = 1_000_000
# Consecutive lifetimes share most of their weather. A prime above any record's years spreads a few over all of it.
_STRIDE = 131
_JOBS_AT_A_TIME = 2_400_000  # for each worker: a fraction of a second, so that a stop is prompt
_ROWS_REMEMBERED = 20_000
_FEWEST_WHEN_STOPPED, _FEWEST_WHEN_LATE = 2, 16


class Stage(NamedTuple):
    """What the progress bar shows: a name, the decisions played under it so far, and all that it plays."""

    name: str
    played: int = 0
    decisions: int = 1


class Bench:
    """Runs the simulator in short pieces, and tells `count` how many lifetimes each has simulated."""

    def __init__(self, simulator: Simulator, seed: int, control: Control, count: Callable[[int], None]) -> None:
        self.simulator, self.seed, self.control, self.count = simulator, seed, control, count
        self.instance = instance = simulator.instance
        work = instance.jobs_per_lifetime + instance.days
        self.piece = simulator.workers.count * max(1, int(_JOBS_AT_A_TIME / work))
        self._services_now_due = _services_due(instance)

    def fresh(
        self,
        decision: Decision,
        lifetimes: int,
        stage: Stage,
        simulator: Simulator | None = None,
        until: Deadline = NO_DEADLINE,
    ) -> Lifetimes:
        """The first lifetimes of the set for reports. After a stop or past `until`, only a few."""
        parts: list[Lifetimes] = []
        done = 0
        while done < (wanted := min(lifetimes, self._most(until))):
            self.control.progress(stage.name, stage.played * lifetimes + done, stage.decisions * lifetimes)
            piece = range(done, min(wanted, done + self.piece))
            parts.append((simulator or self.simulator).run(decision, self.seed, piece))
            done = piece.stop
            self.count(len(piece))
        return Lifetimes.joined(parts)

    def _most(self, until: Deadline) -> int:
        if self.control.stop_requested:
            return _FEWEST_WHEN_STOPPED
        return _SET_SIZE if until.seconds_left() else _FEWEST_WHEN_LATE

    def figures(self, lifetimes: Lifetimes) -> np.ndarray:
        """COST to OVERDUE of each lifetime, shape (lifetimes, 5)."""
        yearly, done = lifetimes.yearly(), services_done(lifetimes, self._services_now_due)
        columns = (yearly["cost"], yearly["production_loss"], yearly["profit_loss"], done, lifetimes.overdue.sum(1))
        return np.column_stack(columns)


class Trials:
    """Rows of genes played on the set of lifetimes `number`, from 1. No row meets the same lifetime twice."""

    def __init__(
        self, bench: Bench, number: int, decode: Callable[[np.ndarray], Decision], give_up: Callable[[], bool]
    ) -> None:
        self._bench, self._decode, self._give_up = bench, decode, give_up
        self.number = number
        self._known: dict[bytes, np.ndarray] = {}

    def figures(self, rows: np.ndarray, lifetimes: int) -> np.ndarray:
        """COST to OVERDUE on the set's first lifetimes, shape (rows, lifetimes, 5). Raises Stopped on giving up."""
        if len(self._known) > _ROWS_REMEMBERED:
            self._known.clear()
        keys = [row.tobytes() for row in np.asarray(rows, int)]
        lacking: dict[int, dict[bytes, Decision]] = {}
        for key, row in zip(keys, rows, strict=True):
            played = len(self._known.get(key, ()))
            if played < lifetimes:
                lacking.setdefault(played, {})[key] = self._decode(row)
        for played, decisions in lacking.items():
            for some, numbers in self._pieces(list(decisions), range(played, lifetimes)):
                self._play({key: decisions[key] for key in some}, numbers)
        return np.array([self._known[key][:lifetimes] for key in keys]).reshape(len(keys), lifetimes, 5)

    def _pieces(self, keys: Sequence[bytes], numbers: range) -> Iterator[tuple[Sequence[bytes], range]]:
        piece = self._bench.piece
        together = max(1, piece // len(numbers))
        for first in range(0, len(keys), together):
            for start in range(0, len(numbers), piece):
                yield keys[first : first + together], numbers[start : start + piece]

    def _play(self, decisions: dict[bytes, Decision], numbers: range) -> None:
        if self._give_up():
            raise Stopped
        bench, first = self._bench, self.number * _SET_SIZE
        lifetimes = range(first + _STRIDE * numbers.start, first + _STRIDE * numbers.stop, _STRIDE)
        try:
            played = bench.simulator.run_many(list(decisions.values()), bench.seed, lifetimes)
        except InputError:
            # Repair cannot see that the vessels left to a job have no window long enough. That is rare.
            for key in [key for key, decision in decisions.items() if bench.simulator.error_message(decision)]:
                self._known[key] = np.tile(_IMPOSSIBLE, (numbers.stop, 1))
                del decisions[key]
            played = bench.simulator.run_many(list(decisions.values()), bench.seed, lifetimes) if decisions else []
        for key, each in zip(decisions, played, strict=True):
            self._known[key] = np.vstack([self._known.get(key, np.empty((0, 5))), bench.figures(each)])
        bench.count(len(decisions) * len(numbers))


def services_done(lifetimes: Lifetimes, now_due: int | None = None) -> np.ndarray:
    """The share of the services done in each lifetime, of at least the number `now_due` under current practice.

    So no service is saved by moving it past the lifetime's end. `now_due` is worked out if it is not given.
    """
    due = np.maximum(lifetimes.services_due, _services_due(lifetimes.instance) if now_due is None else now_due)
    return np.where(due > 0, lifetimes.services_done / np.maximum(due, 1), 1)


def _services_due(instance: LogisticsInstance) -> int:
    current = current_decision(instance)
    return sum(len(service_days(instance, current, each)) * len(instance.assets_of(each)) for each in instance.services)
