"""What is reported about a kit."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from moo_owf.problems.repair_kit import rule
from moo_owf.problems.repair_kit.instance import Kit, RepairKitInstance
from moo_owf.results.solution import Quantity, Solution

if TYPE_CHECKING:
    from moo_owf.problems.repair_kit.problem import RepairKitProblem

COST_TERMS = ("holding", "resupply", "downtime")
_PARTS_DESCRIBED = 6
# After a stop there is no time to tune.
_UNTUNED_SHARE = 0.7


def quantities(instance: RepairKitInstance) -> dict[str, Quantity]:
    money = f"{instance.currency}/trip"
    found = {
        "cost": Quantity("Tactical cost", money, "lowest cost"),
        "volume": Quantity("Kit volume", "m³", "smallest kit"),
        "rule_cost": Quantity("Cost under the reorder rule", money, "lowest cost"),
        "units": Quantity("Parts in the kit", "units"),
        **{term: Quantity(f"Tactical {term}", money) for term in COST_TERMS},
        "cost_gap": Quantity("Most by which the tactical cost is overstated", money),
        **{f"rule_{term}": Quantity(f"{term.capitalize()} under the rule", money) for term in COST_TERMS},
        "uncovered_share": Quantity("Trips that need more than the kit", "share"),
        "short_share": Quantity("Trips that run short under the rule", "share"),
        "flight_share": Quantity("Trips with a flight under the rule", "share"),
    }
    return {instance.objective: found[instance.objective], **found}


def assess_kit(problem: RepairKitProblem, decision: Kit) -> Solution:
    """The tactical cost on the scenarios, and the reorder rule on fresh trips."""
    instance, vessel, kit = problem.instance, problem.vessel, problem.units_of(decision.kit)
    points = _reorder_points(problem, decision, kit)
    bracket = problem.costs.settled(kit)
    tactical = {"cost": bracket.upper, **dict(zip(COST_TERMS, (bracket.totals * vessel.prices).T, strict=True))}
    fresh, batch = problem.fresh
    under_rule = rule.rule_figures(vessel, fresh, kit, points)
    values = {name: float(by_trip.mean()) for name, by_trip in (tactical | under_rule).items()}
    values |= {"volume": float(problem.moves.volume_of(kit)), "units": int(kit.sum())}
    if len(bracket.open_trips()):
        values["cost_gap"] = float((bracket.upper - bracket.lower).mean())
    errors: dict[str, float] = {}
    if isinstance(instance.scenarios, int) and instance.scenarios > 1:
        errors |= {name: rule.standard_error(by_trip) for name, by_trip in tactical.items()}
    if batch is not None:
        errors |= {name: rule.standard_error(by_trip, batch) for name, by_trip in under_rule.items()}
    details = xr.Dataset(
        {
            "kit": ("part", kit, {"long_name": "Loaded", "units": "units"}),
            "reorder_point": ("part", points, {"long_name": "Reorder point", "units": "units"}),
            "part_uncovered_share": ("part", (fresh.demand > kit).mean(axis=0), {"units": "share"}),
        },
        {"part": np.array(instance.names, dtype=object)},
    )
    reported = problem.report(problem.decode(np.r_[kit, points]))
    return Solution(reported, _in_a_line(decision.kit), values, errors, details)


def _reorder_points(problem: RepairKitProblem, decision: Kit, kit: np.ndarray) -> np.ndarray:
    if decision.reorder_points is not None:
        return problem.units_of(decision.reorder_points)
    if not problem.vessel.landing_days:
        return np.zeros_like(kit)
    if problem.control.stop_requested:
        return rule.points_at(kit, _UNTUNED_SHARE)
    return rule.tune_points(problem.vessel, problem.tuning, kit)


def _in_a_line(kit: dict[str, int]) -> str:
    loaded = [f"{units} {name}" for name, units in kit.items() if units]
    if len(loaded) > _PARTS_DESCRIBED:
        return f"{sum(kit.values())} units of {len(loaded)} parts"
    return ", ".join(loaded) or "nothing"
