"""What the cheapest solution saves against ignoring the seasons and against running to failure.

A plan that ignores the seasons may start in any period. Averaged over those, it costs what it would if every cost
stayed at its mean. So that baseline is the best plan for level costs.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from moo_owf.problems.seasonal.model.arrays import NEVER, PREVENTIVE, Model
from moo_owf.problems.seasonal.model.costing import cost_independently
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.policy import Costing, running_to_failure
from moo_owf.problems.seasonal.report import measures
from moo_owf.results.solution import Findings
from moo_owf.results.tables import format_number

# max_age is pointed out once parts are replaced, on average, at more than this share of it.
_NEAR_MAX_AGE = 0.7


def compare_with_baselines(
    instance: SeasonalInstance, model: Model, best: Costing, seasonless_cost: float | None, by_age: bool
) -> Findings:
    """Set the cheapest solution beside its baselines.

    Parameters
    ----------
    instance, model
        The instance and its arrays.
    best
        The cheapest solution.
    seasonless_cost
        The yearly cost of ignoring the seasons, if it is known.
    by_age
        Whether the problem is `arp`, which `max_age` binds and the cycle does not.

    Returns
    -------
    `baseline_cost`, a joint policy's table, and notes on the savings and on settings that shape the answer.
    """
    cost, money = best.cost(model), f"{instance.currency}/year"
    left = measures.left_to_fail(best)
    unmaintained = cost if left.all() else cost_independently(model, running_to_failure(model)).cost(model)
    baselines = {"running to failure": unmaintained}
    if seasonless_cost is not None:
        baselines["ignoring the seasons"] = seasonless_cost
    details = xr.Dataset(
        {"baseline_cost": ("baseline", list(baselines.values()), {"long_name": "Cost", "units": money})},
        coords={"baseline": np.array(list(baselines), dtype=object)},
    )
    notes = list(_remarks(instance, model, best, by_age))
    for name, other in baselines.items():
        if other and not np.isclose(cost, other, rtol=1e-6, atol=0):
            change = f"saves {1 - cost / other:.1%}" if cost < other else f"costs {cost / other - 1:.1%} more"
            notes.append(f"Against {name} ({format_number(other)} {money}), the cheapest solution {change}.")
    if best.actions is not None:
        details = details.merge(measures.joint_policy(instance, best.actions))
        what = "repair" if best.policy.earliest is None else "replace"
        notes.append(f"What to {what} depends on the state of all components: see joint_policy in result.nc.")
    return Findings(details, notes)


def _remarks(instance: SeasonalInstance, model: Model, best: Costing, by_age: bool) -> Iterator[str]:
    """Settings that shape the answer in a way that the user may not have meant."""
    left = measures.left_to_fail(best)
    if instance.seasonality and any(isinstance(cost, tuple) for cost in instance.costs().values()):
        yield "seasonality applies to costs given as numbers; tables are taken as they stand."
    if by_age:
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
