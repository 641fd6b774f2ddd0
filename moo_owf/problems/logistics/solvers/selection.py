"""From a search's candidates to one recommendation, on lifetimes that the search has not seen.

All candidates play the same lifetimes, so two are compared by the mean and standard error of their differences.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.estimates import Estimate, is_beyond_noise
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.logistics.encoding.trials import Trials
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.search.race import Heat, Scores, gain, is_hopeless, race
from moo_owf.simulation.decision import Decision

_SELECTION_SET = 100
# The share of the lifetimes in each heat of a race, and the most candidates that go on from it.
_HEATS = ((1 / 32, 30), (1 / 8, 11), (3 / 8, 4), (1, 4))
_POLISH_ROUNDS = 5
_MOST_CONFIRMED = 4  # candidates that may play the fresh lifetimes until one keeps to the constraints there
_POLICY_IN_REACH = 0.01  # of the goal: what tuning the fleet for a policy may still make up
# A change is dropped from the advice if it is worth less than its standard error or the first share of the goal. All
# those dropped may together cost the second.
_NEGLIGIBLE, _ALL_NEGLIGIBLE = 0.0005, 0.0025


class Selection:
    """Chooses among repaired `rows`. `best` is the best so far at all times, so any step may be cut short."""

    def __init__(self, problem: LogisticsProblem, rows: np.ndarray) -> None:
        self.problem, self.encoding, self.control = problem, problem.encoding, problem.control
        self.criteria, self.lifetimes = problem.criteria, problem.selection_lifetimes
        self.trials = Trials(problem.runner, self.encoding, self.criteria, _SELECTION_SET, self.control.should_stop)
        self._rows = np.unique(np.array([*rows, self.encoding.baseline, *self.encoding.starts]), axis=0)
        violations, losses, _ = problem.scores_at_hand(self._rows)
        self.best = self._rows[np.lexsort((losses, violations))[0]]
        self._earlier_bests: list[np.ndarray] = []
        self.finished = False

    def run(self, polish: bool) -> None:
        """Race the rows, `polish` the winner, try the starts' policies, and take back changes that do not matter."""
        with suppress(Stopped):
            self.control.progress("choosing the best", 0, 3)
            # Thresholds are tuned first, and only then compared with the policies, which cannot be tuned.
            tunable = self._rows[[self.problem.decode(row).policy is None for row in self._rows]]
            finalists = self._race(tunable, seeded=np.flatnonzero((tunable == self.encoding.baseline).all(axis=1)))
            self.best, self._earlier_bests = finalists[0], list(finalists[:0:-1])
            self.control.progress("choosing the best", 1, 3)
            for row in self._descent(self.best) if polish else ():
                self._take(row)
            self._try_policies(polish)
            self.control.progress("choosing the best", 2, 3)
            self._simplify()
            self.finished = True

    def recommendation(self) -> Decision:
        """The best, if the fresh lifetimes bear it out: it keeps to the constraints, and beats current practice."""
        assessment, decode = self.problem.assessment, self.problem.decode
        latest = dict.fromkeys(decode(row) for row in (self.best, *self._earlier_bests[::-1]))
        tried = list(latest)[: 1 if self.control.stop_requested else _MOST_CONFIRMED]
        chosen = next((decision for decision in tried if not assessment.violation(decision)), None)
        baseline = decode(self.encoding.baseline)
        if assessment.violation(baseline):
            return chosen or min(tried, key=assessment.violation)
        return chosen if chosen and is_beyond_noise(assessment.gain(chosen, over=baseline)) else baseline

    def _take(self, row: np.ndarray) -> None:
        self._earlier_bests.append(self.best)
        self.best = row

    def share(self, share: float) -> int:
        """That share of the lifetimes to choose on, and at least two."""
        return min(self.lifetimes, max(2, math.ceil(share * self.lifetimes)))

    def _scores(self, rows: np.ndarray, lifetimes: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows' losses in each lifetime, and their violations with a margin for the fresh lifetimes."""
        figures = self.trials.figures(rows, lifetimes)
        return self.criteria.losses(figures), self.criteria.violation(figures, judged_on=self.lifetimes)

    def _race(self, rows: np.ndarray, seeded: Sequence[int] | np.ndarray = ()) -> np.ndarray:
        """The few best rows and the `seeded` ones, best first."""
        heats = [Heat(self.share(share), kept) for share, kept in _HEATS]
        return rows[
            race(lambda some, lifetimes: Scores(*self._scores(rows[some], lifetimes)), len(rows), heats, seeded)
        ]

    def _gain(self, row: np.ndarray, over: np.ndarray, lifetimes: int) -> Estimate:
        """What `row` gains; infinite, of either sign, if one of them keeps to the constraints better."""
        losses, (own, other) = self._scores(np.array([row, over]), lifetimes)
        if own != other:
            return Estimate(math.copysign(math.inf, other - own), 0)
        mean, error = gain(losses[0], over=losses[1])
        return Estimate(mean, float(np.nan_to_num(error)))

    def _descent(self, row: np.ndarray) -> Iterator[np.ndarray]:
        """Ever better rows: the best neighbour of the last, or several good ones at once, while that clearly gains."""
        for step in range(_POLISH_ROUNDS):
            neighbours = self.problem.neighbours(row, generator(self.problem.seed, Stream.CLOSING_SEARCH, step))
            if not len(neighbours):
                return
            finalists, together = self._race(neighbours), row.copy()
            for finalist in finalists[::-1]:
                if self._gain(finalist, row, self.lifetimes).mean > 0:
                    together = np.where(finalist != row, finalist, together)
            rows = [finalists[0], self.encoding.repair(together[None])[0]]
            most, index = max((self._gain(each, row, self.lifetimes), index) for index, each in enumerate(rows))
            if most.mean <= most.standard_error:
                return
            yield (row := rows[index])

    def _try_policies(self, polish: bool) -> None:
        """Race the starts that have a policy, and the best row's fleet under each. A near winner is polished too."""
        starts = [row for row in self.encoding.starts if self.problem.decode(row).policy]
        if not starts:
            return
        rival = self._race(np.array([*self.encoding.under_each_policy(self.best), *starts]))[0]
        in_reach = self._gain(rival, self.best, self.lifetimes).mean > -_POLICY_IN_REACH * self._scale()
        for row in chain([rival], self._descent(rival) if polish and in_reach else ()):
            if self._gain(row, self.best, self.lifetimes).mean > 0:
                self._take(row)

    def _scale(self) -> float:
        """The size of the goal for the best row. A maximised share lies near 1, and has none."""
        return max(0, float(self._scores(self.best[None], self.lifetimes)[0].mean()))

    def _simplify(self) -> None:
        """Set whole subjects back to current practice, and then single genes, wherever that costs next to nothing."""
        tuned, baseline, scale = self.best, self.encoding.baseline, self._scale()
        self._earlier_bests.append(tuned)
        for columns in (*self.encoding.subjects.values(), *([each] for each in range(len(baseline)))):
            row = self.best.copy()
            row[columns] = baseline[columns]
            row = self.encoding.repair(row[None])[0]
            if (row != baseline).sum() >= (self.best != baseline).sum():
                continue
            lead, error = self._gain(self.best, row, self.share(1 / 4))
            if math.isfinite(lead) and is_hopeless(Estimate(lead - _NEGLIGIBLE * scale, error)):
                continue
            worth, in_all = self._gain(self.best, row, self.lifetimes), self._gain(tuned, row, self.lifetimes)
            if worth.mean <= max(worth.standard_error, _NEGLIGIBLE * scale) and in_all.mean <= _ALL_NEGLIGIBLE * scale:
                self.best = row
