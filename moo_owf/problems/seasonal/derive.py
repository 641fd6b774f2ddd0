"""The seasonal instance of one turbine of a farm. Period 1 starts in January."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from moo_owf.core import weibull
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.jobs import JobCost, Periods, campaign_cost, job_cost
from moo_owf.farm.site import Farm, Life
from moo_owf.problems.seasonal.model.instance import MAX_CYCLE_PERIODS

# It holds gaps of 1, 2, 3, 4, 6 and 12 years between blocks.
_CYCLE_YEARS = 12
# The age with this cumulative hazard is reached by one part in a million.
_LAST_HAZARD = 13.8
_AGES_SUMMED = 2_000


@dataclass(frozen=True)
class _Part:
    """A component with its two jobs priced."""

    component: Component
    life: Life
    corrective: JobCost
    preventive: JobCost
    vessel: Vessel  # of the preventive job

    @property
    def failures_per_year(self) -> float:
        return DAYS_PER_YEAR / weibull.mean_life(self.life.scale_days, self.life.shape)


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance of one turbine, with a cost table for each replacement.

    Parameters
    ----------
    farm
        Its `seasonal` section chooses the components, the periods and the rules.

    Returns
    -------
    The fields of `SeasonalInstance` as plain data.
    """
    options = farm.description.seasonal
    periods = Periods.of_year(options.periods_per_year)
    parts = [_priced(farm, each, periods) for each in farm.components(options)]
    turbines = len(farm.turbine_names or ()) or 1
    # The model has one set-up cost. What a job pays beyond it for its vessel's mobilisation goes to that job.
    setup = min(float(job.mobilisation.min()) for part in parts for job in (part.corrective, part.preventive))
    revenue = periods.totals(farm.daily_revenue)
    # Waits overlap on a turbine that hardly runs, and it cannot lose more than it would have earned.
    lost = sum(part.failures_per_year * part.corrective.lost_revenue.mean() for part in parts)
    overlap = max(0.0, 1 - revenue.sum() / lost) if lost else 0.0
    gaining = [part for part in parts if _can_gain(farm, part, turbines)]
    campaigns = _campaigns(gaining or parts, turbines) if options.setup_rule == "campaign" else {}
    main = max(campaigns, key=lambda name: campaigns[name][0], default=None)

    def component(part: _Part) -> dict[str, Any]:
        in_campaign = main in (None, part.vessel.name)
        if main is None:
            preventive = part.preventive.total - setup
        else:
            # The campaign holds one mobilisation of the main vessel. Another's is spread over its jobs of a year.
            fee = campaigns.get(part.vessel.name, (_fee(part.vessel), 1.0))
            preventive = part.preventive.total - _fee(part.vessel) + (0 if in_campaign else fee[0] / fee[1])
        corrective = part.corrective.total - overlap * part.corrective.lost_revenue - setup
        lost_share = farm.work(part.component, "corrective").lost_share
        return {
            "name": part.component.name,
            "weibull_scale": part.life.scale_days / periods.days,
            "weibull_shape": part.life.shape,
            "preventive_cost": np.maximum(preventive, 0).tolist(),
            "corrective_cost": np.maximum(corrective, 0).tolist(),
            "waiting_cost": None if lost_share == 1 else (lost_share * revenue).tolist(),
            "closed_periods": (np.flatnonzero(~part.preventive.possible) + 1).tolist(),
            "run_to_failure": not any(part is each for each in gaining),
            "in_campaign": in_campaign,
            "ages": (farm.ages_days.get(part.component.name, np.empty(0)) / periods.days).tolist(),
            "downtime": float(part.corrective.downtime_days.mean()) / periods.days,
        }

    return {
        "periods_per_year": periods.count,
        "cycle_years": options.cycle_years or min(_CYCLE_YEARS, MAX_CYCLE_PERIODS // periods.count),
        "currency": farm.description.currency,
        "site": farm.site.model_dump(),
        "remaining_years": farm.description.remaining_years,
        "notice": max((farm.work(part.component, "preventive").notice_days for part in gaining), default=0)
        / periods.days,
        "setup_cost": setup,
        "setup_rule": options.setup_rule,
        "turbines": turbines,
        "campaign_cost": None if main is None else campaigns[main][0],
        "repeat_failures": True,
        "heuristic_if_too_large": True,
        "max_wait": options.max_wait_periods,
        "waiting_cost": revenue.tolist(),
        "components": [component(part) for part in parts],
    }


def ages_from_farm(farm: Farm) -> dict[str, Any]:
    """As `from_farm`, for `arp`. Its campaigns recur every year, as critical ages need no long cycle."""
    instance = from_farm(farm)
    return {**instance, "cycle_years": 1} if instance["setup_rule"] == "campaign" else instance


def _priced(farm: Farm, component: Component, periods: Periods) -> _Part:
    corrective, preventive = (
        job_cost(farm, component, "corrective", periods),
        job_cost(farm, component, "preventive", periods),
    )
    return _Part(component, farm.life(component), corrective, preventive, farm.work(component, "preventive").vessel)


def _fee(vessel: Vessel) -> float:
    return vessel.mobilisation_cost * vessel.is_called


def _campaigns(parts: list[_Part], turbines: int) -> dict[str, tuple[float, float]]:
    """By vessel, what a campaign costs beyond its jobs, and their number, if it replaces a year's worth of parts."""
    campaigns = {}
    for name, vessel in {part.vessel.name: part.vessel for part in parts}.items():
        served = [part for part in parts if part.vessel.name == name]
        rates = turbines * np.array([part.failures_per_year for part in served])
        days = np.average([part.preventive.vessel_days.min() for part in served], weights=rates)
        jobs = max(1.0, float(rates.sum()))
        campaigns[name] = float(campaign_cost(vessel, jobs * days)), jobs
    return campaigns


def _can_gain(farm: Farm, part: _Part, turbines: int) -> bool:
    """Whether replacing in the cheapest period pays at an age that some part reaches in the farm's remaining life."""
    possible, (shape, scale, _) = part.preventive.possible, part.life
    if shape <= 1 or not possible.any():
        return False
    planned = part.preventive.total[possible].min() - _fee(part.vessel) * (1 - 1 / turbines)
    last_age = scale * _LAST_HAZARD ** (1 / shape)
    years, ages = farm.description.remaining_years, farm.ages_days.get(part.component.name)
    reach = np.inf if years is None else years * DAYS_PER_YEAR + (0 if ages is None else ages.max())
    # A short life can be timed to miss the dearest season. A long one meets all seasons alike.
    if reach >= last_age:
        return _pays_by(last_age, part.life, planned, part.corrective.total.max())
    return _pays_by(reach, part.life, planned, part.corrective.total.mean())


def _pays_by(age: float, life: Life, preventive: float, corrective: float) -> bool:
    """Whether the best age of replacement is at most `age`, for a rising hazard h and survival S.

    It is where h(T) ∫S - (1 - S(T)), integrated from 0 to T, has risen to preventive / (corrective - preventive):
    Barlow and Proschan, Mathematical Theory of Reliability (1965), chapter 4.
    """
    shape, scale, _ = life
    lived = age * weibull.survival(age * (np.arange(_AGES_SUMMED) + 0.5) / _AGES_SUMMED, scale, shape).mean()
    hazard = shape / age * weibull.cumulative_hazard(age, scale, shape)
    return bool(
        (hazard * lived - weibull.failure_chance(0, age, scale, shape)) * (corrective - preventive) > preventive
    )
