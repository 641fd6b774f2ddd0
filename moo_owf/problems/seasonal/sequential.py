"""The thesis's sequential heuristic, with the true cost of its schedule."""

import numpy as np

from moo_owf.problems.seasonal import kernel
from moo_owf.problems.seasonal.definition import SequentialSettings
from moo_owf.problems.seasonal.model import FRESH, LATE, block_ages
from moo_owf.problems.seasonal.modified_blocks import best_critical_ages
from moo_owf.problems.seasonal.policy import Costing, Policy, running_to_failure
from moo_owf.problems.seasonal.problem import ModifiedBlockProblem, SeasonalProblem
from moo_owf.search.outcome import Outcome

ORDERS = ("SF", "SR", "SC")


def sequential(problem: SeasonalProblem, settings: SequentialSettings) -> Outcome:
    order, costing = best_order(problem, ORDERS if settings.order == "best" else (settings.order,))
    notes = [f"The components were scheduled in the order {order}."]
    if problem.control.should_stop():
        notes.append("Time ran out, so later components could only join the blocks of earlier ones.")
    return Outcome([problem.keep(costing)], notes=notes)


def best_order(problem: SeasonalProblem, orders: tuple[str, ...] = ORDERS) -> tuple[str, Costing]:
    found: dict[str, Costing] = {}
    for order in orders:
        if not (found and problem.control.should_stop()):
            problem.control.progress("orders", len(found), len(orders))
            found[order] = problem.costing(Policy(_schedule(problem, _ranking(problem, order))))
            problem.evaluations += 1
    return min(found.items(), key=lambda item: item[1].cost(problem.model))


def _ranking(problem: SeasonalProblem, order: str) -> np.ndarray:
    """SF and SR are as in the thesis's tables; its text has them the other way round."""
    scales = np.array([each.weibull_scale for each in problem.instance.components])
    # Rounded, so that equal costs tie whatever their seasons.
    dearest_first = -problem.model.corrective.mean(axis=1).astype(np.float32)
    return np.lexsort((dearest_first, {"SF": -scales, "SR": scales, "SC": dearest_first}[order]))


def _schedule(problem: SeasonalProblem, ranking: np.ndarray) -> np.ndarray:
    """Each component in turn gets its best blocks, free of set-ups where an earlier one has a block."""
    model = problem.model
    ages, visits = running_to_failure(model), np.zeros(len(model.setup), bool)
    for k in ranking:
        prices = kernel.prices_among(model, k, kernel.quiet_with_visits(visits), 0.0)
        prices[FRESH] = prices[LATE]
        hurried = visits.any() and problem.control.should_stop()
        kernel.best_blocks(model, k, prices, visits if hurried else np.ones_like(visits), ages[k])
        blocks = ages[k] == 1
        modified = isinstance(problem, ModifiedBlockProblem)
        ages[k] = best_critical_ages(model, k, prices, blocks) if modified else block_ages(blocks)
        visits |= blocks
    return ages
