"""A component under the terms of campaigns, as arrays by period."""

from functools import cached_property

import numpy as np

from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.renewals import History, Life, Outlook, follow


class Part:
    """One component of every turbine. Ages are in periods of the calendar, in which it runs for `running_share`."""

    def __init__(self, instance: RoutesInstance, number: int, running_share: float) -> None:
        assert instance.campaigns is not None
        component, periods = instance.components[number], instance.periods
        self.terms = terms = instance.campaigns.components[number]
        self.vessel = [each.name for each in instance.campaigns.vessels].index(terms.vessel)
        self.life = Life(component.weibull_scale_days / instance.period_days / running_share, component.weibull_shape)
        self.ages = np.array([row[number] for row in instance.initial_ages]) / running_share
        self.job_days = np.full(periods, terms.job_days, float)
        self.job_lost_revenue = np.full(periods, terms.job_lost_revenue, float)
        self.repair_cost = np.full(periods, terms.repair_cost, float)
        self.repair_lost_revenue = np.full(periods, terms.repair_lost_revenue, float)
        self.repair_downtime_days = np.full(periods, terms.repair_downtime_days, float)
        self.job_downtime_days = np.full(periods, terms.job_downtime_days, float)
        self.hire = instance.campaigns.vessels[self.vessel].day_rate * self.job_days
        self._replacement_cost = np.resize(np.array(component.replacement_cost, float), periods)
        self._months_per_period = instance.period_days / DAYS_PER_MONTH
        first_month = (instance.site.start_month if instance.site else 1) - 1 + round(periods * self._months_per_period)
        self._later_months = (first_month + np.arange(instance.campaigns.months_after)) % 12

    def job_cost(self, periods: np.ndarray, cost_shares: np.ndarray, needed: np.ndarray) -> np.ndarray:
        """The expected cost of jobs that are done with the probability `needed`. The arguments broadcast.

        The vessel is booked, so its hire is due even if the job is cancelled. An overhaul takes the vessel and team of
        a replacement, and only its share of the material.
        """
        whole = self._replacement_cost[periods]
        hire = np.minimum(self.hire[periods], whole)
        return hire + needed * (whole - hire - (1 - cost_shares) * np.minimum(self.terms.material_cost, whole - hire))

    def follow(self, factors: np.ndarray) -> History:
        """The history of this part on each turbine, under `factors` [turbine, period], which omit the last period."""
        return follow(self.life, self.ages, np.pad(factors, ((0, 0), (0, 1))))

    def cost_to_go(self, ages: np.ndarray, planned: bool = True) -> np.ndarray:
        """What parts that have `ages` at the horizon will still cost: at best, or without `planned` replacements."""
        return (self._outlook if planned else self._outlook_unplanned).cost_to_go(ages * self._months_per_period)

    def months_until_due(self, age: float) -> int | None:
        """The months from the horizon to the best replacement of a part that has `age` then, or None for never."""
        return self._outlook.replacement_step(age * self._months_per_period)

    @cached_property
    def _outlook(self) -> Outlook:
        return self._look_ahead(np.array([np.inf if cost is None else cost for cost in self.terms.later_job_cost]))

    @cached_property
    def _outlook_unplanned(self) -> Outlook:
        return self._look_ahead(np.full(12, np.inf))

    def _look_ahead(self, job_cost: np.ndarray) -> Outlook:
        life = Life(self.life.scale * self._months_per_period, self.life.shape)
        return Outlook(life, np.array(self.terms.later_repair_cost)[self._later_months], job_cost[self._later_months])
