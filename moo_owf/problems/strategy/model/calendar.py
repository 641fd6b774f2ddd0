"""What the seasons mean for a job: the power that a stopped turbine loses, and the time that weather takes."""

from functools import partial

import numpy as np

from moo_owf.core.power import mean_power, share_of_rated_power
from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.problems.strategy.model.instance import StrategyInstance, Turbine
from moo_owf.problems.strategy.model.work import Vessel

_SPEED_CELLS = 2_000


def power_curve(turbine: Turbine, speed: np.ndarray) -> np.ndarray:
    """The turbine's power in MW at each wind speed in m/s."""
    share = share_of_rated_power(speed, turbine.cut_in_speed, turbine.rated_speed)
    return turbine.rated_power_mw * share * (speed < turbine.cut_out_speed)


def monthly_power(instance: StrategyInstance) -> np.ndarray:
    """A turbine's expected power in MW, January first."""
    if instance.monthly_power_mw is not None:
        return np.array(instance.monthly_power_mw)
    assert instance.turbine and instance.wind
    edges = np.linspace(instance.turbine.cut_in_speed, instance.turbine.cut_out_speed, _SPEED_CELLS + 1)
    curve = partial(power_curve, instance.turbine)
    return mean_power(curve, edges, instance.wind.weibull_scale, instance.wind.weibull_shape)


def running_total(instance: StrategyInstance, monthly_rate: np.ndarray) -> np.ndarray:
    """The integral of a daily rate at the 13 month boundaries of the farm's first year."""
    return np.r_[0, np.cumsum(np.roll(monthly_rate, 1 - instance.start_month))] * DAYS_PER_MONTH


def total_until(totals: np.ndarray, day: np.ndarray) -> np.ndarray:
    """The integral up to any `day` of the farm's life, from the 13 `totals` of `running_total`."""
    years, rest = np.divmod(day, DAYS_PER_YEAR)
    return years * totals[-1] + np.interp(rest, np.arange(13) * DAYS_PER_MONTH, totals)


def job_conditions(
    instance: StrategyInstance, vessel: Vessel, hours: float, decision_days: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For a job of `hours` ordered on each day: calendar days per day of work, and MWh lost per calendar day.

    The job runs on through the following months until it has had enough workable time.
    """
    start = decision_days + vessel.mobilisation_days
    work_days = max(hours / instance.shift_hours, 1e-3)
    workable = running_total(instance, np.array(vessel.workable_share))
    years, rest = np.divmod(total_until(workable, start) + work_days, workable[-1])
    end = years * DAYS_PER_YEAR + np.interp(rest, workable, np.arange(13) * DAYS_PER_MONTH)
    energy = running_total(instance, 24 * monthly_power(instance))
    daily_loss = (total_until(energy, end) - total_until(energy, start)) / (end - start)
    always_workable = min(vessel.workable_share) == 1
    return np.ones_like(start) if always_workable else (end - start) / work_days, daily_loss
