"""From a search's candidates to one recommendation, on lifetimes that the search has not seen.

All candidates play the same lifetimes, so two are compared by the mean and standard error of their differences.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.estimates import Estimate, estimate
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.logistics.model.trials import PROFIT_LOSS, SERVICES, Trials
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.problems.logistics.report.measures import is_beyond_noise
from moo_owf.simulation.decision import Decision

# The choice plays at least these lifetimes, and after a long search, so many for each that the search ended with.
_CHOICE_LIFETIMES, _PER_SEARCH_LIFETIME = 96, 12
_CHOICE_SET = 100
# The share of the lifetimes in each heat of a race, and the most candidates that go on from it.
_HEATS = ((1 / 32, 30), (1 / 8, 11), (3 / 8, 4), (1, 4))
_HOPELESS_ERRORS, _FEWEST_TO_JUDGE = 3, 8  # standard errors behind the leader, and the lifetimes that show it
_POLISH_ROUNDS = 5
_POLICY_IN_REACH = 0.01  # of the loss of profit: what tuning the fleet for a policy may still make up
# A change is dropped from the advice if it is worth less than its standard error or the first share of the loss of
# profit. All those dropped may together cost the second.
_TRIFLE, _ALL_TRIFLES = 0.0005, 0.0025


class Closing:
    """Chooses among repaired `rows`. `best` is the best so far at all times, so any step may be cut short."""

    def __init__(self, problem: LogisticsProblem, rows: np.ndarray) -> None:
        self.problem, self.encoding, self.control = problem, problem.encoding, problem.control
        wanted = max(_CHOICE_LIFETIMES, _PER_SEARCH_LIFETIME * problem.search_lifetimes)
        self.lifetimes = min(wanted, problem.reported_lifetimes)
        self.trials = Trials(problem.bench, _CHOICE_SET, problem.decode, self.control.should_stop)
        self._rows = np.unique(np.array([*rows, self.encoding.home, *self.encoding.starts]), axis=0)
        violations, means = problem.scores_at_hand(self._rows)
        self.best = self._rows[np.lexsort((means[:, PROFIT_LOSS], violations))[0]]
        self._earlier_bests: list[np.ndarray] = []
        self.finished = False

    def run(self, polish: bool) -> None:
        """Race the rows, `polish` the winner, try the starts' policies, and take back changes that do not matter."""
        with suppress(Stopped):
            self.control.progress("choosing the best", 0, 3)
            # Thresholds are tuned first, and only then compared with the policies, which cannot be tuned.
            tunable = self._rows[[self.problem.decode(row).policy is None for row in self._rows]]
            finalists = self._race(tunable, seeded=[self.encoding.home])
            self.best, self._earlier_bests = finalists[0], list(finalists[:0:-1])
            self.control.progress("choosing the best", 1, 3)
            for row in self._descent(self.best) if polish else ():
                self._take(row)
            self._try_policies(polish)
            self.control.progress("choosing the best", 2, 3)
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

    def _take(self, row: np.ndarray) -> None:
        self._earlier_bests.append(self.best)
        self.best = row

    def share(self, share: float) -> int:
        """That share of the lifetimes to choose on, and at least two."""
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
            lifetimes = self.share(share)
            figures = self.trials.figures(rows, lifetimes)
            losses = figures[:, :, PROFIT_LOSS]
            means, shortfall = losses.mean(axis=1), self._shortfall(figures)
            order = np.lexsort((means, shortfall))
            order = order[np.sort(np.unique(means[order], return_index=True)[1])][:kept]
            # Where the services are barely done, the leader may yet fall short, so one rival always stays.
            if lifetimes >= _FEWEST_TO_JUDGE:
                behind = [estimate(losses[row] - losses[order[0]]) for row in order[2:]]
                order = order[[True] * len(order[:2]) + [gap < _HOPELESS_ERRORS * error for gap, error in behind]]
            rows = np.array([*rows[order], *(seeded if share < 1 / 4 else ())])
        return rows

    def _gain(self, row: np.ndarray, over: np.ndarray, lifetimes: int) -> Estimate:
        """What `row` saves; infinite, of either sign, if one of them keeps up with the work better."""
        figures = self.trials.figures(np.array([row, over]), lifetimes)
        own, other = self._shortfall(figures)
        if own != other:
            return Estimate(math.copysign(math.inf, other - own), 0)
        saving = estimate(figures[1, :, PROFIT_LOSS] - figures[0, :, PROFIT_LOSS])
        return Estimate(saving.mean, float(np.nan_to_num(saving.standard_error)))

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
            gain, place = max((self._gain(each, row, self.lifetimes), place) for place, each in enumerate(rows))
            if gain.mean <= gain.standard_error:
                return
            yield (row := rows[place])

    def _try_policies(self, polish: bool) -> None:
        """Race the starts that have a policy, and the best row's fleet under each. A near winner is polished too."""
        starts = [row for row in self.encoding.starts if self.problem.decode(row).policy]
        if not starts:
            return
        rival = self._race(np.array([*self.encoding.under_each_policy(self.best), *starts]))[0]
        in_reach = self._gain(rival, self.best, self.lifetimes).mean > -_POLICY_IN_REACH * self._profit_loss(self.best)
        for row in chain([rival], self._descent(rival) if polish and in_reach else ()):
            if self._gain(row, self.best, self.lifetimes).mean > 0:
                self._take(row)

    def _profit_loss(self, row: np.ndarray) -> float:
        return float(self.trials.figures(row[None], self.lifetimes)[0, :, PROFIT_LOSS].mean())

    def _simplify(self) -> None:
        """Set whole subjects back to current practice, and then single genes, wherever that costs next to nothing."""
        tuned, home = self.best, self.encoding.home
        self._earlier_bests.append(tuned)
        scale = self._profit_loss(tuned)
        for columns in (*self.encoding.subjects.values(), *([each] for each in range(len(home)))):
            row = self.best.copy()
            row[columns] = home[columns]
            row = self.encoding.repair(row[None])[0]
            if (row != home).sum() >= (self.best != home).sum():
                continue
            early = self._gain(row, self.best, self.share(1 / 4))
            if math.isfinite(early.mean) and -early.mean > 3 * early.standard_error + _TRIFLE * scale:
                continue
            gain, in_all = self._gain(row, self.best, self.lifetimes), self._gain(row, tuned, self.lifetimes)
            if -gain.mean <= max(gain.standard_error, _TRIFLE * scale) and -in_all.mean <= _ALL_TRIFLES * scale:
                self.best = row
