"""Lowering the bound on one group's profit until it meets the best schedule.

Variants of a tour that cost about the same form a family. The upper tree chooses only among families, each with
its widest offer at its lowest cost. At each of its leaves a lower tree chooses the variants themselves, and at the
leaves of that one the actions are settled.

The trees are searched in rounds. Each round shows that nothing lies above a floor, which then is the new bound, and
the next round sets the floor lower. So a search that is cut short has still gained something.
A node is dropped only if the bound of relaxation.py is at most the floor or the best profit, so after a full round

    optimum <= max(floor, best profit, bound of the leaves whose actions could not be settled).
"""

import hashlib
import math

import numpy as np

from moo_owf.core.proofs import gap_is_closed
from moo_owf.problems.routes.encoding import action_kernel
from moo_owf.problems.routes.encoding.annealing import GroupSearch
from moo_owf.problems.routes.encoding.groups import WIDEST, Group
from moo_owf.problems.routes.encoding.schedule import GENE, Schedule
from moo_owf.problems.routes.model.plan import strongest
from moo_owf.problems.routes.solvers.joint import settle
from moo_owf.problems.routes.solvers.relaxation import Duals, Relaxation, even_prices
from moo_owf.problems.routes.solvers.separable import ages_under, first_shares

_FAMILY_COST_RATIO = 0.8
_LOWER_TREE_PRICE_STEPS = 30
_MOST_LEAVES_REMEMBERED = 20_000
_FIRST_STEP = 0.15  # of the gap
_GROWTH_PER_ROUND = 4.0
# A round of at least this work that closes less than this share of the gap shows that the proof is out of reach.
_WORK_TO_JUDGE_PROGRESS, _LEAST_PROGRESS = 5e6, 0.1
# What a leaf costs, in the units of `Relaxation.work`: filling in its actions, tabulating its rewards, the overhead of
# its calls, and each state of the joint search. They only ration the search; no bound depends on them.
_WORK_PER_ACTION, _WORK_PER_AGE, _WORK_PER_LEAF, _WORK_PER_JOINT_STATE = 5, 0.2, 3_000, 3


class _OutOfWork(Exception):
    """The round's allowance is spent, or the run must stop."""


