"""One maintenance cycle: every component gets its action, and the work and the stops are charged."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from moo_owf.problems.strategy.model.kernel import arrays
from moo_owf.problems.strategy.model.kernel.arrays import BASIC, CORRECTIVE, MAJOR, PREVENTIVE, Farm, Workspace
from moo_owf.problems.strategy.model.kernel.draws import REPAIRS, fill_bits, fill_normals, subkey
from moo_owf.problems.strategy.model.kernel.lives import life_in_steps
from moo_owf.problems.strategy.model.kernel.numerics import (
    Array,
    f32,
    i32,
    inlined,
    pick,
    u32,
    u64,
    vector_exp,
    vector_log,
)


@inlined
def _draw_repairs(farm: Farm, work: Workspace, key: u64, place: u32) -> None:
    """Each slot's major repair at every level. It gets at most one, so the levels share their numbers."""
    slots = len(farm.basic_cost)
    fill_normals(subkey(key, 0), slots, work.random_bits, work.normals)
    cost_normals, time_normals, log_removed = work.normals[:slots], work.normals[slots:], work.log_removed_age
    fill_bits(subkey(key, 1), slots, work.random_bits)
    for level in range(len(farm.kept_age_table)):
        kept_age, extra_cost, hours = (
            work.kept_age[place, level],
            work.extra_cost[place, level],
            work.repair_hours[place, level],
        )
        for slot in range(slots):
            cell = u32(work.random_bits[slot] >> (32 - arrays.QUALITY_CELL_BITS))
            kept_age[slot] = farm.kept_age_table[level, cell]
        for slot in range(slots):
            log_removed[slot] = vector_log(f32(1) - kept_age[slot])
        for slot in range(slots):
            exponent = farm.cost_exponent + farm.cost_exponent_deviation * cost_normals[slot]
            extra_cost[slot] = (
                farm.preventive_cost[slot] * vector_exp(exponent * log_removed[slot]) - farm.basic_cost[slot]
            )
        for slot in range(slots):
            exponent = farm.time_exponent + farm.time_exponent_deviation * time_normals[slot]
            hours[slot] = farm.preventive_hours[slot] * vector_exp(exponent * log_removed[slot])


@inlined
def _band_top(candidate: np.record, band: int) -> f32:
    """Equation 5: band 0 ends at psi1, and the last band starts at psi2."""
    return candidate.psi1 - candidate.band_width * f32(band)


@inlined
def _energy_until(farm: Farm, day: float) -> float:
    months = day * (12 / 365)
    years, month = u32(months) // u32(12), u32(months) % u32(12)
    before, after = farm.energy_by_month[month], farm.energy_by_month[month + 1]
    return years * farm.energy_by_month[12] + before + (after - before) * (months - u32(months))


@inlined
def _charge(totals: np.record, hourly: np.record, hours: float) -> None:
    totals.work_hours += hours
    totals.vessel_cost += hours * hourly.vessel_cost
    totals.technician_cost += hours * hourly.technician_cost
    totals.production_loss += hours * hourly.production_loss
    totals.weather_hours += hours * hourly.weather_hours


@inlined
def _predict(work: Workspace, index: int, elapsed: f32, psi1: f32) -> None:
    """Bring ages up to date, and mark what must be replaced. A failed component lies in no repair band."""
    used, wear, predicted, replaced = work.used[index], work.wear[index], work.predicted, work.replaced
    for slot in range(len(used)):
        now = used[slot] + wear[slot] * elapsed
        guess = now * work.error_gain[slot] + work.error_offset[slot]
        guess = f32(1) if now >= f32(1) else guess
        used[slot], predicted[slot], replaced[slot] = now, guess, guess >= psi1


@inlined
def _repair_two_bands(
    farm: Farm, work: Workspace, candidate: np.record, index: int, place: u32, upper: int
) -> tuple[int, float, float, float]:
    """Repair band `upper` and the next, if there is one; two in one pass take little longer than one.

    Returns the count, the extra material, the hours, and the basic hours that are spared.
    """
    bands = len(farm.kept_age_table)
    lower = min(upper + 1, bands - 1)
    top, middle = _band_top(candidate, upper), _band_top(candidate, upper + 1)
    bottom = _band_top(candidate, lower + 1)
    used, kept_age = work.used[index], work.kept_age[place]
    extra_cost, repair_hours = work.extra_cost[place], work.repair_hours[place]
    count, cost, hours, spared = i32(0), f32(0), f32(0), f32(0)
    for slot in range(len(used)):
        predicted = work.predicted[slot]
        chosen, older = (predicted >= bottom) & (predicted < top), predicted >= middle
        used[slot] *= pick(chosen, pick(older, kept_age[upper, slot], kept_age[lower, slot]), f32(1))
        count = i32(count + i32(chosen))
        weight = pick(chosen, f32(1), f32(0))
        cost += weight * pick(older, extra_cost[upper, slot], extra_cost[lower, slot])
        hours += weight * pick(older, repair_hours[upper, slot], repair_hours[lower, slot])
        spared += weight * farm.basic_hours[slot]
    return int(count), float(cost), float(hours), float(spared)


