"""The seasonal instance of one turbine of a farm. Period 1 starts in January."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from moo_owf.core import weibull
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.description import TURBINE, Component, Vessel
from moo_owf.farm.site import Farm, Life
from moo_owf.pricing.demand import failures_per_year
from moo_owf.pricing.jobs import JobCost, Periods, campaign_cost, job_cost
from moo_owf.problems.seasonal.model.instance import MAX_COMPONENT_PERIODS, MAX_CYCLE_PERIODS, work_limit_passed

# It holds gaps of 1, 2, 3, 4, 6 and 12 years between blocks.
_CYCLE_YEARS = 12
# The age with this cumulative hazard is reached by one part in a million.
_LAST_HAZARD = 13.8
_AGES_TRIED = 2_000
# Age replacement typically leaves about this share of the failures, so a failure is priced over the range down to it.
_FAILURES_LEFT = 0.4
_MOST_JOBS_FOLLOWED = 2_000


@dataclass(frozen=True)
class Part:
    """A component with its two jobs. Costs are for one job in each period."""

    component: Component
    life: Life
    ages_days: np.ndarray  # on each turbine
    corrective: JobCost
    preventive: JobCost
    vessel: Vessel  # of the preventive job
    planned_cost: np.ndarray  # without the mobilisation of `vessel`
    unavoidable_cost: float = 0.0  # what other repairs bear more if this one's failure is prevented

    @property
    def failures_per_year(self) -> float:
        return DAYS_PER_YEAR / weibull.mean_life(self.life.scale_days, self.life.shape)

    @property
    def mobilisation_cost(self) -> float:
        return self.vessel.mobilisation_cost * self.vessel.is_called


class TypicalCampaign(NamedTuple):
    """A typical campaign of one vessel."""

    parts: list[Part]  # with their planned jobs priced over the campaign's length
    jobs: float
    cost: float  # beyond its jobs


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
    parts = [_priced_part(farm, each, periods) for each in farm.components(options)]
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
        marginal = _with_unavoidable_costs(farm, gaining, periods)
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
    return [part for part in parts if _paying_age(farm, part) < math.inf]


def _campaigns(
    farm: Farm, parts: list[Part], periods: Periods, in_blocks: bool, cycle_years: int
) -> dict[str, TypicalCampaign]:
    by_vessel: dict[str, list[Part]] = {}
    for part in parts:
        by_vessel.setdefault(part.vessel.name, []).append(part)
    return {
        name: _typical_campaign(farm, served, periods, in_blocks, cycle_years) for name, served in by_vessel.items()
    }


def _priced_part(farm: Farm, component: Component, periods: Periods) -> Part:
    """A row of the farm's components, with each job priced as if it were the only planned one."""
    corrective = job_cost(farm, component, "corrective", periods)
    preventive = job_cost(farm, component, "preventive", periods)
    vessel, ages = farm.work(component, "preventive").vessel, farm.ages_days.get(component.name, np.zeros(1))
    planned = preventive.total - vessel.mobilisation_cost * vessel.is_called
    return Part(component, farm.life(component), ages, corrective, preventive, vessel, planned)


def _with_unavoidable_costs(farm: Farm, parts: list[Part], periods: Periods) -> list[Part]:
    """The parts, with how much of a repair's cost stays if its failure is prevented.

    Repairs share charters, so fewer failures leave each a larger share. With c the mean cost of a repair, and c' that
    at the share s of the failures, preventing one saves (c - s c') / (1 - s). The rest, (c' - c) s / (1 - s), stays.
    A farm with fewer turbines gives c'.
    """
    chartered = [farm.work(part.component, "corrective").vessel.charter_days is not None for part in parts]
    turbines = len(farm.turbine_names or ())
    kept = round(_FAILURES_LEFT * turbines)
    if not (kept and any(chartered)):
        return parts
    spread = ((np.arange(kept) + 0.5) * turbines / kept).astype(int)
    rows = [row.name for row in farm.description.components if row.asset == TURBINE and row.name in farm.ages_days]
    smaller = replace(
        farm, ages_days={**farm.ages_days, **{name: np.sort(farm.ages_days[name])[spread] for name in rows}}
    )

    def unavoidable(part: Part) -> float:
        more = job_cost(smaller, part.component, "corrective", periods).total.mean() - part.corrective.total.mean()
        shared = (part.corrective.hire + part.corrective.mobilisation).min()
        return float(np.clip(more * kept / (turbines - kept), 0, shared))

    return [
        replace(part, unavoidable_cost=unavoidable(part)) if shares else part
        for part, shares in zip(parts, chartered, strict=True)
    ]


