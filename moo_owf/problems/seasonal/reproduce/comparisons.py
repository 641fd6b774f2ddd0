"""Each kind of cell beside what we compute for it, with the reason where the two differ."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from moo_owf.core.estimates import estimate
from moo_owf.problems.published import CellKey, Comparison, Expected, KnownDifference, read_expected
from moo_owf.problems.seasonal.definition import BRP
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE
from moo_owf.problems.seasonal.reproduce.cells import Case, Cell, genetic_runs, optimum, problem_of
from moo_owf.problems.seasonal.solvers.sequential import schedule_in_order

FITNESSES = {"printed": "as printed", "tables": "as inferred"}
# The first component's three blocks cost the same wherever they start.
TIED = {("double_mixed_lives", 0.1, "SR"), ("double_mixed_lives", 0.1, "SC"), ("triple", 0.1, "SR")}
# Where the printed figure is the inferred fitness of a chromosome that is not the fittest: its active months.
LESS_FIT = {
    (instance, seasonality): months
    for instance, seasonalities, months in (
        ("double_dear", (0.4,), (7, 12)),
        ("double_dear", (0.5,), (8, 12)),
        ("double_mixed_costs", (0.2, 0.3, 0.4), (3, 9)),
        ("double_mixed_costs", (0.5,), (7, 11)),
        ("double_mixed_lives", (0.1, 0.2, 0.3), (7, 12)),
        ("double_mixed_lives", (0.4, 0.5), (7, 11)),
        ("triple", (0.3,), (4, 8, 12)),
        ("triple", (0.4,), (8, 12)),
        ("quadruple", (0.1, 0.2, 0.3, 0.4, 0.5), (9, 21, 33)),
    )
    for seasonality in seasonalities
}

_TIE = (
    "The first component's four best schedules tie, and we take the earliest. The thesis's figure is the total from "
    "April, August and December, plus the 0.040 that no known rule explains."
)
_INFERRED = "This fitness drops e(g) and lets a repair's set-up follow the seasons. It was inferred from these figures."
_OTHER_FITNESS = "The figure does not follow equations (39) to (41), but the inferred fitness of the next row."
_SAME_VALUE = 1e-6  # between our value and the one expected


def compare(cell: Cell, seeds: range) -> Iterator[Comparison]:
    """The comparison for a cell. A genetic cell has one for each fitness, as a mean over the `seeds`."""
    if cell.method == "genetic":
        yield from (_genetic(cell, fitness, seeds) for fitness in FITNESSES)
    elif cell.method != "exact":
        yield _sequential(cell)
    elif cell.quantity == "months":
        yield Comparison(*cell.key(), cell.printed, _months(cell))
    else:
        step = cell.printed_step
        yield Comparison(*cell.key(), float(cell.printed), exact_figure(cell), step / 2, printed_step=step)


def exact_figure(cell: Cell) -> float:
    """A proven cost, or its percentage against the case that the cell's column refers to."""
    case, cost = cell.case, optimum(cell.case).cost
    if cell.quantity == "cost":
        return cost
    if cell.quantity == "increase %":
        return 100 * (cost / optimum(case._replace(instance=case.instance.removesuffix("_separate"))).cost - 1)
    references = {"saving %": case._replace(seasonality=0.0), "delay %": case._replace(max_wait=0)}
    return 100 * (1 - cost / optimum(references[cell.quantity]).cost)


def _months(cell: Cell) -> str:
    """The optimum's blocks. Of its turns round the cycle that cost the same, the thesis's if it is one of them."""
    case, (ages,) = cell.case, optimum(cell.case).costing.policy.ages
    turns = range(0, len(ages), len(ages) // case.cycle_years if case.seasonality else 1)
    spelt = [" ".join(map(str, np.flatnonzero(np.roll(ages, turn) < INFINITE_AGE) + 1)) for turn in turns]
    return cell.printed if cell.printed in spelt else spelt[0]


def _sequential(cell: Cell) -> Comparison:
    problem, step = problem_of(cell.case), cell.printed_step
    total = schedule_in_order(problem, problem.model, cell.method).total
    tied = (cell.case.instance, cell.case.seasonality, cell.method) in TIED
    known = _known(cell.key(), _TIE if tied else None)
    return Comparison(*cell.key(), float(cell.printed), total, step / 2, known=known, printed_step=step)


def _genetic(cell: Cell, fitness: str, seeds: range) -> Comparison:
    mean, error = estimate(np.array([run.fitness for run in genetic_runs(cell.case, fitness, seeds)]))
    key, printed = cell.key(FITNESSES[fitness]), fitness == "printed"
    return Comparison(
        *key,
        float(cell.printed),
        mean + cell.added,
        cell.printed_step,
        round(error, 10),
        _known(key, _OTHER_FITNESS if printed else _less_fit(cell.case)),
        cell.printed_step,
        fitted="" if printed else _INFERRED,
    )


def _less_fit(case: Case) -> str | None:
    periods = LESS_FIT.get((case.instance, case.seasonality))
    if periods is None:
        return None
    return f"The figure is this fitness for work in the months {', '.join(map(str, periods))}. Our runs end fitter."


def _known(key: CellKey, reason: str | None) -> KnownDifference | None:
    return KnownDifference(reason, _expected()[key], _SAME_VALUE) if key in _expected() else None


@cache
def _expected() -> dict[CellKey, Expected]:
    return read_expected(BRP.data_dir)
