"""The exact costing of a plan as campaigns that can be ordered.

    profit = revenue - route_cost - action_cost - repair_cost + age_value

Every turbine works today. Failures are repaired and lose revenue meanwhile (renewals.py). `route_cost` is the sailing
and what the campaigns add (charters.py). `age_value` is what the parts would still cost after the horizon if they had
today's ages then, less what they will cost at the ages that the plan leaves them with.

A turbine that stands still does not age. All parts therefore age at one rate, the `running_share` s, which solves
s = 1 - (the share of time or revenue that the farm loses at the rate s, without planned work). So the parts stay
independent of each other, and their failures cannot lose more than the farm makes.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.problems.routes.model.charters import Charters, PlannedCampaign
from moo_owf.problems.routes.model.generator import tour_length
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Model, Plan
from moo_owf.problems.routes.model.renewals import History, Life, Outlook, follow

DAY_TOLERANCE = 1e-5  # by which a period may be overfull; above that of the integer programme's solver
_LEAST_RUNNING_SHARE = 1e-9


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
        full = self._replacement_cost[periods]
        hire = np.minimum(self.hire[periods], full)
        return hire + needed * (full - hire - (1 - cost_shares) * np.minimum(self.terms.material_cost, full - hire))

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


class Ledger(NamedTuple):
    """What is expected of a plan's actions. The arrays are [turbine, component, period], the last period included."""

    needed: np.ndarray  # the probability that a job is done
    action_cost: np.ndarray
    failures: np.ndarray
    repair_cost: np.ndarray
    lost_revenue: np.ndarray
    downtime_days: np.ndarray
    cost_to_go: float  # of all parts, after the horizon


