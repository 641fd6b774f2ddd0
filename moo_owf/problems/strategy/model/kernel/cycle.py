"""One maintenance cycle: every component gets its action, and the work and the stops are charged."""

import numpy as np

from moo_owf.problems.strategy.model.kernel.arrays import BASIC, CORRECTIVE, MAJOR, PREVENTIVE, Farm, Prices, Workspace
from moo_owf.problems.strategy.model.kernel.lanes import (
    LANES,
    filled,
    load,
    marks_of,
    ones_in,
    store,
    total,
    unless,
    where,
)
from moo_owf.problems.strategy.model.kernel.marks import BLOCKS_IN_WORD, count_marks, list_marked
from moo_owf.problems.strategy.model.kernel.numerics import Array, f32, i32, inlined_exactly, u32, u64
from moo_owf.problems.strategy.model.kernel.renewals import draw_wanted, recall
from moo_owf.problems.strategy.model.kernel.repairs import BAND_SIZE, EXTRA_COST, HOURS, KEPT_AGE, NO_BAND
from moo_owf.problems.strategy.model.kernel.watch import shares, start_watch


@inlined_exactly
def find_bands(used: Array, wear: Array, errors: Array, candidate: np.record, bands: int, found: Array) -> None:
    """Write into `found` each slot's band of major repair (equation 5), or a number far below 0 if it has none."""
    elapsed, psi1, psi2 = f32(i32(candidate.step - candidate.last_cycle)), candidate.psi1, candidate.psi2
    for band in range(1, bands):
        top = psi1 - candidate.band_width * f32(band)
        for block in range(len(used) // LANES):
            predicted = shares(used, wear, errors, block * LANES, elapsed)[1]
            younger = ones_in(predicted < top)
            if band == 1:
                store(found, block * LANES, where(predicted >= psi2, younger, NO_BAND))
            else:
                store(found, block * LANES, load(found, block * LANES) + younger)


@inlined_exactly
def _repair(
    used: Array,
    wear: Array,
    errors: Array,
    candidate: np.record,
    outcomes: Array,
    rows: int,
    replaced_marks: Array,
    repaired_marks: Array,
) -> tuple[f32, f32]:
    """Bring ages up to date, make the major repairs from `rows` of `outcomes`, and mark them and the replacements.

    Returns the repairs' extra material and hours.
    """
    elapsed = f32(i32(candidate.step - candidate.last_cycle))
    psi1, psi2, width = candidate.psi1, candidate.psi2, candidate.band_width
    all_cost, all_hours = filled(0.0), filled(0.0)
    for word in range(len(replaced_marks)):
        to_replace = to_repair = 0
        for position in range(BLOCKS_IN_WORD):
            block = word * BLOCKS_IN_WORD + position
            now, predicted = shares(used, wear, errors, block * LANES, elapsed)
            replaced = (predicted >= psi1) | (now >= 1.0)
            repaired, start = unless(predicted >= psi2, replaced), block * rows * BAND_SIZE
            kept = load(outcomes, start + KEPT_AGE)
            cost, hours = load(outcomes, start + EXTRA_COST), load(outcomes, start + HOURS)
            for band in range(1, rows):
                younger, start = predicted < psi1 - width * f32(band), start + BAND_SIZE
                kept = where(younger, load(outcomes, start + KEPT_AGE), kept)
                cost = where(younger, load(outcomes, start + EXTRA_COST), cost)
                hours = where(younger, load(outcomes, start + HOURS), hours)
            all_cost += where(repaired, cost, 0.0)
            all_hours += where(repaired, hours, 0.0)
            store(used, block * LANES, where(repaired, now * kept, now))
            to_replace |= marks_of(replaced) << position * LANES
            to_repair |= marks_of(repaired) << position * LANES
        replaced_marks[word], repaired_marks[word] = to_replace, to_repair
    return total(all_cost), total(all_hours)


@inlined_exactly
def _energy_until(prices: Prices, day: float) -> float:
    months = day * (12 / 365)
    years, month = u32(months) // u32(12), u32(months) % u32(12)
    before, after = prices.energy_by_month[month], prices.energy_by_month[month + 1]
    return years * prices.energy_by_month[12] + before + (after - before) * (months - u32(months))


@inlined_exactly
def _charge(totals: np.record, hourly: np.record, hours: float) -> None:
    totals.work_hours += hours
    totals.vessel_cost += hours * hourly.vessel_cost
    totals.technician_cost += hours * hourly.technician_cost
    totals.production_loss += hours * hourly.production_loss
    totals.weather_hours += hours * hourly.weather_hours


@inlined_exactly
def _end_waiting(
    prices: Prices, step_days: float, step: u32, turbines: Array, stopped_for: Array, totals: np.record
) -> None:
    day = step * step_days
    energy_at_arrival = _energy_until(prices, day + prices.mobilisation_days)
    for position in range(len(turbines)):
        turbine = turbines[position]
        if stopped_for[turbine] > 0:  # once for each turbine
            days = stopped_for[turbine] * step_days
            totals.waiting_hours += 24 * (days + prices.mobilisation_days)
            totals.production_loss += energy_at_arrival - _energy_until(prices, max(0.0, day - days))
            stopped_for[turbine] = 0


@inlined_exactly
def run_cycle(
    farm: Farm, work: Workspace, key: u64, candidate: np.record, index: int, errors: Array, rows: int, totals: np.record
) -> None:
    """Give every component its action at `candidate.step`. The repairs are in `rows` of `work.repairs.outcomes`."""
    used, wear, numbers, step = work.used[index], work.wear[index], work.life_number[index], u32(candidate.step)
    components, prices, outcomes = farm.components, farm.prices, work.repairs.outcomes
    replaced, repaired = work.replaced, work.repaired
    # With a fixed number of rows, the compiler unrolls the loop over them.
    if rows == 2:
        extra_cost, major_hours = _repair(used, wear, errors, candidate, outcomes, 2, replaced, repaired)
    elif rows == 1:
        extra_cost, major_hours = _repair(used, wear, errors, candidate, outcomes, 1, replaced, repaired)
    else:
        extra_cost, major_hours = _repair(used, wear, errors, candidate, outcomes, rows, replaced, repaired)
    material, basic_hours, majors = prices.all_basic_cost + extra_cost, prices.all_basic_hours, 0
    for position in range(len(prices.basic_work)):
        group = prices.basic_work[position]
        count = i32(count_marks(repaired[group.word] & group.slots))
        majors, basic_hours = majors + int(count), basic_hours - count * group.hours

    failures, wanted, corrective_hours, preventive_hours = 0, 0, 0.0, 0.0
    replacements = list_marked(replaced, work.listed)
    for position in range(replacements):
        slot = u32(work.listed[position])
        part = components.parts[components.slots[slot].part]
        if used[slot] >= 1:
            material += part.corrective_cost - part.basic_cost
            corrective_hours += part.corrective_hours
            # A turbine waits from its first failure.
            turbine = work.failed_turbines[u64(failures)] = components.slots[slot].turbine
            failures += 1
            stopped = min(max((used[slot] - 1) / wear[slot], 1e-9), 1.0)
            work.stopped_for[turbine] = max(work.stopped_for[turbine], stopped)
        else:
            material += part.preventive_cost - part.basic_cost
            preventive_hours += part.preventive_hours
        basic_hours -= part.basic_hours
        number = numbers[slot] = numbers[slot] + 1
        used[slot], work.lives.wanted[u64(wanted)] = 0, slot
        wanted += not recall(work.lives, slot, number, wear)
    preventives = replacements - failures
    if wanted:
        draw_wanted(components, work.lives, key, wanted, numbers, wear)
    candidate.cycles += 1
    candidate.last_cycle = step

    basics = len(components.slots) - failures - preventives - majors
    actions = (
        (failures > 0) << CORRECTIVE | (preventives > 0) << PREVENTIVE | (majors > 0) << MAJOR | (basics > 0) << BASIC
    )
    totals.mobilisation_cost += prices.mobilisation_cost[u32(actions)]
    totals.material_cost += material
    totals.preventive_replacements += preventives
    totals.major_repairs += majors
    _charge(totals, prices.hourly[step, PREVENTIVE], preventive_hours)
    _charge(totals, prices.hourly[step, MAJOR], float(major_hours))
    _charge(totals, prices.hourly[step, BASIC], basic_hours if basics else 0.0)
    if failures:
        totals.failures += failures
        totals.incident_cycles += work.shocks.critical[step]
        totals.failure_cycles += not work.shocks.critical[step]
        _charge(totals, prices.hourly[step, CORRECTIVE], corrective_hours)
        _end_waiting(prices, farm.step_days, step, work.failed_turbines[:failures], work.stopped_for, totals)
    else:
        totals.ageing_cycles += 1
    start_watch(candidate, used, wear)
