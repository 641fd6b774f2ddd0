"""What the cheapest solution saves against ignoring the seasons and against running to failure.

A plan that ignores the seasons is the best one for level costs, started in any period. Averaged over those, it costs
what it would if every cost stayed at its mean, unless work falls in a closed period and has to wait for an open one.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from moo_owf.core.wording import listed
from moo_owf.problems.seasonal.model.arrays import CAMPAIGN_RULE, INFINITE_AGE, PREVENTIVE, Model
from moo_owf.problems.seasonal.model.costing import cost_independently
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.periods import duration, period_unit
from moo_owf.problems.seasonal.model.policy import Costing, running_to_failure
from moo_owf.problems.seasonal.report import measures
from moo_owf.problems.seasonal.report.answer import answer
from moo_owf.results.solution import Findings
from moo_owf.results.tables import format_number

# max_age is pointed out once parts are replaced, on average, at more than this share of it.
_NEAR_MAX_AGE = 0.7
_DEAR_CAMPAIGNS = 0.02  # of the cost
_LEAST_PLAUSIBLE_AVAILABILITY = 0.8
_MOST_FAILURE_WEIGHT = 1.05  # a mean life of ten periods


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
    `baseline_cost`, a joint policy's table, the answer in words, and notes on what may surprise in it.
    """
    cost, money = best.cost(model), f"{instance.currency}/year"
    left = measures.left_to_fail(best)
    unmaintained = cost if left.all() else cost_independently(model, running_to_failure(model)).cost(model)
    baselines = {"running to failure": unmaintained}
    if seasonless_cost is not None:
        baselines["ignoring the seasons"] = seasonless_cost
    cost += instance.fixed_cost
    baselines = {name: other + instance.fixed_cost for name, other in baselines.items()}
    details = xr.Dataset(
        {"baseline_cost": ("baseline", list(baselines.values()), {"long_name": "Cost", "units": money})},
        coords={"baseline": np.array(list(baselines), dtype=object)},
    )
    notes = [*_warnings(instance, model, best), *_remarks(instance, model, best, by_age)]
    for name, other in list(baselines.items())[1:]:
        if other and not np.isclose(cost, other, rtol=1e-6, atol=0):
            change = f"saves {1 - cost / other:.1%}" if cost < other else f"costs {cost / other - 1:.1%} more"
            notes.append(f"Against {name} ({format_number(other)} {money}), the cheapest solution {change}.")
    if best.actions is not None:
        details = details.merge(measures.joint_policy(instance, best.actions))
        if best.policy.earliest is not None:
            notes.append(
                "The calendar holds while the other components are new, and the opportunities are the lowest ages "
                "beside other work. For the cases between, joint_policy in result.nc has every state."
            )
    return Findings(details, notes, answer(instance, model, best, baselines["running to failure"]))


def _warnings(instance: SeasonalInstance, model: Model, best: Costing) -> Iterator[str]:
    """Results that a planner should not take as they stand."""
    per_year, components = instance.periods_per_year, instance.components
    down = best.repairs.mean(axis=1) * model.failure_weight * [each.downtime for each in components]
    if 1 - down.sum() < _LEAST_PLAUSIBLE_AVAILABILITY:
        yield (
            f"The downtime of failures adds up to {down.sum():.0%} of the time, most of all for "
            f"{instance.names[down.argmax()]}. That is implausible: check the failure rates and the vessels. "
            "Failures are counted as if a stopped turbine went on failing, so the cost is too high."
        )
    coarse_lives = model.mean_life > _MOST_FAILURE_WEIGHT * np.array([each.mean_life for each in components])
    short = [each.name for each, flag in zip(components, coarse_lives & model.searched, strict=True) if flag]
    if short and instance.repeat_failures:
        yield (
            f"The life of {listed(short)} is short beside a {period_unit(per_year)}, so failures under preventive work "
            "are overstated. More periods_per_year would be more exact."
        )
    if instance.remaining_years is not None:
        for each, ages in zip(components, measures.critical_ages(model, best)[1], strict=True):
            if max(each.ages, default=0) + instance.remaining_years * per_year < ages.min() < INFINITE_AGE:
                yield (
                    f"No {each.name} gets {duration(int(ages.min()), per_year)} old in the farm's remaining life, "
                    "so in practice it runs to failure."
                )


def _remarks(instance: SeasonalInstance, model: Model, best: Costing, by_age: bool) -> Iterator[str]:
    """Settings that shape the answer in a way that the user may not have meant."""
    left = measures.left_to_fail(best)
    searched, few_blocks = model.searched, (best.policy.ages < INFINITE_AGE).sum(axis=1) <= 1
    if instance.seasonality and any(isinstance(cost, tuple) for cost in instance.costs().values()):
        yield "seasonality applies to costs given as numbers; tables are taken as they stand."
    if by_age:
        replacements = (best.rates[:, PREVENTIVE] + best.repairs).mean(axis=1)[~left]
        if instance.max_age and (replacements * instance.max_age * _NEAR_MAX_AGE < 1).any():
            yield f"Parts often get near max_age={instance.max_age}; problem.max_age=null may cost less."
        yearly_campaign = model.rule == CAMPAIGN_RULE and model.years == 1 and np.count_nonzero(best.setups) == 1
        if (
            yearly_campaign
            and (share := best.cost_terms(model)["setup_cost"] / (best.cost(model) + instance.fixed_cost or 1))
            > _DEAR_CAMPAIGNS
        ):
            yield f"Yearly campaigns make up {share:.0%} of the cost. problem.cycle_years=2 lets the plan skip a year."
        if instance.max_age and left.any():
            yield "max_age does not bind what runs to failure, unless problem.allow_run_to_failure=false."
    elif (model.mean_life > 2 * instance.cycle_periods)[searched & few_blocks].any():
        yield (
            f"Some lives are long beside cycle_years={instance.cycle_years}, the longest gap between blocks. "
            "A longer cycle may cost less."
        )
