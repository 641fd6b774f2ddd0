"""Three separate sets of lifetimes: one to search on, one to choose on and one to report on.

Whatever is picked as the best on some lifetimes looks better there than it is, so each stage has its own.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.deadline import NO_DEADLINE, Deadline
from moo_owf.core.errors import InputError
from moo_owf.problems.logistics.encoding.rows import Encoding
from moo_owf.problems.logistics.model.criteria import SERVICES_DONE, Criteria, Figures, beside, figures_of
from moo_owf.simulation.decision import Decision
from moo_owf.simulation.results import Lifetimes
from moo_owf.simulation.simulator import Simulator

_WORST = 1e18  # each figure of a decision that cannot be played. It is finite, so that differences are numbers.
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
    ) -> Lifetimes:
        """The first lifetimes of the set for reports. After a stop or past `until`, only a few."""
        parts: list[Lifetimes] = []
        done = 0
        while done < (wanted := min(lifetimes, self._most(until))):
            self.control.progress(stage.name, stage.played * lifetimes + done, stage.decisions * lifetimes)
            piece = range(done, min(wanted, done + self.piece))
            parts.append((simulator or self.simulator).run(decision, self.report_seed, piece))
            done = piece.stop
            self.count(len(piece))
        return Lifetimes.joined(parts)

    def _most(self, until: Deadline) -> int:
        if self.control.stop_requested:
            return _FEWEST_WHEN_STOPPED
        return _SET_SIZE if until.seconds_left() else _FEWEST_WHEN_LATE


class Trials:
    """Rows of genes played on the set of lifetimes `number`, from 1. No row meets the same lifetime twice."""

    def __init__(
        self, runner: Runner, encoding: Encoding, criteria: Criteria, number: int, give_up: Callable[[], bool]
    ) -> None:
        self._runner, self._encoding, self._criteria, self._give_up = runner, encoding, criteria, give_up
        self.number = number
        self._known: dict[bytes, Figures] = {}
        # The bounds may leave current practice without a row.
        self._current = encoding.baseline.tobytes() if encoding.decode(encoding.baseline) == encoding.current else b""

    def figures(self, rows: np.ndarray, lifetimes: int) -> Figures:
        """What the criteria need, on the set's first lifetimes, shape (rows, lifetimes). May raise `Stopped`."""
        if len(self._known) > _ROWS_REMEMBERED:
            self._known.clear()
        keys = [row.tobytes() for row in np.asarray(rows, int)]
        lacking: dict[int, dict[bytes, Decision]] = {}
        for key, row in zip((self._current, *keys), (None, *rows), strict=True):
            played = self._known[key][SERVICES_DONE].size if key in self._known else 0
            if played < lifetimes:
                decision = self._encoding.current if row is None else self._encoding.decode(row)
                lacking.setdefault(played, {})[key] = decision
        for played, decisions in lacking.items():
            for some, numbers in self._pieces(list(decisions), range(played, lifetimes)):
                self._play({key: decisions[key] for key in some}, numbers)
        stacked = {
            name: np.array([self._known[key][name][..., :lifetimes] for key in (self._current, *keys)])
            for name in self._known[self._current]
        }
        return beside({name: each[1:] for name, each in stacked.items()}, {n: each[0] for n, each in stacked.items()})

    def _pieces(self, keys: Sequence[bytes], numbers: range) -> Iterator[tuple[Sequence[bytes], range]]:
        piece = self._runner.piece
        together = max(1, piece // len(numbers))
        for first in range(0, len(keys), together):
            for start in range(0, len(numbers), piece):
                yield keys[first : first + together], numbers[start : start + piece]

    def _play(self, decisions: dict[bytes, Decision], numbers: range) -> None:
        if self._give_up():
            raise Stopped
        runner, first = self._runner, self.number * _SET_SIZE
        lifetimes = range(first + _STRIDE * numbers.start, first + _STRIDE * numbers.stop, _STRIDE)
        try:
            played = runner.simulator.run_many(list(decisions.values()), runner.seed, lifetimes)
        except InputError:
            # Repair cannot see that the vessels left to a job have no window long enough. That is rare.
            for key in [key for key, decision in decisions.items() if runner.simulator.error_message(decision)]:
                self._add(key, self._worst(len(numbers)))
                del decisions[key]
            played = runner.simulator.run_many(list(decisions.values()), runner.seed, lifetimes) if decisions else []
        for key, each in zip(decisions, played, strict=True):
            self._add(key, figures_of(each))
        runner.count(len(decisions) * len(numbers))

    def _add(self, key: bytes, figures: Figures) -> None:
        earlier = self._known.get(key)
        self._known[key] = {
            name: np.concatenate([earlier[name], each], axis=-1) if earlier else each.copy()
            for name, each in figures.items()
            if name in self._criteria.needed
        }

    def _worst(self, lifetimes: int) -> Figures:
        quantities = self._criteria.quantities
        signs = {name: quantities[name].sign if name in quantities else 1 for name in self._criteria.needed}
        return {name: np.full(lifetimes, sign * _WORST) for name, sign in signs.items() if name != "saving"}
