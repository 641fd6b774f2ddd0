"""The periods of a model on the calendar.

Their days count from the start of January, in a year of twelve equal months that repeats.
"""

from dataclasses import dataclass

import numpy as np

from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR, MONTH_LENGTHS
from moo_owf.farm.site import Farm

_EQUAL_MONTH_STARTS = np.arange(13) * DAYS_PER_MONTH
_CALENDAR_MONTH_STARTS = np.r_[0, np.cumsum(MONTH_LENGTHS)]


@dataclass(frozen=True)
class Periods:
    """`count` periods of `days` days each, of which the first begins `first_day` days after 1 January."""

    first_day: float
    days: float
    count: int
    recur: bool = False  # whether they stand for any year, or lie in the first years of the plan

    @classmethod
    def from_start(cls, farm: Farm, days: float, count: int) -> "Periods":
        """From the first of the farm's `start_month`."""
        return cls((farm.description.start_month - 1) * DAYS_PER_MONTH, days, count)

    @classmethod
    def of_year(cls, count: int) -> "Periods":
        """Equal parts of one year, from January. Twelve are the months."""
        return cls(0, DAYS_PER_YEAR / count, count, recur=True)

    def electricity_prices(self, farm: Farm) -> np.ndarray:
        """The mean price per MWh in each period. Those that recur all have that of the farm's remaining life."""
        if self.recur:
            return np.full(self.count, farm.electricity_price())
        starts = self._edges[:-1] - (farm.description.start_month - 1) * DAYS_PER_MONTH
        return np.array([farm.electricity_price(start, self.days) for start in starts.tolist()])

    def revenues(self, farm: Farm) -> np.ndarray:
        """What a running turbine earns in each period."""
        return self.totals(24 * farm.monthly_power_mw) * self.electricity_prices(farm)

    def totals(self, daily: np.ndarray) -> np.ndarray:
        """The sum in each period of a daily amount that is given by month."""
        years, day = np.divmod(self._edges, DAYS_PER_YEAR)
        until = np.r_[0, np.cumsum(daily)] * DAYS_PER_MONTH
        return np.diff(years * until[-1] + np.interp(day, _EQUAL_MONTH_STARTS, until))

    def means(self, by_day: np.ndarray) -> np.ndarray:
        """The mean in each period of a value that is given for each of the calendar's 365 days."""
        years, day = np.divmod(self._edges, DAYS_PER_YEAR)
        # Rounded, so that a month takes in no sliver of its neighbour.
        day = np.interp(day, _EQUAL_MONTH_STARTS, _CALENDAR_MONTH_STARTS).round(9)
        until = np.r_[0, np.cumsum(by_day)]
        sums = np.diff(years) * until[-1] + np.diff(np.interp(day, np.arange(DAYS_PER_YEAR + 1), until))
        return sums / np.diff(years * DAYS_PER_YEAR + day)

    @property
    def _edges(self) -> np.ndarray:
        return self.first_day + self.days * np.arange(self.count + 1)
