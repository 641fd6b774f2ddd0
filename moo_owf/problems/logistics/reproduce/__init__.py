"""The simulator beside the published ones, in the comparisons of Dinwoodie et al. (2015) and IEA Wind Task 26."""

from collections.abc import Iterator

from moo_owf.core.estimates import Estimate, estimate
from moo_owf.core.workers import Workers
from moo_owf.problems.logistics.reproduce.cases import cases, figures
from moo_owf.problems.logistics.reproduce.cells import Judge
from moo_owf.problems.logistics.reproduce.exhibits import exhibits
from moo_owf.problems.published import Comparison, Exhibit, Verdict

# Multiples of the bundled weather's 40 years, so that all years weigh the same.
_LIFETIMES, _FULL_LIFETIMES, _SETTLING_LIFETIMES = 400, 1_200, 12_000


def recompute(full: bool) -> Iterator[Comparison | Exhibit]:
    """Every case on generated weather. With `full`, one that has an inconclusive cell gets ten times the lifetimes."""
    judge, workers = Judge(), Workers(-1)
    ours: dict[str, dict[str, Estimate]] = {}
    for case, instance in cases():
        for lifetimes in (_FULL_LIFETIMES, _SETTLING_LIFETIMES) if full else (_LIFETIMES,):
            ours[case] = {name: estimate(values) for name, values in figures(instance, lifetimes, workers).items()}
            cells = judge.cells(case, ours[case])
            if all(cell.verdict != Verdict.INCONCLUSIVE for cell in cells):
                break
        yield from cells
    yield from exhibits(ours)
