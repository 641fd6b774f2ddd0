"""The kit in a planner's words."""

import math

import xarray as xr

from moo_owf.core.estimates import Estimate, is_within_noise
from moo_owf.core.wording import counted, listed, money
from moo_owf.problems.repair_kit.model.arrays import vessel_of
from moo_owf.problems.repair_kit.model.instance import RepairKitInstance
from moo_owf.results.answer import Answer
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Solution

_PARTS_NAMED = 10


def answer(instance: RepairKitInstance, best: Solution, details: xr.Dataset) -> Answer:
    """What to load and when to reorder, with the cost on fresh trips. `details` holds the run's studies."""
    trips = f"{instance.fresh_trips:,} fresh trips" if instance.can_generate else "the listed trips"
    return Answer(
        subject=(instance.site.name if instance.site else None) or "",
        instructions=_instructions(instance, best),
        comparison=_comparison(instance, best, details),
        scope=(
            f"Costs are for one trip of {counted(instance.days, 'day')} to {counted(instance.turbines, 'turbine')}, "
            f"measured on {trips}. They count holding the parts, flights, and the revenue lost while a turbine waits "
            "overnight, but not the parts' price or the repairs themselves."
            + (" They are in monetary units (m.u.)." if instance.currency == "m.u." else "")
        ),
        assumptions=_assumptions(instance),
    )


def _instructions(instance: RepairKitInstance, best: Solution) -> tuple[str, ...]:
    trip = f"the trip of {counted(instance.days, 'day')}" + (f" in {instance.site.month(0)}" if instance.site else "")
    kit, points = best.decision["kit"], best.decision["reorder_points"]
    loaded = [f"{units:,} × {name}" for name, units in kit.items() if units]
    if not loaded:
        lines = [f"Load no spare parts for {trip}."]
    else:
        what = listed(loaded, _PARTS_NAMED)
        if len(loaded) > _PARTS_NAMED:
            what = f"the packing list's {sum(kit.values()):,} units of {len(loaded)} parts"
        lines = [f"For {trip}, load {what}: {best.values['volume']:.4g} of the hold's {instance.hold_volume:g} m³."]
    if loaded and vessel_of(instance).landing_days:
        levels = [f"{name} below {units}" for name, units in points.items() if units]
        when = "a turbine lacks a part"
        if len(levels) > _PARTS_NAMED:
            when += ", or a stock is below its level in the packing list"
        elif levels:
            when += f", or any of these stocks is low: {listed(levels, _PARTS_NAMED)}"
        lines.append(f"Order a flight in the evening if {when}. Count what is on order, and fill it towards the kit.")
    return tuple(lines)


def _comparison(instance: RepairKitInstance, best: Solution, details: xr.Dataset) -> str:
    currency, values = instance.currency, best.values
    cost = money(values["rule_cost"], currency, best.standard_errors.get("rule_cost", math.nan))
    text = f"A trip then costs {cost}, and a turbine waits for a part on {values['short_share']:.1%} of trips."
    if "baseline_saving" not in details:
        return text
    saving, error = float(details["baseline_saving"]), float(details["baseline_saving" + ERROR_SUFFIX])
    change = f"{money(abs(saving), currency, error)} {'more' if saving > 0 else 'less'}"
    if is_within_noise(Estimate(saving, error)) or abs(saving) <= 1e-9:
        change = "the same, within noise"
    return f"{text} Filling the hold with the parts most likely to be used for their volume costs {change}."


def _assumptions(instance: RepairKitInstance) -> tuple[str, ...]:
    currency, jobs = instance.currency, instance.jobs_per_day
    pace = (
        f"The crew serves up to {counted(jobs, 'turbine')} a day" if jobs else "The crew repairs on the day of failure"
    )
    lines = [
        f"{pace} if the parts are on board, whatever the weather. It learns of a failure when it happens.",
        f"A stopped turbine loses {money(instance.downtime_cost, currency)} a day, up to the end of the trip.",
    ]
    if flight := instance.resupply:
        lines.append(
            f"A flight costs {money(flight.cost, currency)}, brings up to {flight.volume:g} m³, "
            f"and lands {counted(flight.lead_days, 'day')} after its order."
        )
    else:
        lines.append("Nothing can be brought out during the trip.")
    special = {
        "No flight brings these in time": [each.name for each in instance.parts if flight and not each.can_be_flown],
        "These failures leave some output": [each.name for each in instance.parts if each.lost_share < 1],
    }
    lines += [
        f"{what}, which only the cost under the reorder rule counts: {listed(names)}."
        for what, names in special.items()
        if names
    ]
    return tuple(lines)
