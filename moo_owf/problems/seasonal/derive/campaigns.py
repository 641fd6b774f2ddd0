"""How large a farm's campaigns are, and what that does to the price of their jobs."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from moo_owf.core import weibull
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.site import Farm
from moo_owf.pricing.jobs import Periods, campaign_cost
from moo_owf.problems.seasonal.derive.parts import Part, paying_age

_MOST_JOBS_FOLLOWED = 2_000


class Campaign(NamedTuple):
    """A typical campaign of one vessel."""

    parts: list[Part]  # with their planned jobs priced over the campaign's length
    jobs: float
    cost: float  # beyond its jobs


def typical_campaign(farm: Farm, parts: list[Part], periods: Periods, in_blocks: bool, cycle_years: int) -> Campaign:
    """The campaign for parts that need the same vessel.

    Its jobs are done one after the other from the start of a period, so a large campaign runs on into other seasons.

    Parameters
    ----------
    farm, periods
        The farm, and the periods of its year.
    parts
        At least one, each with a `paying_age`.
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
    return Campaign(repriced, jobs, float(campaign_cost(vessel, jobs * days.min())))


def _jobs_a_year(farm: Farm, parts: list[Part]) -> float:
    """The size of the campaign that a typical job is in: Σ n² / Σ n over the years, with n jobs in each.

    Parts of one age come due together, so this can be far above the yearly mean, which is its least value here.
    """
    steady = max(1.0, sum(len(part.ages_days) * part.failures_per_year for part in parts))
    if farm.description.remaining_years is None:
        return steady
    jobs = np.zeros(math.ceil(farm.description.remaining_years))
    for part in parts:
        age, (shape, scale, _) = paying_age(farm, part), part.life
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
