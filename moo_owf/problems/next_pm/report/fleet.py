"""The next visit of every turbine in a fleet: each planned on its own, or together in campaigns."""

import math

import numpy as np
import xarray as xr

from moo_owf.core.control import Control
from moo_owf.core.proofs import gap_is_closed
from moo_owf.problems.next_pm.model import kernel
from moo_owf.problems.next_pm.model.campaign_bound import score_bound
from moo_owf.problems.next_pm.model.campaigns import CampaignPlan, cost_of_orders, fleet_ages, fleet_blocks, fleet_score
from moo_owf.problems.next_pm.model.instance import NextPMInstance
from moo_owf.problems.next_pm.model.lives import corrective_costs
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.rolling import RollingPolicy
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.search.problem import Context


def plan_fleet(planner: Planner, context: Context, campaigns: CampaignPlan | None = None) -> xr.Dataset:
    """Turbines keep the order in which they were given. A month of NaN means no visit."""
    instance, ages = planner.instance, fleet_ages(planner.instance)

    def plan_block(rows: slice) -> kernel.Plans:
        # A fleet of one block is planned even after a stop, because that takes no time to speak of.
        if rows.start:
            context.control.raise_if_stopped()
        context.control.progress("fleet", rows.start, len(ages))
        plans = _booked(planner, ages[rows], campaigns.month_index[rows]) if campaigns else planner.plan(ages[rows])
        unplanned = corrective_costs(instance, ages[rows])[1] if planner.unplanned_cost else 0
        return plans._replace(score=plans.score / instance.months + unplanned)

    blocks = context.workers.map(plan_block, fleet_blocks(instance))
    plans = kernel.Plans(*map(np.concatenate, zip(*blocks, strict=True)))
    by_component = ("turbine", "component")
    data = xr.Dataset(
        {
            "fleet_month": ("turbine", np.where(plans.month == kernel.NO_VISIT, np.nan, plans.month)),
            "fleet_replace": (by_component, plans.replace),
            "fleet_cost": ("turbine", plans.score, {"units": instance.cost_unit}),
            "fleet_failure_risk": ("turbine", plans.failure_risk),
            "fleet_age": (by_component, ages, {"units": "months"}),
        },
        coords={"turbine": np.array([turbine.name for turbine in instance.fleet or ()], dtype=object)},
    )
    if campaigns:
        data["fleet_vessel_days"] = ("turbine", campaigns.vessel_days, {"units": "days"})
        data["setup_share"] = ((), instance.preventive_setup_cost, {"units": instance.currency})
    return data


def campaign_scores(campaigns: CampaignPlan, control: Control) -> xr.Dataset:
    """The fleet's planning score per month: as booked, without any visit, and the least that a booking could reach."""
    instance, choices, bookings = campaigns.planner.instance, campaigns.choices, campaigns.bookings
    score = fleet_score(choices, bookings)
    bound = score_bound(choices, score, lambda: control.seconds_left(control.run_deadline) == 0)
    totals = {"farm_score": score, "farm_score_bound": bound, "farm_no_visit_score": choices.score[:, -1].sum()}
    return _per_month(instance, {name: total / instance.months for name, total in totals.items()})


def fleet_gap(scores: xr.Dataset) -> float:
    """The share by which other months might lower the score of `campaign_scores`, rounded up. It is 0 if none can."""
    score, bound = float(scores["farm_score"]), float(scores["farm_score_bound"])
    if gap_is_closed(bound, score, kernel.LEAST_GAIN * abs(score)):
        return 0.0
    return math.ceil(1e4 * (score - bound) / abs(score or bound)) / 1e4


def farm_costs(policy: RollingPolicy, campaigns: CampaignPlan, replace: np.ndarray) -> xr.Dataset:
    """The whole fleet's cost per month: running to failure, with the booked replacements alone, and with replanning."""
    instance, ages = policy.planner.instance, fleet_ages(policy.planner.instance)
    by_turbine = [corrective_costs(instance, ages[rows]) for rows in fleet_blocks(instance)]
    planned, unplanned = np.hstack(by_turbine).sum(axis=1)
    costs = {
        "farm_corrective_only_cost": planned + unplanned,
        "farm_orders_cost": cost_of_orders(campaigns, ages, replace),
    }
    if instance.replications != 0:
        mean, error = policy.fleet_cost(ages, campaigns.month_index)
        costs |= {"farm_cost": mean + unplanned, "farm_cost" + ERROR_SUFFIX: error}
    return _per_month(instance, costs)


def _per_month(instance: NextPMInstance, costs: dict[str, float]) -> xr.Dataset:
    return xr.Dataset({name: ((), cost, {"units": instance.cost_unit}) for name, cost in costs.items()})


def _booked(planner: Planner, ages: np.ndarray, month_indices: np.ndarray) -> kernel.Plans:
    rows = []
    for own_ages, month_index in zip(ages, month_indices.tolist(), strict=True):
        curve = planner.prospect(own_ages).curve
        month = kernel.NO_VISIT if month_index == planner.no_visit else month_index
        rows.append((month, curve.best[month_index], curve.score[month_index], 1 - curve.survival[month_index]))
    return kernel.Plans(*map(np.array, zip(*rows, strict=True)))
