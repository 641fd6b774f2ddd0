"""A plan, and the exact evaluator: the ages that it leads to, the constraints that it must meet, and its money.

A turbine earns its revenue in a period times exp(-Σ H_i), where H_i is the cumulative hazard of component i at its age.
Left alone, a component of age a has age a + 1 in the next period; after an action with the rejuvenation factor Q it
has age ceil((1 - Q) a). Profit is the revenue less the cost of actions and routes.
Reference: chapter 7 of Tjøm's master's thesis.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from moo_owf.core.weibull import cumulative_hazard
from moo_owf.problems.routes.model.instance import RoutesInstance

# Survival is nothing to the last digit long before this, and the cap keeps sums of hazards finite.
_GREATEST_HAZARD = 50.0


class Plan(NamedTuple):
    """An action is a level: 0 for none, then the rejuvenation factors from the weakest."""

    sailed: np.ndarray  # [period, route]
    actions: np.ndarray  # [turbine, component, period]


class Model:
    """An instance as arrays. Routes and actions exist in all periods but the last."""

    def __init__(self, instance: RoutesInstance) -> None:
        self.instance = instance
        self.steps = instance.periods - 1
        self.initial_ages = np.array(instance.initial_ages, dtype=np.int64)
        self.factors = np.array([0.0, *instance.factors])
        rows = [np.broadcast_to(row, instance.periods) for row in instance.revenue_per_turbine_period]
        self.revenue = np.broadcast_to(rows, (instance.turbines, instance.periods)).copy()
        ages = np.arange(self.initial_ages.max() + instance.periods)
        self.next_age = _next_ages(instance.factors, len(ages))  # [level, age]
        hazards = [
            cumulative_hazard(ages * instance.period_days, each.weibull_scale_days, each.weibull_shape)
            for each in instance.components
        ]
        self.hazard = np.minimum(hazards, _GREATEST_HAZARD)  # [component, age], cumulative
        shares = self.factors ** (2 if instance.cost_relation == "quadratic" else 1)
        replacement = np.array([self._by_step(each.replacement_cost) for each in instance.components])
        self.action_cost = replacement[:, :, None] * shares  # [component, period, level]
        self.route_cost = np.column_stack([self._by_step(route.cost) for route in instance.all_routes])
        self.route_turbines = [np.array(route.turbines) for route in instance.all_routes]
        # [route, component]: bit n is set where the route can apply level n.
        self.route_levels = np.zeros((len(instance.all_routes), len(instance.components)), dtype=np.int16)
        level_of = {factor: level for level, factor in enumerate(instance.factors, 1)}
        for levels, route in zip(self.route_levels, instance.all_routes, strict=True):
            levels[list(instance.components_of(route))] = sum({1 << level_of[f] for f in instance.factors_of(route)})

    def _by_step(self, costs: tuple[float, ...]) -> np.ndarray:
        return np.full(self.steps, costs[: self.steps], dtype=float)

    def allowed(self, sailed: np.ndarray) -> np.ndarray:
        """[turbine, component, period]: the levels that the sailed routes offer, as bits. Level 0 is always there."""
        allowed = np.ones((*self.initial_ages.shape, self.steps), dtype=np.int16)
        for route in np.flatnonzero(sailed.any(axis=0)):
            allowed[self.route_turbines[route]] |= self.route_levels[route, :, None] * sailed[:, route]
        return allowed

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
        """[turbine, component, period]: what each action costs."""
        return self.action_cost[np.arange(len(self.hazard))[:, None], np.arange(self.steps), actions]

    def values(self, plan: Plan) -> dict[str, float]:
        """The totals of a plan over the horizon, by the names under which a result holds them."""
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
        """The first constraint that the plan breaks, in words."""
        name = self.instance.name_component
        for turbine, component, period in np.argwhere(self.allowed(plan.sailed) >> plan.actions & 1 == 0)[:1]:
            return (
                f"an action needs a route: {name(turbine, component)} gets the factor "
                f"{self.factors[plan.actions[turbine, component, period]]} in period {period}, but no route sailed "
                "then lists that turbine, component and factor together"
            )
        final = self.ages(plan.actions)[:, :, -1]
        for turbine, component in np.argwhere(final > self.initial_ages)[:1]:
            return (
                f"the final state is not met: {name(turbine, component)} ends at age {final[turbine, component]}, "
                f"older than its initial age of {self.initial_ages[turbine, component]}. Maintain it later or more"
            )
        return None


def strongest(allowed: np.ndarray) -> np.ndarray:
    """The highest level among each set of bits."""
    return (np.frexp(allowed)[1] - 1).astype(np.int8)


def _next_ages(factors: tuple[float, ...], count: int) -> np.ndarray:
    # In fractions, because floats make ceil((1 - 0.7) * 10) come out as 4.
    kept = [1 - Fraction(repr(factor)) for factor in factors]
    older = [min(age + 1, count - 1) for age in range(count)]
    return np.array([older, *([math.ceil(share * age) for age in range(count)] for share in kept)], dtype=np.int64)
