"""From the days that a vessel works in each period to its campaigns, and what they cost beyond the work.

A campaign runs from a first period to a last. If those differ, the vessel comes just in time to do the first period's
work before that closes, and leaves once it has done the last period's. Jobs and routes bear the day rate of their own
days, so a campaign adds

    mobilisation cost + day rate × (max(days from arrival to departure, shortest charter) - days worked).

The periods with work are cut into campaigns in the cheapest way, by dynamic programming over the last cut.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.problems.routes.model.terms import CampaignVessel


class PlannedCampaign(NamedTuple):
    """One mobilisation. Days count from the beginning of the plan."""

    periods: tuple[int, ...]  # those with work
    arrives: float
    leaves: float
    idle_days: float  # paid for without work
    cost: float  # the mobilisation and the idle days


class Charters:
    """A vessel's terms as arrays [period]: it can work for `open_days`, from the day `opens` to the day `closes`."""

    def __init__(self, vessel: CampaignVessel, periods: int, period_days: float) -> None:
        self.vessel = vessel
        self.open_days = np.full(periods, vessel.open_days, float)
        self.opens = period_days * np.arange(periods) + vessel.closed_days
        self.closes = self.opens + self.open_days

    def campaigns(self, days: np.ndarray, busy: np.ndarray) -> list[PlannedCampaign]:
        """The cheapest campaigns that do `days` [period] of work, in the periods where `busy` is true."""
        vessel, periods = self.vessel, np.flatnonzero(busy).tolist()
        work, opens, closes = days.tolist(), self.opens.tolist(), self.closes.tolist()
        cheapest: list[tuple[float, list[PlannedCampaign]]] = [(0, [])]
        for end, last in enumerate(periods):
            leaves, worked, options = opens[last] + work[last], 0.0, []
            for start in range(end, -1, -1):
                first = periods[start]
                arrives = opens[first] if first == last else closes[first] - work[first]
                worked += work[first]
                idle = max(max(leaves - arrives, vessel.charter_days) - worked, 0)
                cost = vessel.mobilisation_cost + vessel.day_rate * idle
                options.append((cheapest[start][0] + cost, -start, arrives, idle, cost))
            total, minus_start, arrives, idle, cost = min(options)
            campaign = PlannedCampaign(tuple(periods[-minus_start : end + 1]), arrives, leaves, idle, cost)
            cheapest.append((total, [*cheapest[-minus_start][1], campaign]))
        return cheapest[-1][1]