class CampaignModel(Model):
    """Each part of each turbine lies on one route, and each route has one vessel."""

    def __init__(self, instance: RoutesInstance) -> None:
        super().__init__(instance)
        assert instance.campaigns is not None
        self.terms = instance.campaigns
        vessels = self.terms.vessels
        self.charters = [Charters(each, instance.periods, instance.period_days) for each in vessels]
        self.open_days = np.column_stack([each.open_days[:-1] for each in self.charters])  # [period, vessel]
        self.running_share = self._find_running_share()
        self.parts = self._parts_at(self.running_share)
        self.route_vessel = np.arange(len(self.route_turbines)) % len(vessels)
        self.route_of = np.empty(self.initial_ages.shape, np.int64)  # [turbine, component]
        self.route_days = np.empty_like(self.route_cost)  # [period, route]
        points, base = np.array(instance.coordinates), np.array(instance.base)
        for route, stops in enumerate(self.route_turbines):
            vessel = vessels[self.route_vessel[route]]
            self.route_of[stops[:, None], self.terms.components_of(vessel)] = route
            km = tour_length(points[stops], base) / 1000
            self.route_days[:, route] = km * self._by_step(vessel.sailing_days_per_km)
            self.route_cost[:, route] += (vessel.day_rate + vessel.sailing_day_cost) * self.route_days[:, route]
        self.job_days = np.array([part.job_days[:-1] for part in self.parts])  # [component, period]
        self._cost_to_go_today = sum(float(part.cost_to_go(part.ages).sum()) for part in self.parts)

    def job_periods(self, component: int) -> np.ndarray:
        """The periods that are open to the component's job, and long enough for it."""
        part = self.parts[component]
        room = self.open_days[:, part.vessel]
        fitting = np.flatnonzero((room > 0) & (self.job_days[component] <= room + DAY_TOLERANCE))
        return np.setdiff1d(fitting, part.terms.closed_periods)

    def vessel_days(self, plan: Plan) -> np.ndarray:
        """[period, vessel]: the days booked for jobs and sailing."""
        days = np.zeros_like(self.open_days)
        np.add.at(days.T, self.route_vessel, (plan.sailed * self.route_days).T)
        np.add.at(days.T, [part.vessel for part in self.parts], np.count_nonzero(plan.actions, axis=0) * self.job_days)
        return days

    def campaigns(self, sailed: np.ndarray, days: np.ndarray) -> list[list[PlannedCampaign]]:
        """The campaigns of each vessel, for the routes `sailed` and the `vessel_days` booked."""
        return [
            charters.campaigns(days[:, vessel], sailed @ (self.route_vessel == vessel))
            for vessel, charters in enumerate(self.charters)
        ]

    def cost_of_routes(self, sailed: np.ndarray, days: np.ndarray) -> float:
        """The sailing, the mobilisations and the idle days."""
        campaigns = sum(each.cost for own in self.campaigns(sailed, days) for each in own)
        return float(self.route_cost[sailed].sum() + campaigns)

    def ledger(self, actions: np.ndarray, later_jobs: bool = True) -> Ledger:
        """The expected jobs, failures and money. A loss is booked in the period in which its cause arises."""
        columns, cost_to_go = [], 0.0
        for part, own in zip(self.parts, np.moveaxis(actions, 1, 0), strict=True):
            failures, needed, end_ages, end_chances = part.follow(self.factors[own])
            levels = np.pad(own, ((0, 0), (0, 1)))
            cost = part.job_cost(np.arange(self.instance.periods), self.cost_shares[levels], needed) * (levels > 0)
            lost = failures * part.repair_lost_revenue + needed * part.job_lost_revenue
            down = failures * part.repair_downtime_days + needed * part.job_downtime_days
            columns.append((needed, cost, failures, failures * part.repair_cost, lost, down))
            cost_to_go += float((end_chances * part.cost_to_go(end_ages, later_jobs)).sum())
        needed, cost, failures, repair_cost, lost, down = np.moveaxis(np.array(columns), 0, 2)
        return Ledger(needed, cost, failures, repair_cost, lost, down, cost_to_go)

    def costs_of(self, actions: np.ndarray) -> np.ndarray:
        return self.ledger(actions).action_cost[:, :, :-1]

    def operating(self, actions: np.ndarray) -> np.ndarray:
        """At the start of each period. Stops begin at any time in their period with equal probability."""
        ledger, periods = self.ledger(actions), np.arange(self.instance.periods)
        between = periods - periods[:, None] - 1  # whole periods from a stop's period to a later start
        stopped = np.zeros_like(self.revenue)
        for component, part in enumerate(self.parts):
            for stops, days in ((ledger.failures, part.repair_downtime_days), (ledger.needed, part.job_downtime_days)):
                lasting = np.clip(days[:, None] / self.instance.period_days - between, 0, 1) * (between >= 0)
                stopped += stops[:, component] @ lasting
        return np.clip(1 - stopped, 0, 1)

    def values(self, plan: Plan) -> dict[str, float]:
        ledger = self.ledger(plan.actions)
        route_cost = self.cost_of_routes(plan.sailed, self.vessel_days(plan))
        action_cost, repair_cost = float(ledger.action_cost.sum()), float(ledger.repair_cost.sum())
        spend, lost = route_cost + action_cost + repair_cost, float(ledger.lost_revenue.sum())
        revenue, age_value = float(self.revenue.sum()) - lost, self._cost_to_go_today - ledger.cost_to_go
        # Lives without memory leave only rounding, which is no value.
        age_value *= abs(age_value) > 1e-12 * self._cost_to_go_today
        return {
            "spend": spend,
            "lost_revenue": lost,
            "profit": revenue - spend + age_value,
            "revenue": revenue,
            "route_cost": route_cost,
            "action_cost": action_cost,
            "repair_cost": repair_cost,
            "age_value": age_value + 0.0,
            "failures": float(ledger.failures.sum()),
            "availability": 1 - float(ledger.downtime_days.sum()) / (self.revenue.size * self.instance.period_days),
        }

    def life_cost(self, plan: Plan, later_jobs: bool) -> float:
        """Spend and lost revenue to the end of the farm's life, with the best jobs after the horizon or with none."""
        values = self.values(plan)
        return values["spend"] + values["lost_revenue"] + self.ledger(plan.actions, later_jobs).cost_to_go

    def violation(self, plan: Plan) -> str | None:
        if violation := super().violation(plan):
            return violation
        name, jobs, days = self.instance.name_component, plan.actions > 0, self.vessel_days(plan)
        for period, route in np.argwhere(plan.sailed & (self.open_days[:, self.route_vessel] == 0))[:1]:
            vessel_name = self.terms.vessels[self.route_vessel[route]].name
            return f"route {route} is sailed in period {period}, when {vessel_name!r} cannot be at work. Move it"
        for component, part in enumerate(self.parts):
            for turbine, period in np.argwhere(jobs[:, component]):
                if period in part.terms.closed_periods:
                    return f"{name(turbine, component)} has a job in period {period}, which is closed to it. Move it"
        overhauls = jobs & (self.factors[plan.actions] < 1)
        for turbine, component, period in np.argwhere(overhauls & (jobs.cumsum(axis=2) > 1))[:1]:
            return (
                f"only a part's first job may be an overhaul, but {name(turbine, component)} has a later one in "
                f"period {period}. Give that the factor 1, or leave it out"
            )
        for period, vessel in np.argwhere(days > self.open_days + DAY_TOLERANCE)[:1]:
            return (
                f"period {period} holds {days[period, vessel]:.2f} days of jobs and sailing for "
                f"{self.terms.vessels[vessel].name!r}, which has {self.open_days[period, vessel]:.2f}. Move some jobs"
            )
        return None

    def _parts_at(self, running_share: float) -> list[Part]:
        return [Part(self.instance, number, running_share) for number in range(len(self.instance.components))]

    def _find_running_share(self) -> float:
        no_jobs = np.zeros((self.instance.turbines, self.steps))
        days, revenue = self.revenue.size * self.instance.period_days, self.revenue.sum() or np.inf

        def excess(share: float) -> float:
            stopped = lost = 0.0
            for part in self._parts_at(share):
                failures = part.follow(no_jobs).failures.sum(axis=0)
                stopped += failures @ part.repair_downtime_days / days
                lost += failures @ part.repair_lost_revenue / revenue
            return share - 1 + max(stopped, lost)

        if excess(_LEAST_RUNNING_SHARE) >= 0:
            return _LEAST_RUNNING_SHARE
        from scipy.optimize import brentq  # late, so that checking an instance does not wait for SciPy

        return brentq(excess, _LEAST_RUNNING_SHARE, 1, xtol=1e-14)
