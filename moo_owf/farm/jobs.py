"""What a replacement costs at each time of year, once weather and lost production are counted.

Days count from the start of January, in a year of twelve equal months that repeats.
"""

from dataclasses import dataclass

import numpy as np

from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.farm.description import Component
from moo_owf.farm.site import Farm

_MONTH_STARTS = np.arange(13) * DAYS_PER_MONTH
_STARTS_AVERAGED = 60


@dataclass(frozen=True)
class Periods:
    """`count` periods of `days` days each, of which the first begins `first_day` days after 1 January."""

    first_day: float
    days: float
    count: int

    @classmethod
    def from_start(cls, farm: Farm, days: float, count: int) -> "Periods":
        return cls((farm.description.start_month - 1) * DAYS_PER_MONTH, days, count)

    @classmethod
    def of_year(cls, count: int) -> "Periods":
        return cls(0, DAYS_PER_YEAR / count, count)

    def totals(self, daily: np.ndarray) -> np.ndarray:
        """The sum in each period of a daily amount that is given by month."""
        return np.diff(_sum_until(daily, self.first_day + self.days * np.arange(self.count + 1)))

    def sample_days(self) -> np.ndarray:
        """Evenly spread days, in a row for each period."""
        within = (np.arange(_STARTS_AVERAGED) + 0.5) / _STARTS_AVERAGED
        return self.first_day + self.days * (np.arange(self.count)[:, None] + within)


def replacement_cost(farm: Farm, component: Component, action: str, periods: Periods) -> np.ndarray:
    """The mean cost of a "corrective" or "preventive" replacement in each period, without the mobilisation fee.

    The turbine stands still while the job runs, and after a failure also while the vessel is mobilised.
    """
    crew, vessel = farm.crew(action)
    material = farm.need_of(component, f"{action}_cost")
    shifts = farm.need_of(component, f"{action}_hours") / farm.description.shift.hours
    stopped = periods.sample_days()
    start = stopped + (vessel.mobilisation_days if action == "corrective" else 0)
    end = _finish(farm.workable_share(vessel), start, shifts)
    day_rate = farm.need_of(vessel, "day_rate") + crew.technicians * farm.need("technician_day_rate")
    lost = _sum_until(farm.daily_revenue, end) - _sum_until(farm.daily_revenue, stopped)
    return material + (day_rate * (end - start) + lost).mean(axis=1)


def mobilisation_cost(farm: Farm, action: str) -> float:
    """The fee for bringing the vessel of the crew for `action`, "corrective" or "preventive", to the farm."""
    return farm.crew(action)[1].mobilisation_cost


def days_per_shift(farm: Farm, action: str, periods: Periods) -> np.ndarray:
    """The calendar days that one shift of work takes in each period."""
    start = periods.sample_days()
    return (_finish(farm.workable_share(farm.crew(action)[1]), start, 1) - start).mean(axis=1)


def _sum_until(daily: np.ndarray, day: np.ndarray) -> np.ndarray:
    totals = np.r_[0, np.cumsum(daily)] * DAYS_PER_MONTH
    return day // DAYS_PER_YEAR * totals[-1] + np.interp(day % DAYS_PER_YEAR, _MONTH_STARTS, totals)


def _finish(workable: np.ndarray, start: np.ndarray, shifts: float) -> np.ndarray:
    """The day on which a job has had its `shifts` of workable time."""
    if shifts == 0:
        return start
    totals = _sum_until(workable, _MONTH_STARTS)
    years, rest = np.divmod(_sum_until(workable, start) + shifts, totals[-1])
    return years * DAYS_PER_YEAR + np.interp(rest, totals, _MONTH_STARTS)
