"""How long a job takes at each time of year, and what the turbine loses meanwhile.

A job is started at hours spread evenly over every day of the farm's hourly weather, and followed through the
simulator's windows. It has the vessel to itself: there are no queues here.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo_owf.core.units import DAYS_PER_YEAR, MONTH_LENGTHS
from moo_owf.farm.description import Vessel
from moo_owf.farm.site import Farm, once_per_farm
from moo_owf.farm.work import Step, Work
from moo_owf.pricing.access import (
    energy_sums,
    sum_until,
    unavailable_days,
    windows_for,
    work_minutes,
    working_minutes,
    years_of_weather,
)
from moo_owf.pricing.demand import without_stock
from moo_owf.pricing.periods import Periods
from moo_owf.simulation.clock import DAY, HOUR
from moo_owf.simulation.lone_job import follow_job

_MONTHS = Periods.of_year(12)


@dataclass(frozen=True)
class JobTimes:
    """Means over the jobs that arise in each period, in arrays of shape (periods,)."""

    duration_days: np.ndarray  # from the failure, or from the planned start, until it is done
    step_days: np.ndarray  # shape (steps, periods): the days for which each step holds its vessel and team
    downtime_days: np.ndarray  # a day at half output counts as half
    lost_mwh: np.ndarray
    possible: np.ndarray  # whether work can be planned for the period; a failure is repaired in any

    @property
    def vessel_days(self) -> np.ndarray:
        return self.step_days.sum(axis=0)


class _ByDay(NamedTuple):
    """Means by the day of the year on which a job arises. Rows are duration, downtime, energy, then the steps."""

    values: np.ndarray
    in_season: np.ndarray  # the share of the jobs that meet no closed day
    in_season_values: np.ndarray  # `values`, with the other jobs counted as 0


def job_times(farm: Farm, work: Work, periods: Periods) -> JobTimes:
    """The times and losses of one job.

    A repair waits for its parts and for its vessel's mobilisation, and the turbine loses output from the failure on.
    Nobody pays a vessel through its closed season.

    Planned work finds vessel and parts there, and the turbine runs until the first visit. It is not begun so late
    that it runs into a closed season. A period in which that leaves few jobs is not `possible`; its figures are then
    those of holding the vessel until the season opens, so that they are finite but dear.

    Parameters
    ----------
    farm
        Gives the weather, the power and the dispatch rules.
    work
        From `farm.work` or `farm.service_work`.
    periods
        Those of the model.

    Returns
    -------
    The means for each period.
    """
    table = _by_day(farm, without_stock(farm, work))
    values = np.array([periods.means(row) for row in table.values])
    possible = np.ones(periods.count, bool)
    if work.is_planned and work.hours > 0:
        first = next(step for step in work.steps if step.hours > 0)
        possible = periods.means(working_minutes(farm, first.vessel)) > 0
        # A job that is longer than any season has to run across a closed one.
        if table.in_season.any():
            share = periods.means(table.in_season)
            possible &= share >= _MONTHS.means(table.in_season).max() / 2
            for row, sums in zip(values, table.in_season_values, strict=True):
                row[possible] = periods.means(sums)[possible] / share[possible]
    return JobTimes(values[0], values[3:], values[1], values[2], possible)


def workable_days(farm: Farm, vessel: Vessel, periods: Periods | None = None) -> np.ndarray:
    """The work that one team of a vessel can do, in whole shifts, less each window's transits and transfer.

    Parameters
    ----------
    farm, vessel
        A job of h hours uses h / `farm.description.shift_of(vessel).hours` of these days.
    periods
        By default the twelve calendar months, January first.

    Returns
    -------
    The mean for each period.
    """
    shifts = working_minutes(farm, vessel) / (HOUR * farm.description.shift_of(vessel).hours)
    return _MONTHS.means(shifts) * MONTH_LENGTHS if periods is None else periods.means(shifts) * periods.days


def start_times(years: int) -> np.ndarray:
    """Minutes of shape (years, 365, starts a day). Over the years, each hour of each date is met equally often."""
    stride = math.gcd(years, 24)
    hours = np.arange(years)[:, None, None] % stride + np.arange(0, 24, stride) + 0.5
    return np.arange(years * DAYS_PER_YEAR).reshape(years, DAYS_PER_YEAR, 1) * DAY + hours * HOUR


def describe(work: Work) -> str:
    """The job as a message names it."""
    return f"the service {work.name!r}" if work.action == "service" else f"the {work.action} work on {work.name!r}"


def lost_amount(work: Work, while_open: np.ndarray, since_begun: np.ndarray, in_visits: np.ndarray) -> np.ndarray:
    """The time or energy that a job loses, from how much there was while it was open, since it began and in visits."""
    stopped = {"never": np.zeros_like(in_visits), "visits": in_visits, "until_done": since_begun}[work.stops]
    return work.lost_share * while_open + (1 - work.lost_share) * stopped


@once_per_farm
def _by_day(farm: Farm, work: Work) -> _ByDay:
    vessels = [step.vessel for step in work.steps]
    all_windows = [windows_for(farm, step, describe(work)) for step in work.steps]
    energy = energy_sums(farm, any(each.has_limits for each in vessels))
    grid = start_times(years_of_weather(farm, vessels))
    opened = now = grid.ravel()
    begun, in_season = np.full(len(now), np.inf), np.ones(len(now), bool)
    in_visits, held = np.zeros((2, len(now))), []
    for number, (step, windows) in enumerate(zip(work.steps, all_windows, strict=True)):
        ready = now
        if step.lead_days and (number or not work.is_planned):
            ready = _next_midnight(now) + step.lead_days * DAY
        if not work.is_planned and step.vessel not in vessels[:number]:
            ready = np.maximum(ready, _arrival(step, opened))
        first, now, *visits = follow_job(windows, energy, ready, *map(float, work_minutes(farm, step)))
        begun, in_visits = np.minimum(begun, first), in_visits + visits
        closed_sums = np.r_[0, np.cumsum(unavailable_days(step.vessel))] * float(DAY)
        closed = sum_until(closed_sums, DAY, now) - sum_until(closed_sums, DAY, ready)
        in_season &= closed < 0.5
        held.append((now - ready - (0 if work.is_planned else closed)) / DAY)
    at_end, at_opening, at_beginning = (sum_until(energy, HOUR, times) for times in (now, opened, begun))
    values = np.array(
        [
            (now - opened) / DAY,
            lost_amount(work, now - opened, now - begun, in_visits[0]) / DAY,
            lost_amount(work, at_end - at_opening, at_end - at_beginning, in_visits[1]),
            *held,
        ]
    )

    def by_day(samples: np.ndarray) -> np.ndarray:
        return samples.reshape(*samples.shape[:-1], *grid.shape).mean(axis=-3).mean(axis=-1)

    return _ByDay(by_day(values), by_day(in_season), by_day(values * in_season))


def _arrival(step: Step, called: np.ndarray) -> np.ndarray:
    """The soonest that a vessel can come. A charter is ordered at midnight; one that is hired for the job, at once."""
    vessel = step.vessel
    if not vessel.is_called:
        return called
    return (called if vessel.charter_days is None else _next_midnight(called)) + vessel.mobilisation_days * DAY


def _next_midnight(times: np.ndarray) -> np.ndarray:
    return np.ceil(times / DAY) * DAY
