"""The pymoo problem. Its genes are the month, one past the horizon for no visit, and a flag per component."""

import contextlib
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from moo_owf.core.control import Stopped
from moo_owf.core.estimates import Estimate, estimate
from moo_owf.core.wording import listed
from moo_owf.problems.next_pm.model.campaigns import CampaignPlan, plan_campaigns
from moo_owf.problems.next_pm.model.instance import NextPMInstance, Visit
from moo_owf.problems.next_pm.model.lives import corrective_only_cost
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.answer import answer, leading_turbine, month_name
from moo_owf.problems.next_pm.report.curves import component_curves, month_curves
from moo_owf.problems.next_pm.report.fleet import campaign_scores, farm_costs, plan_fleet
from moo_owf.problems.next_pm.report.notes import note_on_fleet, notes_on_solutions
from moo_owf.problems.next_pm.report.rolling import RollingPolicy, controlled_mean, saving_percent
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem
from moo_owf.search.tails import TAIL_SUFFIX, terms

# Months times components, times turbines or lifetimes, that take some seconds.
_NOTABLE_FLEET, _NOTABLE_SAMPLE = 1e6, 1e8
_SIMULATED = ("simulated_cost", "true_saving")
_SEARCH_SEEDS = 2**63  # added to a seed, it gives lifetimes that no report uses


