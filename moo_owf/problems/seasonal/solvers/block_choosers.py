"""One component's best blocks or modified blocks under the campaign rule, for `search_campaigns`."""

import heapq
import itertools
import math
from functools import cache

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, Model, block_ages, gaps_before, one_year
from moo_owf.problems.seasonal.model.block_kernel import best_blocks
from moo_owf.problems.seasonal.model.campaigns import Choice, Chooser, age_chooser, campaign_prices, left_alone
from moo_owf.problems.seasonal.model.single_component_kernel import Response, respond

# A ranking gives up after costing schedules of so many periods² in all, or with so many entries waiting.
_RANKING_WORK = 4e8
_MOST_COSTED = 20_000
_MOST_WAITING = 400_000
_BEGUN, _COMPLETE, _COSTED = range(3)
Blocks = tuple[int, ...]


def block_chooser(model: Model) -> Chooser:
    """Chooses blocks by a shortest path, which is exact without delayed repair."""

    def choose(k: int, fees: np.ndarray) -> Choice:
        ages = np.empty(len(fees), int)
        maintained, left = best_blocks(model, k, campaign_prices(model, k, fees), np.ones(len(fees), bool), ages)
        return Choice(min(maintained, left) if model.may_run_to_failure else maintained, ages)

    return choose


def modified_block_chooser(model: Model, control: Control) -> Chooser:
    """Chooses modified blocks without delayed repair, from a ranking of each component's schedules."""
    ranking = cache(lambda k: _Ranking(model, k, control))
    return lambda k, fees: ranking(k).choose(fees) if model.plannable[k].any() else left_alone(model, k)


