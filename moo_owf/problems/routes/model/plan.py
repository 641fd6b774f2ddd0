"""A plan, and the routes that its actions need, under either convention."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from moo_owf.problems.routes.model.instance import RoutesInstance


class Plan(NamedTuple):
    """An action is a level: 0 for none, then the rejuvenation factors from the weakest."""

    sailed: np.ndarray  # [period, route]
    actions: np.ndarray  # [turbine, component, period]


class Model(ABC):
    """An instance as arrays, and the costing of plans. Routes and actions exist in all periods but the last."""

    def __init__(self, instance: RoutesInstance) -> None:
        self.instance = instance
        self.steps = instance.periods - 1
        self.initial_ages = np.array(instance.initial_ages, dtype=np.int64)
        self.factors = np.array([0.0, *instance.factors])
        rows = [np.broadcast_to(row, instance.periods) for row in instance.revenue_per_turbine_period]
        self.revenue = np.broadcast_to(rows, (instance.turbines, instance.periods)).copy()
        self.cost_shares = self.factors ** (2 if instance.cost_relation == "quadratic" else 1)  # [level]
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

    def no_work(self) -> Plan:
        """The plan that sails no route and takes no action."""
        return Plan(np.zeros(self.route_cost.shape, bool), np.zeros((*self.initial_ages.shape, self.steps), np.int8))

    @abstractmethod
    def operating(self, actions: np.ndarray) -> np.ndarray:
        """[turbine, period]: the probability that the turbine runs."""

    @abstractmethod
    def costs_of(self, actions: np.ndarray) -> np.ndarray:
        """[turbine, component, period]: what each action costs."""

    @abstractmethod
    def values(self, plan: Plan) -> dict[str, float]:
        """The totals of a plan over the horizon, by the names under which a result holds them."""

    def violation(self, plan: Plan) -> str | None:
        """The first constraint that the plan breaks, in words."""
        for turbine, component, period in np.argwhere(self.allowed(plan.sailed) >> plan.actions & 1 == 0)[:1]:
            return (
                f"an action needs a route: {self.instance.name_component(turbine, component)} gets the factor "
                f"{self.factors[plan.actions[turbine, component, period]]} in period {period}, but no route sailed "
                "then lists that turbine, component and factor together"
            )
        return None


def strongest(allowed: np.ndarray) -> np.ndarray:
    """The highest level among each set of bits."""
    return (np.frexp(allowed)[1] - 1).astype(np.int8)
