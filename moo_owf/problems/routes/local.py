"""Local search over a group's route openings: annealing to leave local optima, and descent to finish."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from moo_owf.problems.routes.groups import CLOSED, WIDEST, Group
from moo_owf.problems.routes.schedule import Schedule, fill, regular_genes, repaired
from moo_owf.search.control import Control
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import LocalSearchSettings

if TYPE_CHECKING:
    from moo_owf.problems.routes.problem import RoutesProblem

_STEPS_PER_GENE = 30
_HOTTEST, _COLDEST = 0.2, 0.002  # in route costs
_INTERVALS_TRIED = 10
_LONGEST_SHIFT = 24  # periods moved together


class GroupSearch:
    """Holds the best schedule found for a group. Every step ends at once when the run must stop."""

    def __init__(self, start: Schedule, control: Control, rng: np.random.Generator) -> None:
        self.group, self.best, self.control, self.rng = start.group, start, control, rng
        self.evaluations = 1

    def offer(self, schedule: Schedule) -> bool:
        """Count a schedule, and keep it if it is the best so far."""
        self.evaluations += 1
        better = schedule.beats(self.best)
        if better:
            self.best = schedule
        return better

    def try_regular_visits(self) -> None:
        intervals = np.unique(np.geomspace(1, self.group.gene_shape[0], _INTERVALS_TRIED).round())
        for genes in repaired(self.group, regular_genes(self.group, intervals)):
            if not self.control.should_stop():
                self.offer(self.best.with_genes(genes))

    def anneal(self, steps_per_gene: int = _STEPS_PER_GENE) -> None:
        """Take worse schedules too, ever less readily, and descend from the best one seen."""
        arrays = self.group.arrays
        route_cost = np.median(arrays.variant_cost[:, arrays.first_variant[:-1] + WIDEST])
        steps = steps_per_gene * self.best.genes.size
        losses_taken = route_cost * np.geomspace(_HOTTEST, _COLDEST, steps) * self.rng.exponential(size=steps)
        current = self.best
        for loss_taken in losses_taken:
            if self.control.should_stop():
                return
            genes = random_move(self.group, current.genes, self.rng)
            if not np.array_equal(genes, current.genes):
                tried = current.with_genes(genes)
                self.offer(tried)
                if tried.profit >= current.profit - loss_taken:
                    current = tried
        self.descend()

    def descend(self) -> None:
        """Take every small move that gains, until none does."""
        slots = list(np.ndindex(*self.group.gene_shape))
        unimproved = turn = 0
        while unimproved < len(slots):
            start = self.best
            for genes in _moves_at(start, *slots[turn % len(slots)]):
                if self.control.should_stop():
                    return
                self.offer(start.with_genes(genes))
            unimproved = unimproved + 1 if self.best is start else 0
            turn += 1


def local_search(problem: RoutesProblem, settings: LocalSearchSettings) -> Outcome:
    searches = start_searches(problem)
    for restart in range(settings.restarts + 1):
        problem.control.progress("annealing", restart, settings.restarts + 1)
        if problem.control.should_stop():
            break
        problem.workers.map(GroupSearch.anneal, searches)
    problem.evaluations += sum(each.evaluations for each in searches)
    return Outcome([problem.join([each.best for each in searches])])


def start_searches(problem: RoutesProblem) -> list[GroupSearch]:
    """A search for each group, at its best regular schedule."""
    return problem.workers.map(partial(_start_search, problem), range(len(problem.groups)))


def _start_search(problem: RoutesProblem, place: int) -> GroupSearch:
    group = problem.groups[place]
    start = fill(group, np.full(group.gene_shape, WIDEST))
    search = GroupSearch(start, problem.control, np.random.default_rng([problem.seed, place]))
    search.try_regular_visits()
    return search


def random_move(group: Group, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """New genes with a visit added, dropped, varied or moved, or with a run of visits shifted."""
    genes = genes.copy()
    steps, tours = genes.shape
    kind, place, other, widen = rng.random(4)
    period, tour = divmod(int(place * genes.size), tours)
    column = genes[:, tour]
    visits = column.nonzero()[0]
    if kind < 0.15 or not len(visits):
        column[period] = CLOSED if column[period] else WIDEST
    else:
        visit = visits[period * len(visits) // steps]
        if kind < 0.25:
            column[visit] = other * group.variant_counts[tour]
        elif kind < 0.35 and tours > 1:
            column[visit], genes[visit, int(other * tours)] = CLOSED, WIDEST
        elif kind < 0.6:
            target = min(max(visit + (-2, -1, -1, 1, 1, 2)[int(other * 6)], 0), steps - 1)
            column[visit], column[target] = column[target], column[visit]
        else:
            _shift(column, visit, other, keep_count=kind < 0.85)
    if widen < 0.5 and not 0.15 <= kind < 0.25:
        # Other timing calls for other actions, which a narrow variant would rule out.
        column[column != CLOSED] = WIDEST
    return genes


def _shift(column: np.ndarray, visit: int, draw: float, keep_count: bool) -> None:
    """Move a run of periods that holds `visit` by one. The period pushed out comes round, or is flipped as it does."""
    reach = min(_LONGEST_SHIFT, len(column))
    span, later = divmod(int(draw * 4 * reach), 2)
    end = visit + span - reach
    run = column[max(min(visit, end) - (not later), 0) : max(visit, end) + 1 + later]
    run[:] = np.roll(run, 1 if later else -1)
    if not keep_count:
        edge = 0 if later else -1
        run[edge] = CLOSED if run[edge] else WIDEST


def _moves_at(schedule: Schedule, period: int, tour: int) -> Iterator[np.ndarray]:
    """Genes with this visit added, dropped, moved by a period or sailed in another variant."""
    trimmed = schedule.filling.trimmed
    now = trimmed[period, tour]
    widened = trimmed.copy()
    widened[trimmed[:, tour] != CLOSED, tour] = WIDEST

    def changed(base: np.ndarray, *changes: tuple[int, int]) -> np.ndarray:
        genes = base.copy()
        for when, variant in changes:
            genes[when, tour] = variant
        return genes

    yield changed(widened, (period, CLOSED if now else WIDEST))
    if now == CLOSED:
        return
    for target in (period - 1, period + 1):
        if 0 <= target < len(trimmed) and trimmed[target, tour] == CLOSED:
            yield changed(widened, (period, CLOSED), (target, WIDEST))
    for variant in range(schedule.group.variant_counts[tour]):
        if variant != now:
            yield changed(trimmed, (period, variant))