def arc_bounds(model: Model, k: int) -> np.ndarray:
    """The least that component `k` costs from just after a modified block up to and with the next.

    The part that leaves the first block has reached the next one's critical age if it survives, because that age is
    at most the gap. Parts that failures bring in meanwhile are taken to be replaced for nothing. So with hazard h,
    repair price c, and R(g) the repairs of a new part over the last g periods, a part of age a costs at least

        W(g, a) = h(a) (c + R(g - 1)) + (1 - h(a)) W(g - 1, a + 1),  W(0, a) = the preventive price.

    The bound is the least W over the ages at which the first block can have passed the part over.

    Returns
    -------
    The bound by [period of the year of the later block, gap from 0 to the cycle].
    """
    periods = len(model.setup)
    ends = np.arange(periods // model.years)
    hazard = model.hazard[k, : 2 * periods]
    bounds = np.full((len(ends), periods + 1), np.inf)
    values = np.tile(model.preventive[k, ends, None], 2 * periods + 1)
    repairs = np.zeros((len(ends), 2 * periods + 1))  # as `values`, but nothing is paid at the block
    for gap in range(1, periods + 1):
        broken = model.corrective[k, (ends - gap + 1) % periods, None] + repairs[:, :1]
        for table in (values, repairs):
            table[:, :-1] = hazard * broken + (1 - hazard) * table[:, 1:]
        bounds[:, gap] = values[:, : periods - gap or periods].min(axis=1)
    return bounds


class _Ranking:
    """A component's block schedules in rising order of their cost without fees, worked out only as far as needed.

    It is an A* search on `arc_bounds`. A complete schedule gets its best critical ages by value iteration, and waits
    again under that cost. Of schedules that differ by a turn of whole years, one stands for all.
    """

    def __init__(self, model: Model, k: int, control: Control) -> None:
        self.model, self.k, self.control = model, k, control
        self.periods, self.per_year = len(model.setup), len(model.setup) // model.years
        self.arcs = arc_bounds(model, k) / model.years
        self.open_periods = np.flatnonzero(model.plannable[k])
        self.unmaintained = left_alone(model, k)
        self.ceiling = self.unmaintained.lower if model.may_run_to_failure else math.inf
        self.to_close = {
            first: self._to_close(first) for first in self.open_periods[self.open_periods < self.per_year].tolist()
        }
        self.waiting: list[tuple[float, int, Blocks, float]] = [
            (rest[first], _BEGUN, (first,), 0.0) for first, rest in self.to_close.items()
        ]
        heapq.heapify(self.waiting)
        self.ranked: list[tuple[float, Blocks]] = []
        self.responses: dict[tuple[Blocks, bytes], Response] = {}
        self.budget = min(_MOST_COSTED, _RANKING_WORK / self.periods**2)

    def choose(self, fees: np.ndarray) -> Choice:
        """Fees only add to a cost, so the ranking is followed until its costs pass the best with fees."""
        best = self.unmaintained._replace(lower=self.ceiling)
        for rank in itertools.count():
            if rank == len(self.ranked) and not self._extend(best.lower):
                break
            lower, blocks = self.ranked[rank]
            if lower >= best.lower:
                return best
            for turn in range(0, self.periods, self.per_year):
                response = self._response(blocks, np.roll(fees, -turn))
                if response.lower < best.lower:
                    best = Choice(response.lower, np.roll(response.ages, turn))
        if not self.waiting or self.waiting[0][0] >= best.lower:
            return best
        return self._given_up(best)

    def _given_up(self, best: Choice) -> Choice:
        """The best schedule seen, with the ranking's bound or that of the best age policy."""
        by_age = age_chooser(one_year(self.model), None)(self.k, np.zeros(self.per_year)).lower
        seen = min(self.responses.values(), key=lambda each: each.lower, default=None)
        if seen is not None and seen.lower < best.lower:
            ages = seen.ages
        else:
            ages = best.ages if best.lower < math.inf else block_ages(self.model.plannable[self.k])
        return Choice(max(self.waiting[0][0], by_age), ages, tight=False)

    def _to_close(self, first: int) -> np.ndarray:
        """From a block in each period, the least cost up to the cycle's `first` block in the next cycle."""
        rest = np.full(self.periods, np.inf)
        for block in self.open_periods[self.open_periods >= first][::-1]:
            later = self.open_periods[self.open_periods > block]
            closing = self.arcs[first, first + self.periods - block]
            rest[block] = (self.arcs[later % self.per_year, later - block] + rest[later]).min(initial=closing)
        return rest

    def _extend(self, limit: float) -> bool:
        """Rank one more schedule. False if none costs less than `limit`, or if the budget or the time is spent."""
        while self.waiting and self.waiting[0][0] < limit:
            if self.budget < 0 or len(self.waiting) > _MOST_WAITING or self.control.should_stop():
                break
            lower, stage, blocks, so_far = heapq.heappop(self.waiting)
            if stage == _COSTED:
                self.ranked.append((lower, blocks))
                return True
            if stage == _BEGUN:
                self._continue(blocks, so_far)
            elif self._is_first_turn(blocks):
                self.budget -= 1
                self._wait(self._response(blocks, np.zeros(self.periods)).lower, _COSTED, blocks)
        return False

    def _continue(self, blocks: Blocks, so_far: float) -> None:
        first, last = blocks[0], blocks[-1]
        self._wait(so_far + self.arcs[first, first + self.periods - last], _COMPLETE, blocks)
        later = self.open_periods[self.open_periods > last]
        costs = so_far + self.arcs[later % self.per_year, later - last]
        lowers = costs + self.to_close[first][later]
        for block, cost, lower in zip(later.tolist(), costs.tolist(), lowers.tolist(), strict=True):
            self._wait(lower, _BEGUN, (*blocks, block), cost)

    def _wait(self, lower: float, stage: int, blocks: Blocks, so_far: float = 0.0) -> None:
        if lower < self.ceiling:
            heapq.heappush(self.waiting, (lower, stage, blocks, so_far))

    def _is_first_turn(self, blocks: Blocks) -> bool:
        turns = {block - block % self.per_year for block in blocks}
        return blocks == min(tuple(sorted((block - turn) % self.periods for block in blocks)) for turn in turns)

    def _response(self, blocks: Blocks, fees: np.ndarray) -> Response:
        key = blocks, fees[list(blocks)].tobytes()
        if key not in self.responses:
            mask = np.zeros(self.periods, bool)
            mask[list(blocks)] = True
            prices, latest = campaign_prices(self.model, self.k, fees), np.where(mask, gaps_before(mask), INFINITE_AGE)
            self.responses[key] = respond(self.model, self.k, prices, block_ages(mask), latest, math.inf)
        return self.responses[key]
