"""From a decision to the kernel's records: the fleet by day, charter rules, thresholds and planned work."""

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.policy import Calendar, DatedOrders
from moo_owf.core.seasons import barred_arrivals
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_STARTS
from moo_owf.simulation import arrays
from moo_owf.simulation.arrays import NEVER, PlannedOrder, ServiceOpening, World
from moo_owf.simulation.clock import DAY, YEAR, rounded
from moo_owf.simulation.decision import Decision, jobs_that_call, planned_counts, service_days, thresholds_in_force
from moo_owf.simulation.fleet import Vessel, VesselPlan
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.limits import MAX_PLANNED_ORDERS
from moo_owf.simulation.records import Table

_HALF_A_MONTH = YEAR // 24


def with_decision(instance: LogisticsInstance, empty: World, decision: Decision) -> World:
    """The world of `preparation.empty_world` under a checked decision. It shares the arrays that never change."""
    world, change_days = empty.copy(), [empty.change_days]
    farm, modes, vessels, days = world.farm, world.modes, world.vessels, world.days
    farm.free_technicians = decision.technicians
    farm.replacements_are_planned = isinstance(decision.policy, Calendar | DatedOrders)
    for index, (record, vessel, plan) in enumerate(zip(vessels, instance.vessels, decision.vessels, strict=True)):
        if vessel.closed_days:
            _close_days(instance, vessel, plan, days[:, index])
        if plan.is_planned:
            days["planned"][:, index] = counts = planned_counts(instance, plan)
            change_days.append(1 + np.flatnonzero(counts[1:] != counts[:-1]))
        if charter := plan.charter:
            farm.requested_classes |= 1 << index
            record.charter_days = charter.days
            record.trigger_jobs = record.trigger_all = charter.trigger_jobs
            record.trigger_minutes = NEVER if charter.trigger_days is None else charter.trigger_days * DAY
            record.extension_days = charter.extension_days
    thresholds = thresholds_in_force(instance, decision)
    for state, mode in zip(modes, instance.failures, strict=False):
        if threshold := thresholds.get(mode.name):
            state.psi1, state.psi2 = threshold.psi1 or np.inf, threshold.psi2 or np.inf
            state.months = sum(1 << month - 1 for month in set(threshold.months))
    if any(each.psi1 or each.psi2 for each in thresholds.values()):
        farm.next_review = 0
    if jobs := jobs_that_call(instance, decision):
        covered = modes[np.isfinite(modes["psi1"])]
        callers = empty.steps["classes"][covered["first_step"][:, arrays.REPLACEMENT], 0]
        vessels["trigger_all"][callers] = jobs
    orders = _orders(instance, empty, decision)
    return world._replace(
        change_days=np.unique(np.concatenate(change_days)),
        services=_services(instance, decision),
        orders=orders,
        forecasts=orders[np.argsort(orders["forecast_day"], kind="stable")],
    )


def _close_days(instance: LogisticsInstance, vessel: Vessel, plan: VesselPlan, days: np.ndarray) -> None:
    """Mark a class's closed days, and those on which an order would bring a charter that touches one."""
    closed = np.isin(np.arange(DAYS_PER_YEAR), list(vessel.closed_days))
    unfit = barred_arrivals(closed, plan.charter.days if plan.charter else 1)
    day_of_year = instance.start_day + np.arange(instance.days)
    days["closed"] = closed[day_of_year % DAYS_PER_YEAR]
    days["no_orders"] = unfit[(day_of_year + vessel.mobilisation_days) % DAYS_PER_YEAR]


def _services(instance: LogisticsInstance, decision: Decision) -> Table[ServiceOpening]:
    numbered = enumerate(instance.services, len(instance.failures))
    openings = [(day, number) for number, service in numbered for day in service_days(instance, decision, service)]
    return ServiceOpening.table_of([*sorted(openings), (NEVER, 0)])


def _orders(instance: LogisticsInstance, empty: World, decision: Decision) -> Table[PlannedOrder]:
    policy, numbers = decision.policy, {mode.name: number for number, mode in enumerate(instance.failures)}
    first_slots, last_slots = empty.modes["first_slot"].tolist(), empty.modes["last_slot"].tolist()
    renewed_by: dict[tuple[int, int, int, int], int] = {}  # by day, mode and range of slots
    if isinstance(policy, DatedOrders):
        previous: dict[int, int] = {}
        for day, mode, turbine in sorted({(o.day, numbers[o.component], o.turbine) for o in policy.orders}):
            slot = first_slots[mode] + turbine
            renewed_by[day, mode, slot, slot + 1] = previous.get(slot, 0) * DAY
            previous[slot] = day
    calendar, begins = (policy.then, policy.horizon_days) if isinstance(policy, DatedOrders) else (policy, 0)
    for entry in calendar.entries if isinstance(calendar, Calendar) else ():
        mode, least_age = numbers[entry.component], rounded(entry.least_age_years * YEAR) - _HALF_A_MONTH
        first = (entry.year - 1) * DAYS_PER_YEAR + MONTH_STARTS[entry.month - 1] - instance.start_day
        for day in range(first, instance.days, entry.cycle_years * DAYS_PER_YEAR):
            if day >= begins:
                key = (day, mode, first_slots[mode], last_slots[mode])
                renewed_by[key] = max(day * DAY - least_age, renewed_by.get(key, -NEVER))
    if len(renewed_by) > MAX_PLANNED_ORDERS:
        raise InputError(f"the policy has {len(renewed_by):,} dates, past the limit of {MAX_PLANNED_ORDERS:,}")
    choices = empty.steps["classes"][empty.modes["first_step"][:, arrays.REPLACEMENT], 0]
    notice = empty.vessels["mobilisation_days"][choices].tolist()
    rows = [
        (day, max(0, day - notice[mode]), latest, mode, first, last)
        for (day, mode, first, last), latest in sorted(renewed_by.items())
        if day < instance.days
    ]
    return PlannedOrder.table_of([*rows, (NEVER, NEVER, 0, 0, 0, 0)])