@inlined
def _renew(farm: Farm, work: Workspace, key: u64, index: int, slot: int) -> None:
    number = work.life_number[index, slot] = work.life_number[index, slot] + 1
    life = work.remembered_lives[u32(number) % u32(arrays.LIVES_REMEMBERED), slot]
    if life.number != number or life.lifetime != key:
        life.number, life.lifetime, life.wear = number, key, 1 / life_in_steps(farm, key, slot, number)
    work.used[index, slot], work.wear[index, slot] = 0, life.wear


@inlined
def _end_waiting(farm: Farm, work: Workspace, step: int, failures: int, totals: np.record) -> None:
    day = step * farm.step_days
    energy_at_arrival = _energy_until(farm, day + farm.mobilisation_days)
    for turbine in work.failed_turbines[:failures]:
        if work.stopped_for[turbine] > 0:  # once for each turbine
            days = work.stopped_for[turbine] * farm.step_days
            totals.waiting_hours += 24 * (days + farm.mobilisation_days)
            totals.production_loss += energy_at_arrival - _energy_until(farm, max(0.0, day - days))
            work.stopped_for[turbine] = 0


@inlined
def _marks_from(words: Array, start: int) -> u64:
    """A bit for each of the next slots. The multiplication gathers a word's eight bytes into its top eight bits."""
    marks = u64(0)
    for word in range(arrays.SLOT_MULTIPLE // 8):
        marks |= (words[u64(start // 8 + word)] * u64(0x0102040810204080)) >> u64(56) << u64(8 * word)
    return marks


@inlined
def run_cycle(
    farm: Farm, work: Workspace, key: u64, candidate: np.record, index: int, step: int, totals: np.record
) -> bool:
    """Give every component its action. True if any had failed."""
    _predict(work, index, f32(step - candidate.last_cycle), candidate.psi1)
    place = u32(candidate.cycles) % u32(len(work.cached_cycle))
    if work.cached_cycle[place] < 0 or (farm.repairs_vary and work.cached_cycle[place] != candidate.cycles):
        work.cached_cycle[place] = candidate.cycles
        _draw_repairs(farm, work, subkey(subkey(key, REPAIRS), candidate.cycles), place)
    candidate.cycles += 1
    candidate.last_cycle = step

    bands, majors, major_hours = len(farm.kept_age_table), 0, 0.0
    material, basic_hours = farm.all_basic_cost, farm.all_basic_hours
    for band in range(0, bands, 2):
        count, extra_cost, hours, spared = _repair_two_bands(farm, work, candidate, index, place, band)
        majors += count
        material += extra_cost
        major_hours += hours
        basic_hours -= spared

    failures, preventives, corrective_hours, preventive_hours = 0, 0, 0.0, 0.0
    for start in range(0, len(work.predicted), arrays.SLOT_MULTIPLE):
        marks = _marks_from(work.replaced_words, start)
        while marks:
            slot = u64(start) + trailing_zeros(marks)
            marks &= marks - u64(1)
            part, used = farm.parts[farm.slots[slot].part], work.used[index, slot]
            if used >= 1:
                material += part.corrective_cost
                corrective_hours += part.corrective_hours
                # A turbine waits from its first failure.
                turbine = work.failed_turbines[u64(failures)] = farm.slots[slot].turbine
                failures += 1
                stopped = min(max((used - 1) / work.wear[index, slot], 1e-9), 1.0)
                work.stopped_for[turbine] = max(work.stopped_for[turbine], stopped)
            else:
                preventives += 1
                material += part.preventive_cost
                preventive_hours += part.preventive_hours
            material -= part.basic_cost
            basic_hours -= part.basic_hours
            _renew(farm, work, key, index, slot)

    basics = len(farm.slots) - failures - preventives - majors
    actions = (
        (failures > 0) << CORRECTIVE | (preventives > 0) << PREVENTIVE | (majors > 0) << MAJOR | (basics > 0) << BASIC
    )
    totals.mobilisation_cost += farm.mobilisation_cost[actions]
    totals.material_cost += material
    totals.failures += failures
    totals.preventive_replacements += preventives
    totals.major_repairs += majors
    _charge(totals, farm.hourly[step, PREVENTIVE], preventive_hours)
    _charge(totals, farm.hourly[step, MAJOR], major_hours)
    _charge(totals, farm.hourly[step, BASIC], basic_hours if basics else 0.0)
    if failures:
        _charge(totals, farm.hourly[step, CORRECTIVE], corrective_hours)
        _end_waiting(farm, work, step, failures, totals)
    return failures > 0
