"""What the two problems share: the objectives, and how plans are reported."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.core.control import Stopped
from moo_owf.core.errors import InputError
from moo_owf.problems.routes.model.decision import report_plan, reported_plan
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Model, Plan
from moo_owf.problems.routes.report.answer import answer_for, summary_of, warnings_for
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem

MAX_POPULATION_SIZE = 15_000_000  # plans x the size of one
_LARGE_PLAN_SIZE = 50_000  # from here a first population takes more than a second or two


class PlanningProblem(MaintenanceProblem[RoutesInstance, Plan]):
    """Spend against lost revenue, or profit alone, each for the farm and the whole horizon."""

    pair = ("spend", "lost_revenue")
    single = "profit"
    model: Model
    weighted: bool

    def quantities(self) -> Mapping[str, Quantity]:
        money = self.instance.currency
        return {
            "spend": Quantity("Spend", money, "lowest spend"),
            "lost_revenue": Quantity("Lost revenue", money, "lowest lost revenue"),
            "profit": Quantity("Profit", money, "highest profit", maximised=True),
            "revenue": Quantity("Expected revenue", money, maximised=True),
            "route_cost": Quantity("Route cost", money),
            "action_cost": Quantity("Action cost", money),
            "repair_cost": Quantity("Expected repairs", money),
            "age_value": Quantity("Value of the age left, against today's", money, maximised=True),
            "failures": Quantity("Expected failures", ""),
            "availability": Quantity("Availability", "", maximised=True),
        }

    def searchable(self) -> Collection[str]:
        return self.model.values(self.model.no_work()).keys()

    def trades_off(self, context: Context) -> bool:
        """Whether plans other than the most profitable are wanted. A row then ends with a gene for the weight."""
        return context.front or self.has_other_goals(context)

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        if set(self.wanted) <= {*self.pair, self.single}:
            return self.score_objectives(X)
        return dict(zip(self.wanted, self.workers.map_rows(self._wanted_values, X).T, strict=True))

    @abstractmethod
    def score_objectives(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        """Spend, lost revenue and profit, which need no whole plan."""

    def _wanted_values(self, X: np.ndarray) -> np.ndarray:
        rows = []
        for genes in X:
            self.give_up_if_due()
            values = self.model.values(self.decode(genes))
            rows.append([values[name] for name in self.wanted])
        return np.array(rows)

    def report(self, decision: Plan) -> dict[str, Any]:
        return report_plan(self.model, decision)

    def assess(self, decisions: Sequence[Plan]) -> list[Solution]:
        return [self._assess(plan) for plan in decisions]

    def _assess(self, plan: Plan) -> Solution:
        attrs = {"long_name": "Probability of operation"}
        details = xr.Dataset({"operating": (("turbine", "period"), self.model.operating(plan.actions), attrs)})
        return Solution(self.report(plan), summary_of(self.model, plan), self.model.values(plan), details=details)

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        idle = self.model.operating(self.model.no_work().actions)
        attrs = {"long_name": "Probability of operation without maintenance"}
        coordinates = {"turbine": np.arange(self.instance.turbines), "period": np.arange(self.instance.periods)}
        details = xr.Dataset({"operating_unmaintained": (("turbine", "period"), idle, attrs)}, coordinates)
        best = reported_plan(self.model, self.leading(solutions).decision)
        return Findings(details, warnings_for(self.model, best), answer_for(self.model, best))

    def beyond_time_limit(self) -> str | None:
        if self.instance.plan_size < _LARGE_PLAN_SIZE:
            return None
        return "The first plans are made in full, whatever the time limit. At this size that can take ten seconds."

    def give_up_if_due(self) -> None:
        """Abandon scoring at a stop or at the deadline. There is no result without a first population, so that is
        given up only for a user who would have to wait for it."""
        if self.evaluations and self.control.should_stop():
            raise Stopped
        if self.instance.plan_size >= _LARGE_PLAN_SIZE:
            self.control.raise_if_stopped()

    def require_room_for(self, count: int) -> None:
        """Refuse a population that would not fit into memory."""
        size = max(self.n_var, self.instance.plan_size if self.weighted else 0)
        if count * size > MAX_POPULATION_SIZE:
            raise InputError(
                f"algorithm.pop_size={count} is beyond the limit of {MAX_POPULATION_SIZE // size:,} for this instance"
            )
