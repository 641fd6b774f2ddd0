"""The seasonal instance of one turbine of a farm. Period 1 starts in January."""

import math
from typing import Any

import numpy as np

from moo_owf.farm.site import Farm
from moo_owf.pricing.demand import failures_per_year
from moo_owf.pricing.jobs import Periods
from moo_owf.problems.seasonal.derive.campaigns import Campaign, typical_campaign
from moo_owf.problems.seasonal.derive.parts import Part, paying_age, priced_part, with_unavoidable_costs
from moo_owf.problems.seasonal.model.instance import MAX_COMPONENT_PERIODS, MAX_CYCLE_PERIODS, work_limit_passed

# It holds gaps of 1, 2, 3, 4, 6 and 12 years between blocks.
_CYCLE_YEARS = 12


def from_farm(farm: Farm, in_blocks: bool = True) -> dict[str, Any]:
    """The instance of one turbine, with a cost table for each replacement.

    Parameters
    ----------
    farm
        Its `seasonal` section chooses the components, the periods and the rules.
    in_blocks
        False for `arp`, whose campaigns take only the parts that have come of age.

    Returns
    -------
    The fields of `SeasonalInstance` as plain data.
    """
    options = farm.description.seasonal
    periods, shared = Periods.of_year(options.periods_per_year), options.setup_rule == "campaign"
    parts = [priced_part(farm, each, periods) for each in farm.components(options)]
    cycle_years = options.cycle_years or min(_CYCLE_YEARS, MAX_CYCLE_PERIODS // periods.count)
    if shared and not in_blocks:
        cycle_years = _cycle_that_fits(cycle_years, len(parts), periods.count, options.max_wait_periods)
    turbines, revenue = len(farm.turbine_names or ()) or 1, periods.totals(farm.daily_revenue)
    # The model has one set-up cost. What a job pays beyond it for its vessel's mobilisation goes to that job.
    setup = min(float(job.mobilisation.min()) for part in parts for job in (part.corrective, part.preventive))
    # Waits overlap on a turbine that hardly runs, and it cannot lose more than it would have earned.
    lost = sum(part.failures_per_year * part.corrective.lost_revenue.mean() for part in parts)
    overlap = max(0.0, 1 - revenue.sum() / lost) if lost else 0.0

    gaining, marginal, campaigns = _gaining(farm, parts), [], {}
    if shared:
        marginal = with_unavoidable_costs(farm, gaining, periods)
        gaining = _gaining(farm, marginal)
        campaigns = _campaigns(farm, gaining, periods, in_blocks, cycle_years)
    if shared and not in_blocks:
        # At a campaign's prices, a part's best age may move beyond the farm's life.
        still = {part.component.name for each in campaigns.values() for part in _gaining(farm, each.parts)}
        gaining = [part for part in gaining if part.component.name in still]
        campaigns = _campaigns(farm, gaining, periods, in_blocks, cycle_years)
    main = max(campaigns, key=lambda name: campaigns[name].cost, default=None)
    searched = {part.component.name for part in gaining}
    repriced = {part.component.name: part for part in marginal}
    repriced |= {part.component.name: part for each in campaigns.values() for part in each.parts}

    def component(part: Part) -> dict[str, Any]:
        name, campaign = part.component.name, campaigns.get(part.vessel.name)
        in_campaign = main in (None, part.vessel.name)
        if main is None:
            mobilisation = part.mobilisation_cost - setup
        elif in_campaign:
            mobilisation = 0.0
        else:
            mobilisation = campaign.cost / campaign.jobs if campaign else part.mobilisation_cost
        corrective = part.corrective.total - overlap * part.corrective.lost_revenue - part.unavoidable_cost - setup
        lost_share = farm.work(part.component, "corrective").lost_share
        return {
            "name": name,
            "weibull_scale": part.life.scale_days / periods.days,
            "weibull_shape": part.life.shape,
            "preventive_cost": np.maximum(part.planned_cost + mobilisation, 0).tolist(),
            "corrective_cost": np.maximum(corrective, 0).tolist(),
            "waiting_cost": None if lost_share == 1 else (lost_share * revenue).tolist(),
            "closed_periods": (np.flatnonzero(~part.preventive.possible) + 1).tolist(),
            "run_to_failure": name not in searched,
            "in_campaign": in_campaign,
            "ages": (part.ages_days / periods.days).tolist(),
            "downtime": float(part.corrective.downtime_days.mean()) / periods.days,
        }

    fixed = sum(
        part.unavoidable_cost * failures_per_year(farm, part.component) for part in marginal if part.unavoidable_cost
    )
    notice = max((farm.work(part.component, "preventive").notice_days for part in gaining), default=0)
    return {
        "periods_per_year": periods.count,
        "cycle_years": cycle_years,
        "currency": farm.description.currency,
        "site": farm.site.model_dump(),
        "remaining_years": farm.description.remaining_years,
        "notice": notice / periods.days,
        "setup_cost": setup,
        "setup_rule": options.setup_rule,
        "turbines": turbines,
        "campaign_cost": None if main is None else campaigns[main].cost,
        "fixed_cost": fixed / turbines,
        "repeat_failures": True,
        "heuristic_if_too_large": True,
        "max_wait": options.max_wait_periods,
        "waiting_cost": revenue.tolist(),
        "components": [component(repriced.get(part.component.name, part)) for part in parts],
    }


def ages_from_farm(farm: Farm) -> dict[str, Any]:
    """`from_farm` for `arp`."""
    return from_farm(farm, in_blocks=False)


def _cycle_that_fits(years: int, components: int, per_year: int, max_wait: int) -> int:
    """The longest cycle of at most so many `years` that is not too large for critical ages."""
    most_periods = min(MAX_CYCLE_PERIODS, MAX_COMPONENT_PERIODS // components)
    years = max(1, min(years, most_periods // per_year))
    while years > 1 and work_limit_passed(components, years * per_year, max_wait, has_ages=True):
        years -= 1
    return years


def _gaining(farm: Farm, parts: list[Part]) -> list[Part]:
    return [part for part in parts if paying_age(farm, part) < math.inf]


def _campaigns(
    farm: Farm, parts: list[Part], periods: Periods, in_blocks: bool, cycle_years: int
) -> dict[str, Campaign]:
    by_vessel: dict[str, list[Part]] = {}
    for part in parts:
        by_vessel.setdefault(part.vessel.name, []).append(part)
    return {name: typical_campaign(farm, served, periods, in_blocks, cycle_years) for name, served in by_vessel.items()}
