"""What a run remarks on its solutions and its fleet."""

from collections.abc import Sequence

import xarray as xr

from moo_owf.core.control import Control
from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.problems.next_pm.model.instance import NextPMInstance, Visit
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.fleet import fleet_gap
from moo_owf.problems.next_pm.report.rolling import RollingPolicy
from moo_owf.results.solution import Solution

_NOTABLE_LOSS_PERCENT = 0.1
_NOTABLE_DOWNTIME_SHARE = 0.2


def notes_on_solutions(policy: RollingPolicy, solutions: Sequence[Solution]) -> list[str]:
    """What the costs are, which visits no search would plan, and whether the model suits the turbine."""
    planner = policy.planner
    return [*_on_costs(policy, solutions), *_on_visits(planner, solutions), *_on_downtime(planner.instance)]


def note_on_fleet(scores: xr.Dataset, control: Control) -> str:
    """How the fleet's table relates to the solution. With `campaign_scores`, also how good its months are."""
    if "farm_score" not in scores:
        return "The solution is for a turbine with the components' own ages; the fleet has its own table."
    quality = "are proven to give the fleet's lowest planning score."
    if gap := fleet_gap(scores):
        quality = f"come from a search: no other months lower the fleet's planning score by more than {gap:.2%}."
        if control.seconds_left(control.run_deadline) == 0:
            quality += " The work on that bound was cut short."
    return (
        "The solution is one turbine's best visit if it can join a campaign in any month. "
        f"Order from the fleet's table, whose months {quality}"
    )


def _on_visits(planner: Planner, solutions: Sequence[Solution]) -> list[str]:
    notes = {}
    for visit in (Visit(**each.decision) for each in reversed(solutions) if each.decision["month"]):
        month = planner.month_index(visit)
        if (barred := planner.replacements(visit) & ~planner.possible[month]).any():
            notes["barred"] = (
                f"{planner.instance.component_names[barred.argmax()]} cannot be replaced in month {month}: the season "
                "is closed, vessel or part cannot be there yet, or it is left to fail. No search would plan that."
            )
        elif not planner.eligible[month]:
            notes["needless"] = f"No component is worth replacing in month {month}, so no search would visit then."
    return list(notes.values())


def _on_downtime(instance: NextPMInstance) -> list[str]:
    days_down = sum(each.downtime_days / each.mean_life for each in instance.components)
    if days_down <= _NOTABLE_DOWNTIME_SHARE * DAYS_PER_MONTH:
        return []
    return [
        f"Left to fail, these components would stop a turbine for {12 * days_down:,.0f} days a year. This model "
        "lets a stopped turbine go on failing, so it overstates such costs. Check the lives and the waiting times, "
        "and use the problem logistics."
    ]


def _on_costs(policy: RollingPolicy, solutions: Sequence[Solution]) -> list[str]:
    notes = ["The planning score ranks plans, but is no forecast: it charges a long-run rate up to the horizon."]
    best = min(solutions, key=lambda each: each.values["cost"])
    if "simulated_cost" in best.values:
        notes.append(f"The simulated cost is from {policy.lifetimes:,} lifetimes, ± one standard error.")
    elif policy.planner.instance.replications != 0:
        notes.append("The run was stopped before its costs were simulated.")
    if best.values.get("true_saving", 0) + 3 * best.standard_errors.get("true_saving", 0) < -_NOTABLE_LOSS_PERCENT:
        notes.append("Here, following this plan and replanning costs more than corrective work alone.")
    return notes