def _paying_age(farm: Farm, part: Part) -> float:
    """The age in days from which replacing in the cheapest period pays; infinite if no part reaches such an age.

    For a rising hazard h and survival S, the best age T is where h(T) ∫S - (1 - S(T)), integrated from 0 to T, has
    risen to preventive / (corrective - preventive): Barlow and Proschan, Mathematical Theory of Reliability (1965).
    """
    possible, (shape, scale, _) = part.preventive.possible, part.life
    if shape <= 1 or not possible.any():
        return math.inf
    preventive = part.planned_cost[possible].min() + part.mobilisation_cost / len(part.ages_days)
    last_age = scale * _LAST_HAZARD ** (1 / shape)
    reach = (farm.description.remaining_years or math.inf) * DAYS_PER_YEAR + part.ages_days.max()
    # A short life can be timed to miss the dearest season. A long one meets all seasons alike.
    corrective = (
        part.corrective.total.max() if reach >= last_age else part.corrective.total.mean()
    ) - part.unavoidable_cost
    step = min(reach, last_age) / _AGES_TRIED
    ages = step * np.arange(1, _AGES_TRIED + 1)
    lived = step * weibull.survival(ages - step / 2, scale, shape).cumsum()
    hazard = shape / ages * weibull.cumulative_hazard(ages, scale, shape)
    pays = (hazard * lived - (1 - weibull.survival(ages, scale, shape))) * (corrective - preventive) > preventive
    return float(ages[pays.argmax()]) if pays.any() else math.inf


def _typical_campaign(
    farm: Farm, parts: list[Part], periods: Periods, in_blocks: bool, cycle_years: int
) -> TypicalCampaign:
    """The campaign for parts that need the same vessel.

    Its jobs are done one after the other from the start of a period, so a large campaign runs on into other seasons.

    Parameters
    ----------
    farm, periods
        The farm, and the periods of its year.
    parts
        At least one, each with a `_paying_age`.
    in_blocks
        Whether a campaign takes every part on every turbine, or those that have come of age. These gather for a year,
        or until they fill the charter.
    cycle_years
        The longest time between campaigns.

    Returns
    -------
    The parts repriced, the number of jobs, and the cost of mobilisation and idle days.
    """
    vessel = parts[0].vessel
    weights = [1 if in_blocks else part.failures_per_year for part in parts]
    days = np.average([part.preventive.vessel_days for part in parts], axis=0, weights=weights)
    jobs: float = sum(len(part.ages_days) for part in parts)
    if not in_blocks:
        yearly = _jobs_a_year(farm, parts)
        filling = (vessel.charter_days or 0) / days.min() if vessel.is_called and days.min() else 0
        jobs = max(yearly, min(filling, cycle_years * yearly, jobs))
    shares = _share_done_in(days / (vessel.teams * max(1, *vessel.count) * periods.days), jobs)
    repriced = [replace(part, planned_cost=shares @ part.planned_cost) for part in parts]
    return TypicalCampaign(repriced, jobs, float(campaign_cost(vessel, jobs * days.min())))


def _jobs_a_year(farm: Farm, parts: list[Part]) -> float:
    """The size of the campaign that a typical job is in: Σ n² / Σ n over the years, with n jobs in each.

    Parts of one age come due together, so this can be far above the yearly mean, which is its least value here.
    """
    steady = max(1.0, sum(len(part.ages_days) * part.failures_per_year for part in parts))
    if farm.description.remaining_years is None:
        return steady
    jobs = np.zeros(math.ceil(farm.description.remaining_years))
    for part in parts:
        age, (shape, scale, _) = _paying_age(farm, part), part.life
        wait = np.maximum(age - part.ages_days, 1)
        lasting = 1 - weibull.failure_chance(part.ages_days, wait, scale, shape)
        years = np.minimum(wait // DAYS_PER_YEAR, len(jobs)).astype(int)
        jobs += np.bincount(years, lasting, len(jobs) + 1)[:-1]
    return max(steady, jobs @ jobs / jobs.sum()) if jobs.any() else steady


def _share_done_in(lengths: np.ndarray, jobs: float) -> np.ndarray:
    """The share of a campaign's jobs by [period in which it begins, period in which the job does].

    `lengths` [period] is how many periods a job that begins in each takes.
    """
    count, followed = len(lengths), min(round(jobs), _MOST_JOBS_FOLLOWED)
    shares, now = np.zeros((count, count)), np.arange(count, dtype=float)
    for _ in range(followed):
        current = now.astype(int) % count
        shares[np.arange(count), current] += 1 / followed
        now += lengths[current] * jobs / followed
    return shares
