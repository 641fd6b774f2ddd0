"""What the cheapest solution saves against ignoring the seasons and against running to failure.

A plan that ignores the seasons may start in any period. Averaged over those, it costs what it would if every cost
stayed at its mean. So that baseline is the best plan for level costs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from moo_owf.core.control import Stopped
from moo_owf.problems.seasonal import measures
from moo_owf.problems.seasonal.costing import cost_independently, cost_policy
from moo_owf.problems.seasonal.model import NEVER, PREVENTIVE, has_seasons
from moo_owf.problems.seasonal.policy import Costing, running_to_failure
from moo_owf.results.solution import Findings
from moo_owf.results.tables import format_number
from moo_owf.search.local import local_search
from moo_owf.search.settings import LocalSearchSettings

if TYPE_CHECKING:
    from moo_owf.problems.seasonal.problem import SeasonalProblem

_SEARCH_SECONDS = 2.0
# max_age is pointed out once parts are replaced, on average, at more than this share of it.
_NEAR_MAX_AGE = 0.7


def searched(problem: SeasonalProblem, restarts: int) -> Costing:
    """The best policy that local search finds."""
    decision = local_search(problem, LocalSearchSettings(restarts=restarts)).decisions[0]
    return problem.costing(problem.policy_of(decision))


def compare_with_baselines(problem: SeasonalProblem, best: Costing) -> Findings:
    model, instance = problem.model, problem.instance
    cost, money = best.cost(model), f"{instance.currency}/year"
    left = measures.left_to_fail(best)
    unmaintained = cost if left.all() else cost_independently(model, running_to_failure(model)).cost(model)
    baselines = {"running to failure": unmaintained}
    if not has_seasons(model):
        baselines["ignoring the seasons"] = cost
    elif not problem.control.stop_requested:
        baselines["ignoring the seasons"] = _seasonless_cost(problem, best)
    details = xr.Dataset(
        {"baseline_cost": ("baseline", list(baselines.values()), {"long_name": "Cost", "units": money})},
        coords={"baseline": np.array(list(baselines), dtype=object)},
    )
    notes = list(_remarks(problem, best, left))
    for name, other in baselines.items():
        if other and not np.isclose(cost, other, rtol=1e-6, atol=0):
            change = f"saves {1 - cost / other:.1%}" if cost < other else f"costs {cost / other - 1:.1%} more"
            notes.append(f"Against {name} ({format_number(other)} {money}), the cheapest solution {change}.")
    if best.actions is not None:
        details = details.merge(measures.joint_policy(instance, best.actions))
        what = "repair" if best.policy.earliest is None else "replace"
        notes.append(f"What to {what} depends on the state of all components: see joint_policy in result.nc.")
    return Findings(details, notes)


def _seasonless_cost(problem: SeasonalProblem, best: Costing) -> float:
    if problem.seasonless_cost is not None:
        return problem.seasonless_cost
    level = problem.without_seasons()
    with problem.control.at_most(min(_SEARCH_SECONDS, (problem.control.time_limit or math.inf) / 4)):
        costs = [cost_independently(level.model, best.policy.ages).cost(level.model)]
        with suppress(Stopped):
            # The solution's own policy is a candidate too, so that a weak search cannot inflate the saving.
            if same := cost_policy(level.model, best.policy._replace(waits=None), problem.control):
                costs.append(same.cost(level.model))
            if not problem.control.should_stop():
                costs.append(searched(level, restarts=1).cost(level.model))
    return min(costs)


def _remarks(problem: SeasonalProblem, best: Costing, left: np.ndarray) -> Iterator[str]:
    """Settings that shape the answer in a way that the user may not have meant."""
    instance, model = problem.instance, problem.model
    if instance.seasonality and any(isinstance(cost, tuple) for cost in instance.costs().values()):
        yield "seasonality applies to costs given as numbers; tables are taken as they stand."
    if problem.bound_by_max_age:
        replacements = (best.rates[:, PREVENTIVE] + best.repairs).mean(axis=1)[~left]
        if instance.max_age and (replacements * instance.max_age * _NEAR_MAX_AGE < 1).any():
            yield f"Parts often get near max_age={instance.max_age}; problem.max_age=null may cost less."
        if instance.max_age and left.any():
            yield "max_age does not bind what runs to failure, unless problem.allow_run_to_failure=false."
    elif (model.mean_life > 2 * instance.cycle_periods)[(best.policy.ages < NEVER).sum(axis=1) <= 1].any():
        yield (
            f"Some lives are long beside cycle_years={instance.cycle_years}, the longest gap between blocks. "
            "A longer cycle may cost less."
        )
