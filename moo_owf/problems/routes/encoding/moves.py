"""Small changes to a group's genes, for annealing, descent and mutation."""

from collections.abc import Iterator

import numpy as np

from moo_owf.problems.routes.encoding.groups import CLOSED, WIDEST, Group
from moo_owf.problems.routes.encoding.schedule import Schedule

_LONGEST_RUN = 16  # periods changed together
# Each as often as it is to be drawn.
_MOVES = ("flip", "flip", "vary", "hand over", "move", "move", "shift", "shift", "space evenly", "space evenly")


def random_move(group: Group, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """New genes, in which one tour's visits have changed."""
    genes = genes.copy()
    steps, tours = genes.shape
    kind, place, amount, widen = rng.random(4)
    period, tour = divmod(int(place * genes.size), tours)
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
