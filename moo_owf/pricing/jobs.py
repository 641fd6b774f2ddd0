"""What a job costs at each time of year. The five published models all price their work here."""

from dataclasses import dataclass

import numpy as np

from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.site import Farm
from moo_owf.farm.work import Action, Step, Work
from moo_owf.pricing.access import is_chartered
from moo_owf.pricing.charters import played_repair
from moo_owf.pricing.periods import Periods
from moo_owf.pricing.waiting import job_times

__all__ = [
    "JobCost",
    "Periods",
    "campaign_cost",
    "day_rate",
    "job_cost",
    "price",
    "replacement_cost",
]


@dataclass(frozen=True)
class JobCost:
    """The means for one job that arises in each period, in arrays of shape (periods,). Money is in the currency."""

    material: np.ndarray
    hire: np.ndarray  # the day rates of vessels and technicians
    mobilisation: np.ndarray
    lost_revenue: np.ndarray
    lost_mwh: np.ndarray
    duration_days: np.ndarray
    downtime_days: np.ndarray
    vessel_days: np.ndarray  # that are paid for
    possible: np.ndarray  # whether work can be planned for the period; a failure is repaired in any

    @property
    def without_mobilisation(self) -> np.ndarray:
        return self.material + self.hire + self.lost_revenue

    @property
    def total(self) -> np.ndarray:
        return self.without_mobilisation + self.mobilisation


def job_cost(farm: Farm, component: Component, action: Action, periods: Periods) -> JobCost:
    """The cost of one kind of work on one component: `price` of `farm.work(component, action)`."""
    return price(farm, farm.work(component, action), periods)


def price(farm: Farm, work: Work, periods: Periods) -> JobCost:
    """The cost of one job, with its waiting for weather, parts and vessel.

    A repair by a vessel on request bears its share of the farm's charters, idle days included, and waits as long as
    the charter rules make it. Any other job bears its own vessel days and a whole mobilisation of each vessel that has
    to be called. Planned jobs can share that fee, and must fill the shortest charter: see `campaign_cost`.

    Parameters
    ----------
    farm
        Gives the weather, the rates and the price of electricity.
    work
        From `farm.work` or `farm.service_work`.
    periods
        Those of the model.

    Returns
    -------
    The means for each period.
    """
    times = job_times(farm, work, periods)
    steps = list(zip(work.steps, times.step_days, strict=True))
    hire = np.sum([_team_rate(farm, step) * days for step, days in steps], axis=0)
    played = played_repair(farm, work)
    mobilisation, vessel_days = np.zeros((2, periods.count))
    for vessel in dict.fromkeys(step.vessel for step in work.steps):
        if played and is_chartered(vessel):
            calls, paid_days = (periods.means(each) for each in played.charters[vessel.name])
        else:
            calls = np.full(periods.count, vessel.is_called)
            paid_days = np.sum([days for step, days in steps if step.vessel == vessel], axis=0)
            if is_chartered(vessel) and not work.is_planned:
                paid_days = np.maximum(paid_days, vessel.charter_days or 0)
        hire += _vessel_rate(farm, vessel) * paid_days
        mobilisation += vessel.mobilisation_cost * calls
        vessel_days += paid_days
    duration, downtime, lost = times.duration_days, times.downtime_days, times.lost_mwh
    if played:
        duration, downtime, lost = map(periods.means, (played.duration_days, played.downtime_days, played.lost_mwh))
    revenue = lost * periods.electricity_prices(farm)
    material = np.full(periods.count, work.material)
    return JobCost(material, hire, mobilisation, revenue, lost, duration, downtime, vessel_days, times.possible)


def day_rate(farm: Farm, work: Work) -> float:
    """What a day of the job's vessel and team costs."""
    return _vessel_rate(farm, work.vessel) + _team_rate(farm, work.main_step)


def campaign_cost(vessel: Vessel, vessel_days: float | np.ndarray) -> np.ndarray:
    """What one call of a vessel costs beyond the hire that its jobs bear.

    Parameters
    ----------
    vessel
        One that is at the farm anyway costs nothing more.
    vessel_days
        The sum over the campaign's jobs.

    Returns
    -------
    A mobilisation for each stay of at most `longest_charter_days`, and the day rate for what the jobs leave of
    `charter_days`; of the same shape as `vessel_days`.
    """
    days = np.asarray(vessel_days, float)
    stays = np.maximum(np.ceil(days / (vessel.longest_charter_days or np.inf)), 1)
    idle_days = np.maximum(stays * (vessel.charter_days or 0) - days, 0)
    return (stays * vessel.mobilisation_cost + (vessel.day_rate or 0) * idle_days) * vessel.is_called


def replacement_cost(farm: Farm, component: Component, action: Action, periods: Periods) -> np.ndarray:
    """The mean cost of a replacement in each period, without the mobilisation fee."""
    return job_cost(farm, component, action, periods).without_mobilisation


def _vessel_rate(farm: Farm, vessel: Vessel) -> float:
    """A job on a vessel that is there anyway takes the place of one of its teams."""
    return farm.need_of(vessel, "day_rate") / (1 if vessel.is_called else vessel.teams)


def _team_rate(farm: Farm, step: Step) -> float:
    """A vessel's own crew is part of its day rate."""
    return 0 if step.vessel.own_crew or not step.technicians else step.technicians * farm.technician_day_rate
