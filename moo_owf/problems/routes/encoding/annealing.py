"""Local search over a group's route openings: small moves, annealing to leave local optima, and descent to finish."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.routes.encoding.groups import CLOSED, WIDEST, Group
from moo_owf.problems.routes.encoding.schedule import Schedule, regular_genes, repaired

_STEPS_PER_GENE = 30
_HOTTEST, _COLDEST = 0.2, 0.002  # in route costs
_INTERVALS_TRIED, _REGULAR_STARTS = 10, 4
_LONGEST_RUN = 16  # periods changed together
# Each as often as it is to be drawn.
_MOVES = ("flip", "flip", "vary", "hand over", "move", "move", "shift", "shift", "space evenly", "space evenly")


class GroupSearch:
    """Holds the best schedule found for a group. Every step ends at once when the run must stop."""

    def __init__(self, start: Schedule, control: Control, rng: np.random.Generator) -> None:
        self.group, self.best, self.control, self.rng = start.group, start, control, rng
        self.evaluations = 1
        self._starts: Iterator[np.ndarray | None] = cycle([None])  # None stands for the best so far

    def offer(self, schedule: Schedule) -> bool:
        """Count a schedule, and keep it if it is the best so far."""
        self.evaluations += 1
        better = schedule.beats(self.best)
        if better:
            self.best = schedule
        return better

    def try_regular_visits(self) -> None:
        """Try visits at fixed intervals, and keep the best of them as starts for annealing."""
        intervals = np.unique(np.geomspace(1, self.group.gene_shape[0], _INTERVALS_TRIED).round())
        ranked = []
        for genes in repaired(self.group, regular_genes(self.group, intervals)):
            if not self.control.should_stop():
                schedule = self.best.with_genes(genes)
                self.offer(schedule)
                ranked.append((schedule.profit, genes))
        ranked.sort(key=lambda each: -each[0])
        self._starts = cycle([*(genes for _, genes in ranked[:_REGULAR_STARTS]), None])

    def anneal(self, steps_per_gene: int = _STEPS_PER_GENE) -> None:
        """Take worse schedules too, ever less readily, and then descend from the best one seen.

        Frequent small repairs and rare replacements are optima far apart, so runs start at different intervals.
        """
        arrays = self.group.arrays
        route_cost = np.median(arrays.variant_cost[:, arrays.first_variant[:-1] + WIDEST])
        steps = steps_per_gene * self.best.genes.size
        start = next(self._starts)
        current = self.best if start is None else self.best.with_genes(start)
        for step in range(steps):
            if self.control.should_stop():
                return
            genes = random_move(self.group, current.genes, self.rng)
            if not np.array_equal(genes, current.genes):
                tried = current.with_genes(genes)
                self.offer(tried)
                temperature = route_cost * _HOTTEST * (_COLDEST / _HOTTEST) ** (step / steps)
                if tried.profit >= current.profit - temperature * self.rng.exponential():
                    current = tried
        self.descend()

    def descend(self) -> None:
        """Take every small move that gains, until none does."""
        slots = list(np.ndindex(*self.group.gene_shape))
        unimproved = turn = 0
        while unimproved < len(slots):
            start = self.best
            for genes in moves_at(start, *slots[turn % len(slots)]):
                if self.control.should_stop():
                    return
                self.offer(start.with_genes(genes))
            unimproved = unimproved + 1 if self.best is start else 0
            turn += 1


def random_move(group: Group, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """New genes, in which one tour's visits have changed."""
    genes = genes.copy()
    steps, tours = genes.shape
    kind, position, amount, widen = rng.random(4)
    period, tour = divmod(int(position * genes.size), tours)
    column = genes[:, tour]
    visits = column.nonzero()[0]
    move = _MOVES[int(kind * len(_MOVES))] if len(visits) else "flip"
    visit = visits[period * len(visits) // steps] if len(visits) else period
    if move == "flip":
        column[period] = CLOSED if column[period] else WIDEST
    elif move == "vary":
        column[visit] = amount * group.variant_counts[tour]
    elif move == "hand over" and tours > 1:
        column[visit], genes[visit, int(amount * tours)] = CLOSED, WIDEST
    elif move == "shift":
        offset, later = divmod(int(amount * 4 * _LONGEST_RUN), 2)
        end = visit + offset - _LONGEST_RUN
        run = column[max(min(visit, end) - (not later), 0) : max(visit, end) + 1 + later]
        run[:] = np.roll(run, 1 if later else -1)
    elif move == "space evenly":
        run = column[visit : visit + rng.integers(2, _LONGEST_RUN + 1)]
        run[:] = CLOSED
        run[:: int(len(run) ** amount)] = WIDEST
    else:
        target = min(max(visit + (-2, -1, -1, 1, 1, 2)[int(amount * 6)], 0), steps - 1)
        column[visit], column[target] = column[target], column[visit]
    if widen < 0.5 and move != "vary":
        # Other timing calls for other actions, which a narrow variant would rule out.
        column[column != CLOSED] = WIDEST
    return genes


def moves_at(schedule: Schedule, period: int, tour: int) -> Iterator[np.ndarray]:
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