class NextPMProblem(MaintenanceProblem[NextPMInstance, Visit]):
    """When to visit one turbine next and what to replace, for a low planning score and a low risk of failure."""

    pair = ("cost", "failure_risk")
    single = "cost"

    def __init__(self, instance: NextPMInstance, context: Context) -> None:
        flags = len(instance.components)
        lower, upper = np.r_[instance.start + 1, [0] * flags], np.r_[instance.horizon + 1, [1] * flags]
        super().__init__(instance, context, lower, upper, vtype=int)
        self.simulated = any(name.removesuffix(TAIL_SUFFIX) in _SIMULATED for name in self.wanted)
        self._simulated_scores: dict[bytes, dict[str, Estimate]] = {}

    @cached_property
    def campaigns(self) -> CampaignPlan | None:
        """The fleet's shared visits. They are booked first, because they set the share of a call that a visit bears."""
        return plan_campaigns(self.instance, self.instance.campaigns) if self.instance.campaigns else None

    @cached_property
    def campaign_scores(self) -> xr.Dataset:
        assert self.campaigns is not None
        return campaign_scores(self.campaigns, self.control)

    @cached_property
    def planner(self) -> Planner:
        return self.campaigns.planner if self.campaigns else Planner(self.instance)

    @cached_property
    def policy(self) -> RollingPolicy:
        return RollingPolicy(self.planner, replace(self.context, seed=self.report_seed))

    @cached_property
    def _search_policy(self) -> RollingPolicy:
        return RollingPolicy(self.planner, Context(self.seed + _SEARCH_SEEDS, workers=self.workers))

    def beyond_time_limit(self) -> str | None:
        instance, work = self.instance, []
        size = instance.months * len(instance.components)
        if size * len(instance.fleet or ()) > _NOTABLE_FLEET:
            work.append(f"planning and costing the fleet's {len(instance.fleet or ()):,} turbines")
        if instance.replications != 0 and (self.context.front or size * (instance.replications or 0) > _NOTABLE_SAMPLE):
            work.append("simulating each solution's cost (problem.replications=0 skips it)")
        return f"On top of the time limit comes {listed(work)}." if work else None

    def quantities(self) -> Mapping[str, Quantity]:
        unit = self.instance.cost_unit
        return {
            "cost": Quantity("Planning score of one turbine", unit, "lowest cost"),
            "failure_risk": Quantity("Risk of a failure before the visit", "probability", "lowest risk"),
            "simulated_cost": Quantity("Simulated cost of one turbine, with replanning", unit),
            "corrective_only_cost": Quantity("Exact cost of corrective work alone", unit),
            "true_saving": Quantity("True saving over corrective work alone", "%", maximised=True),
        }

    def sampled(self) -> Collection[str]:
        return () if self.instance.replications == 0 else _SIMULATED[: 1 + (self._corrective_only_cost > 0)]

    def searchable(self) -> Collection[str]:
        return ("cost", "failure_risk", *self.sampled())

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        cost = self.workers.map_rows(lambda rows: self.planner.score(rows[:, 0], rows[:, 1:]), X)
        scores = {"cost": cost, "failure_risk": self.planner.failure_risk(X[:, 0])}
        if self.simulated:
            rows = [self._simulated_score(genes) for genes in X]
            self.simulations += len(X) * self._search_policy.lifetimes
            for name in rows[0]:
                scores[name], scores[name + ERROR_SUFFIX] = np.array([row[name] for row in rows]).T
        return scores

    def _simulated_score(self, genes: np.ndarray) -> dict[str, Estimate]:
        if genes.tobytes() not in self._simulated_scores:
            # The time limit lets the first scores finish, so that a search has something to return.
            if self.control.stop_requested or (self.evaluations and self.control.should_stop()):
                raise Stopped
            (sample,) = self._search_policy.samples([self.decode(genes)])
            self._simulated_scores[genes.tobytes()] = self._estimates(sample)
        return self._simulated_scores[genes.tobytes()]

    def _estimates(self, sample: np.ndarray) -> dict[str, Estimate]:
        """The simulated values, from the costs and surprises of the lifetimes."""
        baseline, samples = self._corrective_only_cost, {"simulated_cost": sample[0]}
        found = {"simulated_cost": controlled_mean(*sample)}
        if baseline > 0:
            found["true_saving"] = saving_percent(found["simulated_cost"], baseline)
            samples["true_saving"] = 100 * (1 - sample[0] / baseline)
        tails = [name for name in self.wanted if name.endswith(TAIL_SUFFIX)]
        return found | {name: estimate(terms(name, samples, self.quantities())) for name in tails}

    def decode(self, genes: np.ndarray) -> Visit:
        return self.planner.visit(genes[0], genes[1:])

    def assess(self, decisions: Sequence[Visit]) -> list[Solution]:
        simulated: list[dict[str, Estimate]] = [{}] * len(decisions)
        if self.instance.replications != 0:
            with contextlib.suppress(Stopped):
                simulated = [self._estimates(sample) for sample in self.policy.samples(decisions)]
                self.simulations += len(decisions) * self.policy.lifetimes
        return [self._solution(*each) for each in zip(decisions, simulated, strict=True)]

    @cached_property
    def _corrective_only_cost(self) -> float:
        return corrective_only_cost(self.instance)

    def _solution(self, visit: Visit, simulated: Mapping[str, Estimate]) -> Solution:
        baseline = self._corrective_only_cost
        risk = float(self.planner.failure_risk(np.array(self.planner.month_index(visit))))
        values = {"cost": self.planner.score_of(visit), "failure_risk": risk, "corrective_only_cost": baseline}
        values |= {name: each.mean for name, each in simulated.items()}
        errors = {name: each.standard_error for name, each in simulated.items()}
        return Solution(self.report(visit), self._in_a_line(visit), values, errors)

    def _in_a_line(self, visit: Visit) -> str:
        line, turbine = str(visit), leading_turbine(self.instance)
        if not self.instance.site:
            return line
        if visit.month is not None:
            line = f"{month_name(self.instance, visit.month)} ({line.replace(':', '):', 1)}"
        return f"turbine {turbine}, {line}" if turbine else line

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        months = [each.decision["month"] for each in solutions]
        visits = xr.Dataset({"visit_month": ("solution", np.array(months, dtype=float))})
        parts = [visits, month_curves(self.planner), component_curves(self.planner)]
        notes = notes_on_solutions(self.policy, solutions)
        if self.instance.fleet:
            try:
                parts.append(fleet := plan_fleet(self.planner, self.context, self.campaigns))
                if self.campaigns:
                    parts.append(farm_costs(self.policy, self.campaigns, fleet["fleet_replace"].values))
                    parts.append(self.campaign_scores)
                notes.append(note_on_fleet(parts[-1], self.control))
            except Stopped:
                notes.append("The run was stopped before the fleet was planned in full.")
        details = xr.merge(parts, compat="override", join="exact")
        best = self.leading(solutions)
        is_given = not math.isclose(best.values["cost"], self.planner.score_of(self.planner.best_visit()))
        return Findings(details, notes, answer=answer(self.instance, best, details, is_given))

    def repair(self, X: np.ndarray) -> np.ndarray:
        """Move to the nearest eligible month. A visit replaces something, and no visit nothing."""
        X, eligible = super().repair(X), np.flatnonzero(self.planner.eligible)
        X[:, 0] = eligible[np.searchsorted((eligible[:-1] + eligible[1:]) / 2, X[:, 0])]
        X[:, 1:] *= self.planner.possible[X[:, 0]]
        empty = ~X[:, 1:].any(axis=1)
        X[empty, 1:] = self.planner.best_replacements(X[empty, 0])
        X[X[:, 0] == self.planner.no_visit, 1:] = 0
        return X

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Half the months follow the time of the first failure, because the score is flat long after it."""
        likely = np.searchsorted(1 - self.planner.curve.survival, rng.random(count))
        months = np.where(rng.random(count) < 0.5, likely, rng.choice(np.flatnonzero(self.planner.eligible), count))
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
