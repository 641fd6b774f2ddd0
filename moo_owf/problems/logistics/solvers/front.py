"""From a search's candidates to the few that are reported along the front, beside the recommendation."""

from itertools import pairwise

import numpy as np

from moo_owf.core.streams import Stream, generator
from moo_owf.problems.logistics.encoding.operators import blends, in_plenty, mutate
from moo_owf.problems.logistics.model.trials import COST, LOSS, PROFIT_LOSS, Trials
from moo_owf.problems.logistics.problem import FRONT_POINTS, LogisticsProblem
from moo_owf.problems.logistics.solvers.closing import Closing
from moo_owf.search.front import gaps_to_front, thinned
from moo_owf.simulation.decision import Decision

_SHARE, _SHARE_AT_FIRST = 1 / 8, 1 / 32  # of the lifetimes of the closing choice
_ROUNDS, _MOST_BLENDS, _KEPT = 5, 80, 22
_MUTANTS, _MUTANTS_OF_AN_END = 4, 14  # of each chosen point; no blend leads beyond an end


class Front:
    """Repaired `rows` with their mean figures: those of the search at first, so `refine` may be cut short."""

    def __init__(self, problem: LogisticsProblem, rows: np.ndarray) -> None:
        self.problem, self._rows = problem, rows
        self._violations, self._means = problem.scores_at_hand(rows)

    def refine(self, closing: Closing) -> None:
        """Score the rows afresh, and in each round add the most promising variations on those chosen."""
        problem, trials, best = self.problem, closing.trials, closing.best
        lifetimes, at_first = closing.share(_SHARE), closing.share(_SHARE_AT_FIRST)
        self._add(best[None], trials, lifetimes)
        for step in range(_ROUNDS):
            chosen, rng = self._chosen(best), generator(problem.seed, Stream.HEURISTIC, step)
            along = self._rows[chosen[np.argsort(self._means[chosen, COST], kind="stable")]]
            rows = self._variations(along, best, rng)
            means = trials.figures(np.vstack([rows, along]), at_first).mean(axis=1)
            violations = problem.clear_violation(means)
            gaps = gaps_to_front(means[:, [COST, LOSS]], violations == violations.min())
            self._add(rows[np.lexsort((gaps[: len(rows)], violations[: len(rows)]))[:_KEPT]], trials, lifetimes)

    def decisions(self, best: np.ndarray) -> list[Decision]:
        """The few that span the front best together with `best`. They are few as each costs many fresh lifetimes."""
        return [self.problem.decode(row) for row in self._rows[self._chosen(best)[1:]]]

    def _variations(self, along: np.ndarray, best: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """New rows near those `along` the front: mutants, and blends with their neighbours and with `best`.

        What suits one point, such as the season for the services, mostly suits the next as well.
        """
        encoding = self.problem.encoding
        pairs = [*pairwise(along), *pairwise(along[::-1]), *((row, best) for row in along)]
        blended = rng.permutation(self._new(np.vstack([blends(encoding, *pair) for pair in pairs])))[:_MOST_BLENDS]
        dearer = blends(encoding, along[-1], in_plenty(encoding, 1, rng))
        counts = np.full(len(along), _MUTANTS)
        counts[[0, -1]] = _MUTANTS_OF_AN_END
        mutants = mutate(encoding, np.repeat(along, counts, axis=0), rng)
        return self._new(encoding.repair(np.vstack([blended, dearer, mutants])))

    def _new(self, rows: np.ndarray) -> np.ndarray:
        rows = np.unique(rows, axis=0)
        return rows[~(rows[:, None] == self._rows).all(axis=2).any(axis=1)]

    def _add(self, rows: np.ndarray, trials: Trials, lifetimes: int) -> None:
        rows = np.unique(np.vstack([self._rows, rows]), axis=0)
        means = trials.figures(rows, lifetimes).mean(axis=1)
        self._rows, self._violations, self._means = rows, self.problem.violation(means), means

    def _chosen(self, best: np.ndarray) -> np.ndarray:
        """Places in the rows. The first is that of `best`, or of the most profitable if `best` is not among them."""
        is_best = (self._rows == best).all(axis=1)
        usable = np.flatnonzero(
            (is_best | (self._violations == self._violations.min())) & np.isfinite(self._violations)
        )
        if not len(usable):
            return usable
        first = np.lexsort((self._means[usable, PROFIT_LOSS], ~is_best[usable]))[0]
        return usable[thinned(self._means[usable][:, [COST, LOSS]], first, FRONT_POINTS)]
