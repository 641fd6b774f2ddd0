"""The MIQLP of chapter 7 of Tjøm's thesis for one group of turbines, as a linear programme with the same solutions.

For each component of each turbine, and each period t, the thesis has the binary variables

    x[t, f]  the action with the factor f is taken, which needs a route that offers it: x[t, f] <= Σ y[t, r];
    b[t, a]  the component has the age a, with Σ_a b[t, a] = 1, and none older in the last period than in the first.

Its probability of operation is w[t] = Σ_a P(a) b[t, a], and the turbine earns its revenue times the product of these.
Only ages that some feasible plan reaches get a variable.

Ageing. With n(a, f) the age after an action, and f = 0 for none, the thesis prints

    b[t + 1, n(a, f)] >= b[t, a] + x[t, f] - 1,    where x[t, 0] = 1 - Σ_f x[t, f].

The form "flow" has a variable u[t, a, f] for each product b[t, a] x[t, f] instead. Summed over f it is b[t, a], over
a it is x[t, f], and over all that lead to one age it is b[t + 1] of that age. Integer x make b integer.

Products. The thesis multiplies one component at a time, h_i = h_(i-1) w_i, and these are its quadratic constraints.
We carry s = 1 - h, the probability of a stop, because HiGHS is faster where no cost is negative. Then

    s_i = Σ_a (1 - P_i(a)) b_i[t, a] + P_i(a) g[a],    where g[a] = s_(i-1) b_i[t, a].

Exactly one b_i[t, a] is 1, so Σ_a g[a] = s_(i-1) and 0 <= g[a] <= U b_i[t, a] fix g, for any U that s_(i-1) cannot
exceed. Nothing is approximated.
Reference: Glover, Improved Linear Integer Programming Formulations of Nonlinear Integer Problems (1975).
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.model.thesis import ThesisModel
from moo_owf.problems.routes.solvers.programme import ScaledProgramme, Terms

_AgeColumns = dict[int, int]  # the column of b, by age


class ThesisProgramme(ScaledProgramme):
    """Its cost is the revenue lost plus the spend. `turbines` must share no route with any other turbine."""

    def __init__(self, model: ThesisModel, turbines: Sequence[int], as_printed: bool) -> None:
        super().__init__()
        self._model, self._as_printed = model, as_printed
        self._routes_to: dict[int, list[int]] = {turbine: [] for turbine in turbines}
        self._sailings: dict[tuple[int, int], int] = {}  # the column of y, by period and route
        self._actions: dict[tuple[int, int, int, int], int] = {}  # that of x, by turbine, component, period and level
        for route, stops in enumerate(model.route_turbines):
            if stops[0] in self._routes_to:
                for turbine in stops.tolist():
                    self._routes_to[turbine].append(route)
                for period in range(model.steps):
                    self._sailings[period, route] = self.column(model.route_cost[period, route], integer=True, upper=1)
        for turbine in turbines:
            components = [self._add_component(turbine, each) for each in range(len(model.hazard))]
            for period, ages in enumerate(zip(*components, strict=True)):
                lost = self.column(model.revenue[turbine, period], upper=1)
                self.row([(lost, -1), *self._stopped(ages)], least=0, most=0)

    def write(self, values: np.ndarray, plan: Plan) -> None:
        """Enter a solution in the plan of the whole farm."""
        for cell, column in self._sailings.items():
            plan.sailed[cell] = values[column]
        for (turbine, component, period, level), column in self._actions.items():
            if values[column]:
                plan.actions[turbine, component, period] = level

    def _add_component(self, turbine: int, component: int) -> list[_AgeColumns]:
        model, routes_for = self._model, defaultdict(list)
        for route in self._routes_to[turbine]:
            for level in range(1, len(model.factors)):
                if model.route_levels[route, component] >> level & 1:
                    routes_for[level].append(route)
        possible = _possible_ages(model, model.initial_ages[turbine, component], [0, *routes_for])
        ages = [{age: self.column(integer=self._as_printed, upper=1) for age in own} for own in possible]
        for own in ages if self._as_printed else ages[:1]:
            self.row([(column, 1) for column in own.values()], most=1, least=1)
        for period in range(model.steps):
            actions = {}
            for level, routes in routes_for.items():
                column = self.column(model.action_cost[component, period, level], integer=True, upper=1)
                actions[level] = self._actions[turbine, component, period, level] = column
                self.row([(column, 1), *((self._sailings[period, route], -1) for route in routes)], most=0)
            (self._age_as_printed if self._as_printed else self._age_by_flow)(ages[period], actions, ages[period + 1])
        return ages

    def _age_as_printed(self, before: _AgeColumns, actions: dict[int, int], after: _AgeColumns) -> None:
        self.row([(column, 1) for column in actions.values()], most=1)
        for age, now in before.items():
            for level in (0, *actions):
                taken: Terms = [(actions[level], 1)] if level else [(column, -1) for column in actions.values()]
                following = self._model.next_age.item(level, age)
                reached: Terms = [(after[following], -1)] if following in after else []
                self.row([(now, 1), *taken, *reached], most=1 if level else 0)

    def _age_by_flow(self, before: _AgeColumns, actions: dict[int, int], after: _AgeColumns) -> None:
        sums: dict[int, Terms] = {each: [(each, -1)] for each in (*before.values(), *actions.values(), *after.values())}
        for age, now in before.items():
            for level in (0, *actions):
                if (following := self._model.next_age.item(level, age)) in after:
                    product = self.column(upper=1)
                    for total in (now, after[following], actions[level]) if level else (now, after[following]):
                        sums[total].append((product, 1))
        for terms in sums.values():
            self.row(terms, least=0, most=0)

    def _stopped(self, components: Sequence[_AgeColumns]) -> Terms:
        """The probability that some component has failed, from the columns of their ages in one period."""
        stopped: Terms = []
        most = 0.0
        for hazard, ages in zip(self._model.hazard, components, strict=True):
            failed = (-np.expm1(-hazard[list(ages)])).tolist()
            own = list(zip(ages.values(), failed, strict=True))
            if stopped:
                products = [self.column(upper=1) for _ in ages]
                self.row([*stopped, *((product, -1) for product in products)], least=0, most=0)
                for product, column in zip(products, ages.values(), strict=True):
                    self.row([(product, 1), (column, -most)], most=0)
                own += [(product, 1 - chance) for product, chance in zip(products, failed, strict=True)]
            stopped, most = own, 1 - (1 - most) * (1 - max(failed))
        return stopped


def _possible_ages(model: ThesisModel, initial: int, levels: list[int]) -> list[list[int]]:
    """For each period, the ages that these levels of action reach, and from which they can meet the final state."""
    following, ages = model.next_age[levels], [np.array([initial])]
    for _ in range(model.steps):
        ages.append(np.unique(following[:, ages[-1]]))
    ages[-1] = ages[-1][ages[-1] <= initial]
    for period in reversed(range(model.steps)):
        ages[period] = ages[period][following[:, ages[period]].min(axis=0) <= ages[period + 1].max()]
    return [each.tolist() for each in ages]
