"""The pymoo problem. Its genes are the month, one past the horizon for no visit, and a flag per component."""

import contextlib
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from moo_owf.core.control import Stopped
from moo_owf.core.estimates import Estimate
from moo_owf.problems.next_pm.model.instance import NextPMInstance, Visit
from moo_owf.problems.next_pm.model.lives import corrective_only_cost
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.curves import component_curves, month_curves
from moo_owf.problems.next_pm.report.fleet import plan_fleet
from moo_owf.problems.next_pm.report.rolling import RollingPolicy, saving_percent
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem

_NOTABLE_LOSS_PERCENT = 0.1


class NextPMProblem(MaintenanceProblem[NextPMInstance, Visit]):
    """When to visit one turbine next and what to replace, for a low planning score and a low risk of failure."""

    pair = ("cost", "failure_risk")
    single = "cost"

    def __init__(self, instance: NextPMInstance, context: Context) -> None:
        self.planner = Planner(instance)
        self.policy = RollingPolicy(self.planner, context)
        self._eligible_months = np.flatnonzero(self.planner.eligible)
        flags = len(instance.components)
        lower, upper = np.r_[instance.start + 1, [0] * flags], np.r_[self.planner.no_visit, [1] * flags]
        super().__init__(instance, context, lower, upper, vtype=int)

    def quantities(self) -> Mapping[str, Quantity]:
        unit = self.instance.cost_unit
        return {
            "cost": Quantity("Planning score", unit, "lowest cost"),
            "failure_risk": Quantity("Risk of a failure before the visit", "probability", "lowest risk"),
            "simulated_cost": Quantity("Simulated cost with replanning", unit),
            "corrective_only_cost": Quantity("Exact cost of corrective work alone", unit),
            "true_saving": Quantity("True saving over corrective work alone", "%", maximised=True),
        }

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        cost = self.workers.map_rows(lambda rows: self.planner.score(rows[:, 0], rows[:, 1:]), X)
        return {"cost": cost, "failure_risk": self.planner.failure_risk(X[:, 0])}

    def decode(self, genes: np.ndarray) -> Visit:
        return self.planner.visit(genes[0], genes[1:])

    def assess(self, decisions: Sequence[Visit]) -> list[Solution]:
        simulated: Sequence[Estimate | None] = [None] * len(decisions)
        if self.instance.replications != 0:
            with contextlib.suppress(Stopped):
                simulated = self.policy.costs(decisions)
                self.simulations += len(decisions) * self.policy.lifetimes
        return [self._solution(visit, estimate) for visit, estimate in zip(decisions, simulated, strict=True)]

    @cached_property
    def _corrective_only_cost(self) -> float:
        return corrective_only_cost(self.instance)

    def _solution(self, visit: Visit, simulated: Estimate | None) -> Solution:
        baseline = self._corrective_only_cost
        risk = float(self.planner.failure_risk(np.array(self.planner.place(visit))))
        values = {"cost": self.planner.score_of(visit), "failure_risk": risk, "corrective_only_cost": baseline}
        errors = {}
        if simulated:
            values["simulated_cost"], errors["simulated_cost"] = simulated
        if simulated and baseline > 0:
            values["true_saving"], errors["true_saving"] = saving_percent(simulated, baseline)
        return Solution(self.report(visit), str(visit), values, errors)

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        months = [each.decision["month"] for each in solutions]
        visits = xr.Dataset({"visit_month": ("solution", np.array(months, dtype=float))})
        parts = [visits, month_curves(self.planner), component_curves(self.planner)]
        notes = self._notes_on_costs(solutions)
        if ineligible := [month for month in months if month and not self.planner.eligible[month]]:
            notes.append(f"No component is worth replacing in month {ineligible[0]}, so no search would visit then.")
        if self.instance.fleet:
            try:
                parts.append(plan_fleet(self.planner, self.context))
                notes.append(
                    "The solution is for a turbine with the components' own ages; the fleet has its own table."
                )
            except Stopped:
                notes.append("The run was stopped before the fleet was planned.")
        return Findings(xr.merge(parts, compat="override", join="exact"), notes)

    def _notes_on_costs(self, solutions: Sequence[Solution]) -> list[str]:
        notes = ["The planning score ranks plans, but is no forecast: it charges a long-run rate up to the horizon."]
        best = min(solutions, key=lambda each: each.values["cost"])
        if "simulated_cost" in best.values:
            notes.append(f"The simulated cost is from {self.policy.lifetimes:,} lifetimes, ± one standard error.")
        elif self.instance.replications != 0:
            notes.append("The run was stopped before its costs were simulated.")
        if best.values.get("true_saving", 0) + 3 * best.standard_errors.get("true_saving", 0) < -_NOTABLE_LOSS_PERCENT:
            notes.append("Here, following this plan and replanning costs more than corrective work alone.")
        return notes

    def repair(self, X: np.ndarray) -> np.ndarray:
        """Move to the nearest eligible month. A visit replaces something, and no visit nothing."""
        X, eligible = super().repair(X), self._eligible_months
        X[:, 0] = eligible[np.searchsorted((eligible[:-1] + eligible[1:]) / 2, X[:, 0])]
        empty = ~X[:, 1:].any(axis=1)
        X[empty, 1:] = self.planner.best_replacements(X[empty, 0])
        X[X[:, 0] == self.planner.no_visit, 1:] = 0
        return X

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Half the months follow the time of the first failure, because the score is flat long after it."""
        likely = np.searchsorted(1 - self.planner.curve.survival, rng.random(count))
        months = np.where(rng.random(count) < 0.5, likely, rng.choice(self._eligible_months, count))
        flags = rng.random((count, self.n_var - 1)) < rng.random((count, 1))
        return self.repair(np.column_stack([months, flags]))

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Steps of every size. Emptied flags are repaired to those that suit the new month."""
        count, flags = len(X), self.n_var - 1
        steps = np.exp(rng.uniform(0, np.log(self.instance.months + 1), count)).astype(int)
        X[:, 0] += steps * rng.choice([-1, 0, 1], count, p=[0.4, 0.2, 0.4])
        X[:, 1:] = np.where(rng.random((count, flags)) < 0.5 / flags, 1 - X[:, 1:], X[:, 1:])
        X[rng.random(count) < 0.3, 1:] = 0
        return X

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """One flag changed, or the month moved by a power of two, with the flags that suit it."""
        steps = 2 ** np.arange(self.instance.months.bit_length() + 1)
        moved = np.zeros((2 * len(steps) + 1, self.n_var), dtype=int)
        moved[:, 0] = genes[0] + np.r_[0, steps, -steps]
        return np.vstack([moved, genes ^ np.eye(self.n_var, dtype=int)[1:]])