class GroupProof:
    """The search of one group, and `bound`, above which none of its plans can earn.

    Work is counted as in `Relaxation` instead of timed, so that a run within its time limit repeats exactly.
    """

    def __init__(self, search: GroupSearch) -> None:
        self.search, self.group, self.control = search, search.group, search.control
        self.bound = _bound_without_costs(self.group)
        self.work = 0.0
        self.next_round_work = 0.0  # an estimate; inf if there is nothing left to search
        self.stalled = False
        self._family = _families(self.group)
        self._choice_cost = _family_choice_cost(self.group, self._family)
        self._duals = Duals(even_prices(self.group, self._choice_cost), first_shares(self.group))
        self._floor, self._step, self._most_work = math.inf, 0.0, 0.0
        self._leaf_bounds: dict[bytes, float] = {}
        self._unsettled = -math.inf  # the bound on leaves with too many combinations of ages

    @property
    def proven(self) -> bool:
        return gap_is_closed(self.search.best.profit, self.bound, self._tolerance)

    @property
    def _tolerance(self) -> float:
        return 2 * self.search.best.noise

    @property
    def _profit_to_beat(self) -> float:
        return self.search.best.profit + self._tolerance

    def relax(self, steps: int) -> Relaxation:
        """The upper tree's relaxation around the best schedule, after `steps` more steps on its prices."""
        relaxation = Relaxation(self.search.best, self._choice_cost, self._duals, self.control)
        relaxation.tune_shares()
        relaxation.tune_prices(self._profit_to_beat, steps, by_level=False)
        if len(np.unique(self._family)) > 2:
            relaxation.tune_prices(self._profit_to_beat, steps, by_level=True)
        self._duals, self.bound = relaxation.duals, min(self.bound, relaxation.bound)
        return relaxation

    def settle_best(self) -> None:
        """Give the best schedule the best joint actions for its routes."""
        self.search.offer(settle(self.search.best, self._duals.shares, -math.inf, self.control).schedule)

    def branch(self, relaxation: Relaxation, allowance: float, persist: bool) -> None:
        """Search round after round while the allowance of work lasts. Without `persist`, a stall ends it too."""
        self._most_work = self.work + allowance
        self._floor = min(self._floor, relaxation.bound)
        self._step = self._step or _FIRST_STEP * (self._floor - self._profit_to_beat)
        while not (self.proven or self.stalled) and self.work + self.next_round_work < self._most_work:
            gap, start = self.bound - self.search.best.profit, self.work
            # Two rounds close together would cost more than one.
            floor = self._floor - self._step if self._floor - 1.5 * self._step > self._profit_to_beat else -math.inf
            try:
                self._search_tree(relaxation, floor, upper=True)
            except _OutOfWork:
                self._check_progress(self.work - start, self._step / gap, persist)
                self.next_round_work, self._step = self.work - start, self._step / 2
                return
            self._floor, self.bound = floor, min(self.bound, max(floor, self._unsettled, self.search.best.profit))
            self._check_progress(self.work - start, 1 - (self.bound - self.search.best.profit) / gap, persist)
            self._plan_next_round(self.work - start)

    def _check_progress(self, work: float, share_of_gap: float, persist: bool) -> None:
        self.stalled = not persist and work > _WORK_TO_JUDGE_PROGRESS and share_of_gap < _LEAST_PROGRESS

    def _plan_next_round(self, work: float) -> None:
        """Work grows about exponentially as the floor falls. Size the next step for a steady growth."""
        if self.next_round_work:
            growth = max(_GROWTH_PER_ROUND * work / self.next_round_work, 1.01)
            self._step *= min(2, max(0.5, math.log(_GROWTH_PER_ROUND) / math.log(growth)))
        self.next_round_work = _GROWTH_PER_ROUND * work if self._floor > self._profit_to_beat else math.inf

    def _search_tree(self, relaxation: Relaxation, floor: float, upper: bool) -> None:
        """Find the best schedule of a relaxation, if it earns more than the floor."""
        counted = relaxation.work
        for genes in relaxation.leaves(lambda: max(floor, self._profit_to_beat)):
            self._spend(relaxation.work - counted)
            counted = relaxation.work
            if genes is not None:
                self._search_leaf(genes, floor, upper)
        self._spend(relaxation.work - counted)

    def _search_leaf(self, genes: np.ndarray, floor: float, upper: bool) -> None:
        key = hashlib.blake2b(bytes([upper]) + genes.tobytes(), digest_size=16).digest()
        if self._leaf_bounds.get(key, math.inf) <= max(floor, self._profit_to_beat):
            return
        schedule = self.search.best.with_genes(genes)
        self.search.offer(schedule)
        self._spend(
            _WORK_PER_ACTION * schedule.filling.actions.size + _WORK_PER_AGE * self.group.states + _WORK_PER_LEAF
        )
        heads = (genes + self.group.arrays.first_variant[:-1]).repeat(self.group.variant_counts, axis=1)
        if upper and np.count_nonzero(self._family == heads) > genes.size:
            bound = self._search_variants(schedule, self._family == heads, floor)
        else:
            bound = self._search_actions(schedule, floor)
        if len(self._leaf_bounds) < _MOST_LEAVES_REMEMBERED:
            self._leaf_bounds[key] = bound

    def _search_variants(self, schedule: Schedule, choices: np.ndarray, floor: float) -> float:
        choice_cost = np.where(choices, self.group.arrays.variant_cost, np.inf)
        lower = Relaxation(
            schedule, choice_cost, Duals(np.zeros_like(self._duals.prices), self._duals.shares), self.control
        )
        lower.tune_prices(self._profit_to_beat, _LOWER_TREE_PRICE_STEPS, by_level=True, enough=floor)
        self._spend(lower.work)
        if lower.bound > max(floor, self._profit_to_beat):
            self._search_tree(lower, floor, upper=False)
        return min(lower.bound, max(floor, self._profit_to_beat))

    def _search_actions(self, schedule: Schedule, floor: float) -> float:
        settled = settle(schedule, self._duals.shares, max(floor, self._profit_to_beat), self.control)
        self.search.offer(settled.schedule)
        self._spend(_WORK_PER_JOINT_STATE * settled.states)
        if settled.bound > max(floor, self._profit_to_beat):
            self._unsettled = max(self._unsettled, settled.bound)
        return settled.bound

    def _spend(self, work: float) -> None:
        self.work += work
        if self.work > self._most_work or self.control.should_stop():
            raise _OutOfWork


def _bound_without_costs(group: Group) -> float:
    """The revenue if the strongest actions were taken in every period."""
    allowed = action_kernel.allowed_by(group.arrays, np.full(group.gene_shape, WIDEST, GENE))
    ages = ages_under(group, strongest(allowed))
    hazard = np.take_along_axis(group.hazard[None], ages, axis=2).sum(axis=1)
    return float((group.arrays.revenue * np.exp(-hazard)).sum())


def _families(group: Group) -> np.ndarray:
    """[variant]: the variant that heads its family. A head offers all that the others do, for little more."""
    arrays = group.arrays
    family, cost = np.arange(len(group.variants)), arrays.variant_cost.sum(axis=0)
    for closed, end in zip(arrays.first_variant, arrays.first_variant[1:], strict=False):
        for variant in range(closed + 1, end):
            for head in range(closed + 1, variant):
                covered = not group.variants[variant].offers & ~group.variants[head].offers
                if family[head] == head and covered and cost[variant] >= _FAMILY_COST_RATIO * cost[head]:
                    family[variant] = head
                    break
    return family


def _family_choice_cost(group: Group, family: np.ndarray) -> np.ndarray:
    choice_cost = np.full_like(group.arrays.variant_cost, np.inf)
    np.minimum.at(choice_cost.T, family, group.arrays.variant_cost.T)
    return choice_cost
