"""Plans for the turbines of one instance: the best one, and the score of any other."""

from typing import NamedTuple

import numpy as np

from moo_owf.problems.next_pm.model import kernel
from moo_owf.problems.next_pm.model.instance import NextPMInstance, Visit
from moo_owf.problems.next_pm.model.lives import corrective_costs, field_of, hazard_ahead, month_before, survival_of
from moo_owf.problems.next_pm.model.renewal import build_model
from moo_owf.problems.next_pm.model.seasons import along_plan, by_calendar_month, can_replace


class Prospect(NamedTuple):
    """One turbine's future if it keeps its components, and its best visit in each month."""

    outlook: kernel.Outlook
    curve: kernel.Curve
    eligible: np.ndarray  # by index into `curve`


class Planner:
    """`outlook`, `curve` and `eligible` are those of the turbine with the components' own ages."""

    def __init__(self, instance: NextPMInstance) -> None:
        self.instance = instance
        self.no_visit = instance.horizon + 1  # its index into `curve`
        self.model, self.long_run = build_model(instance)
        self.ages = field_of(instance.components, "age")
        # Both are [month, component]. The index of no visit allows nothing.
        self.preventive_cost = along_plan(instance, by_calendar_month(instance.components, "preventive_cost")).T
        self.possible = np.vstack([can_replace(instance).T, np.zeros(len(self.ages), bool)])
        self.own = self.prospect(self.ages)
        self.outlook, self.curve, self.eligible = self.own
        # The cost per month of the components that are left to fail, which no plan changes.
        self.unplanned_cost = 0.0
        if any(each.run_to_failure for each in instance.components):
            self.unplanned_cost = float(corrective_costs(instance, self.ages)[1])

    def plan(self, ages: np.ndarray) -> kernel.Plans:
        """The best plan for each row of ages."""
        return kernel.plan_turbines(self.model, self.instance.start - ages, hazard_ahead(self.instance, ages))

    def best_visit(self) -> Visit:
        """The visit with the lowest planning score, or no visit."""
        plans = self.plan(self.ages[None])
        return self.visit(plans.month[0], plans.replace[0])

    def visit(self, month: int, replace: np.ndarray) -> Visit:
        """The decision for a month, or either mark of no visit, and a flag for each component."""
        if month in (kernel.NO_VISIT, self.no_visit):
            return Visit(month=None)
        names = self.instance.component_names
        return Visit(month=int(month), replace=tuple(names[index] for index in np.flatnonzero(replace)))

    def score(self, months: np.ndarray, replace: np.ndarray) -> np.ndarray:
        """The planning score per month of visits at these indices of `curve`."""
        months, replace = np.ascontiguousarray(months, np.int64), np.ascontiguousarray(replace, bool)
        return kernel.score_visits(self.curve, months, replace) / self.instance.months + self.unplanned_cost

    def failure_risk(self, months: np.ndarray) -> np.ndarray:
        """The chance of a failure up to and including each of these indices of `curve`."""
        return 1 - self.curve.survival[months]

    def best_replacements(self, months: np.ndarray) -> np.ndarray:
        """As [month, component], those worth replacing, and at least the one that comes nearest to it."""
        excess, replace = np.where(self.possible[months], self.curve.excess[months], np.inf), self.curve.best[months]
        replace[np.arange(len(months)), excess.argmin(axis=1)] = True
        return replace

    def month_index(self, visit: Visit) -> int:
        """Where a visit lies in `curve`."""
        return self.no_visit if visit.month is None else visit.month

    def replacements(self, visit: Visit) -> np.ndarray:
        """A flag for each component that the visit replaces."""
        named = set(visit.replace)
        return np.array([name in named for name in self.instance.component_names])

    def score_of(self, visit: Visit) -> float:
        """The planning score per month of any visit, eligible or not."""
        return float(self.score(np.array([self.month_index(visit)]), self.replacements(visit)[None])[0])

    def prospect(self, ages: np.ndarray) -> Prospect:
        """What lies ahead of a turbine whose components have these ages at the start."""
        model, months = self.model, np.arange(self.model.horizon + 1)
        outlook = kernel.look_ahead(model, model.start - ages, hazard_ahead(self.instance, ages))
        prices = kernel.empty_prices(model.horizon)
        kernel.price_months(model, outlook, model.start, model.horizon, prices)
        rest = (model.horizon - months) * model.turbine_rate
        survival = survival_of(prices.hazard)
        failures = np.cumsum(month_before(survival) * (prices.failure_costs + prices.hazard * rest))
        real_cost = self.preventive_cost + model.value_loss * (months[:, None] - outlook.installed)
        excess = np.vstack([real_cost - outlook.virtual_cost.T, np.zeros(len(ages))])
        curve = kernel.Curve(
            score=np.append(failures + survival * (prices.visit_cost + rest), failures[-1]),
            survival=np.append(survival, survival[-1]),
            excess=excess,
            best=self.possible & (excess <= 0),
        )
        return Prospect(outlook, curve, np.append(prices.worth_replacing > 0, True))

    def plan_of(self, prospect: Prospect, month_index: int, replace: np.ndarray) -> kernel.Plan:
        """The visit at this index of a turbine's curve, as the simulation takes it."""
        score = float(kernel.score_visits(prospect.curve, np.array([month_index]), replace[None].copy())[0])
        if month_index == self.no_visit:
            return kernel.Plan(kernel.NO_VISIT, replace, score, 0.0)
        real_cost = self.preventive_cost[month_index] + self.model.value_loss * (
            month_index - prospect.outlook.installed
        )
        return kernel.Plan(month_index, replace, score, self.model.preventive_setup_cost + float(real_cost @ replace))
