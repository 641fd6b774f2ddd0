"""The exact costing of a plan under the conventions of the thesis.

A turbine earns its revenue in a period times exp(-Σ H_i), where H_i is the cumulative hazard of component i at its age.
Left alone, a component of age a has age a + 1 in the next period; after an action with the rejuvenation factor Q it
has age ceil((1 - Q) a). Profit is the revenue less the cost of actions and routes.
Reference: chapter 7 of Tjøm's master's thesis.
"""

import math
from fractions import Fraction

import numpy as np

from moo_owf.core.weibull import cumulative_hazard
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Model, Plan

# Survival is nothing to the last digit long before this, and the cap keeps sums of hazards finite.
_GREATEST_HAZARD = 50.0


class ThesisModel(Model):
    """Failures cost only revenue, each route pays for itself, and no component may end older than it began."""

    def __init__(self, instance: RoutesInstance) -> None:
        super().__init__(instance)
        ages = np.arange(self.initial_ages.max() + instance.periods)
        self.next_age = _next_ages(instance.factors, len(ages))  # [level, age]
        hazards = [
            cumulative_hazard(ages * instance.period_days, each.weibull_scale_days, each.weibull_shape)
            for each in instance.components
        ]
        self.hazard = np.minimum(hazards, _GREATEST_HAZARD)  # [component, age], cumulative
        replacement = np.array([self._by_step(each.replacement_cost) for each in instance.components])
        self.action_cost = replacement[:, :, None] * self.cost_shares  # [component, period, level]

    def ages(self, actions: np.ndarray) -> np.ndarray:
        """[turbine, component, period], the last period included."""
        ages = [self.initial_ages]
        for period in range(self.steps):
            ages.append(self.next_age[actions[:, :, period], ages[-1]])
        return np.stack(ages, axis=2)

    def operating(self, actions: np.ndarray) -> np.ndarray:
        """[turbine, period]: the probability that all components work."""
        components = np.arange(len(self.hazard))[:, None]
        return np.exp(-self.hazard[components, self.ages(actions)].sum(axis=1))

    def costs_of(self, actions: np.ndarray) -> np.ndarray:
        return self.action_cost[np.arange(len(self.hazard))[:, None], np.arange(self.steps), actions]

    def values(self, plan: Plan) -> dict[str, float]:
        revenue = float((self.revenue * self.operating(plan.actions)).sum())
        route_cost, action_cost = float(self.route_cost[plan.sailed].sum()), float(self.costs_of(plan.actions).sum())
        return {
            "spend": route_cost + action_cost,
            "lost_revenue": float(self.revenue.sum()) - revenue,
            "profit": revenue - route_cost - action_cost,
            "revenue": revenue,
            "route_cost": route_cost,
            "action_cost": action_cost,
        }

    def violation(self, plan: Plan) -> str | None:
        if violation := super().violation(plan):
            return violation
        final = self.ages(plan.actions)[:, :, -1]
        for turbine, component in np.argwhere(final > self.initial_ages)[:1]:
            return (
                f"the final state is not met: {self.instance.name_component(turbine, component)} ends at age "
                f"{final[turbine, component]}, older than its initial age of {self.initial_ages[turbine, component]}. "
                "Maintain it later or more"
            )
        return None


def _next_ages(factors: tuple[float, ...], count: int) -> np.ndarray:
    # In fractions, because floats make ceil((1 - 0.7) * 10) come out as 4.
    kept = [1 - Fraction(repr(factor)) for factor in factors]
    older = [min(age + 1, count - 1) for age in range(count)]
    return np.array([older, *([math.ceil(share * age) for age in range(count)] for share in kept)], dtype=np.int64)
