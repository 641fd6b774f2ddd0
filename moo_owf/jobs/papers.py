"""Each problem's published figures beside their recomputed values, by the name of the problem's folder."""

from collections.abc import Callable, Iterable

from moo_owf.problems.published import Comparison

Comparisons = Callable[[bool], Iterable[Comparison]]  # called with whether to run the paper's full grid


def _strategy() -> Comparisons:
    from moo_owf.problems.strategy.reproduce import comparisons

    return comparisons


def _seasonal() -> Comparisons:
    from moo_owf.problems.seasonal.reproduce import comparisons

    return comparisons


def _routes() -> Comparisons:
    from moo_owf.problems.routes.reproduce import comparisons

    return comparisons


def _next_pm() -> Comparisons:
    from moo_owf.problems.next_pm.reproduce import comparisons

    return comparisons


def _repair_kit() -> Comparisons:
    from moo_owf.problems.repair_kit.reproduce import comparisons

    return comparisons


def _logistics() -> Comparisons:
    from moo_owf.problems.logistics.reproduce import comparisons

    return comparisons


PAPERS: dict[str, Callable[[], Comparisons]] = {
    "strategy": _strategy,
    "seasonal": _seasonal,
    "routes": _routes,
    "next_pm": _next_pm,
    "repair_kit": _repair_kit,
    "logistics": _logistics,
}
