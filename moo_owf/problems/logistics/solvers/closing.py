"""From a search's candidates to one recommendation, on lifetimes that the search has not seen.

All candidates play the same lifetimes, so two are compared by the mean and standard error of their differences.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.estimates import Estimate, estimate
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.logistics.model.decision import Decision
from moo_owf.problems.logistics.model.trials import COST, LOSS, PROFIT_LOSS, SERVICES, Trials
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.problems.logistics.report.measures import is_beyond_noise
from moo_owf.results.front import non_dominated

CHOICE_LIFETIMES = 128
_CHOICE_SET = 100
# The share of the lifetimes in each heat of a race, and the candidates that go on from it.
_HEATS = ((1 / 32, 36), (1 / 8, 14), (3 / 8, 5), (1, 4))
_SHARE_FOR_THE_FRONT = 3 / 32
_POLISH_ROUNDS = 5
_FRONT_POINTS = 10
# A change is dropped from the advice if it is worth less than its standard error or the first share of the loss of
# profit. All those dropped may together cost the second.
_TRIFLE, _ALL_TRIFLES = 0.0005, 0.0025


class Closing:
    """Chooses among repaired `rows`. `best` is the best so far at all times, so any step may be cut short."""

    def __init__(self, problem: LogisticsProblem, rows: np.ndarray) -> None:
        self.problem, self.encoding, self.control = problem, problem.encoding, problem.control
        self.lifetimes = min(CHOICE_LIFETIMES, problem.reported_lifetimes)
        self._trials = Trials(problem.bench, _CHOICE_SET, problem.decode, self.control.should_stop)
        self._rows = np.unique(np.array([*rows, self.encoding.home, *self.encoding.starts]), axis=0)
        scores = np.array([problem.last_scores.get(row.tobytes(), (math.inf,) * 4) for row in self._rows])
        self._violations, self._means = scores[:, 0], scores[:, 1:]
        self.best = self._rows[np.lexsort((self._means[:, PROFIT_LOSS], self._violations))[0]]
        self._earlier_bests: list[np.ndarray] = []
        self.finished = False

    def run(self, polish: bool) -> None:
        """Race the rows, try the winner's neighbours if `polish`, and take back its changes that do not matter."""
        steps = 2 + _POLISH_ROUNDS * polish
        with suppress(Stopped):
            self.control.progress("choosing the best", 0, steps)
            means = self._trials.figures(self._rows, self._share(_SHARE_FOR_THE_FRONT)).mean(axis=1)
            self._violations, self._means = self.problem.violation(means), means
            finalists = self._race(self._rows, seeded=[self.encoding.home, *self.encoding.starts])
            self.best, self._earlier_bests = finalists[0], list(finalists[:0:-1])
            for step in range(1, steps - 1):
                self.control.progress("choosing the best", step, steps)
                if not self._polish(generator(self.problem.seed, Stream.CLOSING_SEARCH, step)):
                    break
            self.control.progress("choosing the best", steps - 1, steps)
            self._simplify()
            self.finished = True

    def recommendation(self) -> Decision:
        """The best, if the fresh lifetimes bear it out: it does the services, and beats current practice."""
        assessment, decode = self.problem.assessment, self.problem.decode
        rows = [self.best, *self._earlier_bests[::-1]][: 1 if self.control.stop_requested else 4]
        chosen = next((decode(row) for row in rows if assessment.does_services(decode(row))), None)
        home = decode(self.encoding.home)
        if not assessment.does_services(home):
            return chosen or decode(self.best)
        return chosen if chosen and is_beyond_noise(assessment.saving(chosen, against=home)) else home

    def front(self) -> list[Decision]:
        """A few rows spread evenly along the front, apart from the best; each costs a full set of fresh lifetimes."""
        usable = np.flatnonzero((self._violations == self._violations.min()) & np.isfinite(self._violations))
        if not len(usable):
            return []
        usable = usable[non_dominated(self._means[usable][:, [COST, LOSS]])]
        points = self._means[usable][:, [COST, LOSS]]
        points = points / np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1)
        taken = [int(self._means[usable, PROFIT_LOSS].argmin())]
        while len(taken) < min(_FRONT_POINTS, len(points)):
            taken.append(int(np.linalg.norm(points[:, None] - points[taken], axis=2).min(axis=1).argmax()))
        return [self.problem.decode(self._rows[usable[place]]) for place in taken[1:]]

    def _share(self, share: float) -> int:
        return min(self.lifetimes, max(2, math.ceil(share * self.lifetimes)))

    def _shortfall(self, figures: np.ndarray) -> np.ndarray:
        """The violation of each row, with a margin on the services so that they hold on other lifetimes too."""
        means, lifetimes = figures.mean(axis=1), figures.shape[1]
        margin = 2 * figures[:, :, SERVICES].std(axis=1) / math.sqrt(self.lifetimes)
        means[:, SERVICES] -= margin * (lifetimes > 1)
        return self.problem.violation(means)

    def _race(self, rows: np.ndarray, seeded: Sequence[np.ndarray] = ()) -> np.ndarray:
        """The few best rows, best first. `seeded` rows cannot fall in the early heats."""
        for share, kept in _HEATS:
            figures = self._trials.figures(rows, self._share(share))
            profit_loss = figures[:, :, PROFIT_LOSS].mean(axis=1)
            order = np.lexsort((profit_loss, self._shortfall(figures)))
            order = order[np.sort(np.unique(profit_loss[order], return_index=True)[1])]
            rows = np.array([*rows[order[:kept]], *(seeded if share < 1 / 4 else ())])
        return rows

    def _gain(self, row: np.ndarray, over: np.ndarray, lifetimes: int) -> Estimate:
        """What `row` saves; infinite, of either sign, if one of them keeps up with the work better."""
        figures = self._trials.figures(np.array([row, over]), lifetimes)
        own, other = self._shortfall(figures)
        if own != other:
            return Estimate(math.copysign(math.inf, other - own), 0)
        saving = estimate(figures[1, :, PROFIT_LOSS] - figures[0, :, PROFIT_LOSS])
        return Estimate(saving.mean, float(np.nan_to_num(saving.standard_error)))

    def _polish(self, rng: np.random.Generator) -> bool:
        """Move to the best neighbour, or to several good ones at once. False if none is clearly better."""
        neighbours = self.problem.neighbours(self.best, rng)
        if not len(neighbours):
            return False
        finalists = list(self._race(neighbours))
        together = self.best.copy()
        for row in finalists[::-1]:
            if self._gain(row, self.best, self.lifetimes).mean > 0:
                together = np.where(row != self.best, row, together)
        rows = [finalists[0], self.encoding.repair(together[None])[0]]
        gain, place = max((self._gain(row, self.best, self.lifetimes), place) for place, row in enumerate(rows))
        if gain.mean <= gain.standard_error:
            return False
        self._earlier_bests.append(self.best)
        self.best = rows[place]
        return True

    def _simplify(self) -> None:
        """Set whole subjects back to current practice, and then single genes, wherever that costs next to nothing."""
        tuned, home = self.best, self.encoding.home
        self._earlier_bests.append(tuned)
        scale = self._trials.figures(tuned[None], self.lifetimes)[0, :, PROFIT_LOSS].mean()
        for columns in (*self.encoding.subjects.values(), *([each] for each in range(len(home)))):
            row = self.best.copy()
            row[columns] = home[columns]
            row = self.encoding.repair(row[None])[0]
            if (row != home).sum() >= (self.best != home).sum():
                continue
            early = self._gain(row, self.best, self._share(1 / 4))
            if math.isfinite(early.mean) and -early.mean > 3 * early.standard_error + _TRIFLE * scale:
                continue
            gain, in_all = self._gain(row, self.best, self.lifetimes), self._gain(row, tuned, self.lifetimes)
            if -gain.mean <= max(gain.standard_error, _TRIFLE * scale) and -in_all.mean <= _ALL_TRIFLES * scale:
                self.best = row
