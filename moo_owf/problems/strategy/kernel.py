"""Lifetimes of the farm under many strategies at once.

All candidates advance together, a decision point (step) at a time, so each random number is drawn once for
all. Numbers are hashed from their purpose and position, so no table can run out and no order matters.
The loops over slots are branch-free single precision, which LLVM turns into vector instructions.

The random numbers share this file because Numba's cache misses edits to a callee in another one.
"""

import math
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from moo_owf.core.kernels import kernel
from moo_owf.problems.strategy import arrays
from moo_owf.problems.strategy.arrays import BASIC, CORRECTIVE, MAJOR, PREVENTIVE, Farm, LifeLaw, Workspace

f32 = np.float32
i32 = np.int32
u32 = np.uint32
u64 = np.uint64
Array = np.ndarray

# Without reference counting: Python owns every array, and counting would cost more than the short loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True, "no_cpython_wrapper": True}
_inlined = kernel(cache=False, forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)
_called = kernel(cache=False, no_cfunc_wrapper=True, **_OPTIONS)

_LIVES, _ERRORS, _REPAIRS, _SHOCKS = range(4)
_LOWEST_USEFUL_WATCH = 0.6  # below it, some component is nearly always there already
_SHAPES_TRIED = 16
_SHORTEST_LIFE, _LONGEST_LIFE = 1e-5, 1e20  # in steps; beyond them single precision overflows
_NEVER_AGES = -1e9  # the share of life used in padding


@_inlined
def _hash(key: u64, position: int) -> u64:
    """Element `position` of the SplitMix64 sequence (Steele, Lea and Flood) that starts at `key`."""
    bits = key + (u64(position) + u64(1)) * u64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
    return bits ^ (bits >> u64(31))


@_inlined
def _uniform(key: u64, position: int) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(_hash(key, position) >> u64(12)) + 0.5) * 2.0**-52


@intrinsic
def _pick(typing_context: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first if condition else second`, as one instruction. Numba's own makes a branch, which ends in gathers."""
    return first(condition, first, second), lambda context, builder, signature, values: builder.select(*values)


@_inlined
def _log(x: f32) -> f32:
    """The library's log is not vectorised. With x = m 2^e and m near 1, log m = 2 atanh((m - 1) / (m + 1))."""
    bits = f32(x).view(np.int32)
    exponent = i32(i32(bits - 0x3F3504F3) >> 23)
    mantissa = i32(bits - (exponent << 23)).view(np.float32)
    s = (mantissa - f32(1)) / (mantissa + f32(1))
    t = s * s
    return f32(exponent) * f32(math.log(2)) + s * (f32(2) + t * (f32(2 / 3) + t * (f32(2 / 5) + t * f32(2 / 7))))


@_inlined
def _exp(x: f32) -> f32:
    """exp x = 2^n exp r with |r| <= log(2) / 2, by Taylor's series."""
    x = min(max(x, f32(-80)), f32(80))
    n = np.rint(x * f32(1 / math.log(2)))
    r = x - n * f32(math.log(2))
    tail = f32(1 / 6) + r * (f32(1 / 24) + r * (f32(1 / 120) + r * f32(1 / 720)))
    return (f32(1) + r * (f32(1) + r * (f32(1 / 2) + r * tail))) * i32((i32(n) + 127) << 23).view(np.float32)


@_inlined
def _fold(bits: u32, shift: int) -> u32:
    # NumPy's functions keep 32 bits, where Numba's operators would widen to 64.
    return np.bitwise_xor(bits, np.right_shift(bits, u32(shift)))


@_called
def _fill_bits(key: u64, count: int, bits: Array) -> None:
    """Three multiply and shift rounds on a counter, in 32 bits, because AVX2 has no wider multiplication."""
    low, high = u32(key), u32(key >> u64(32))
    for place in range(count):
        mixed = _fold(np.multiply(np.add(low, u32(place)), u32(0x9E3779B1)), 15)
        mixed = _fold(np.multiply(np.bitwise_xor(mixed, high), u32(0x85EBCA6B)), 13)
        bits[place] = _fold(np.multiply(mixed, u32(0xC2B2AE35)), 16)


@_called
def _fill_normals(key: u64, pairs: int, bits: Array, normals: Array) -> None:
    """Box and Muller's transform. The lowest of each number's random bits is left for the caller."""
    _fill_bits(key, 2 * pairs, bits)
    angles, partners = bits[pairs:], normals[pairs:]
    # Short loops, because the processor overlaps their iterations better than those of one long loop.
    for pair in range(pairs):
        normals[pair] = _log((f32(i32(bits[pair] >> 1)) + f32(0.5)) * f32(2.0**-31))
    for pair in range(pairs):
        # The sine and cosine of half the angle need few terms; doubling then covers the circle.
        half = f32(i32(angles[pair] | 1)) * f32(math.pi * 2.0**-32)
        t = half * half
        sine = f32(1 / 120) - t * (f32(1 / 5040) - t * (f32(1 / 362880) - t * f32(1 / 39916800)))
        sine = half * (f32(1) - t * (f32(1 / 6) - t * sine))
        cosine = f32(1 / 24) - t * (f32(1 / 720) - t * (f32(1 / 40320) - t * f32(1 / 3628800)))
        cosine = f32(1) - t * (f32(1 / 2) - t * cosine)
        radius = np.sqrt(abs(f32(2) * normals[pair]))
        normals[pair] = radius * f32(2) * sine * cosine
        partners[pair] = radius * (f32(1) - f32(2) * sine * sine)


@_inlined
def _normal_life(key: u64, mean: float, deviation: float, age: float) -> float:
    """A normal life, redrawn until it exceeds `age`. Past the mean, Marsaglia's tail method keeps that quick."""
    floor, draw = (age - mean) / deviation, 0
    while True:
        first, second = _uniform(key, draw), _uniform(key, draw + 1)
        draw += 2
        if floor < 1:
            normal = math.sqrt(-2 * math.log(first)) * math.cos(2 * math.pi * second)
            if normal > floor:
                return mean + deviation * normal
        else:
            normal = math.sqrt(floor * floor - 2 * math.log(first))
            if second * normal < floor:
                return mean + deviation * normal


@_inlined
def _log_scale(law: LifeLaw, log_mean: float, shape: float) -> float:
    """log(mean / gamma(1 + 1 / shape)). The gamma function would cost more than the rest of a draw."""
    place = (1 / shape - law.first_inverse_shape) * law.cells_per_inverse_shape
    cell = min(int(place), len(law.log_gamma) - 2)
    return log_mean - law.log_gamma[cell] - (law.log_gamma[cell + 1] - law.log_gamma[cell]) * (place - cell)


@_inlined
def _shape_of_survivor(law: LifeLaw, key: u64, log_mean: float, age: float) -> float:
    """Shapes are weighted by their chance of lasting to `age`. Gumbel's trick picks one, however small that is."""
    best_weight, best_shape, offset = -1e308, law.lowest_shape, _uniform(key, 1)
    for cell in range(_SHAPES_TRIED):
        shape = law.lowest_shape + law.shape_range * (cell + offset) / _SHAPES_TRIED
        hazard = math.exp(min(700.0, shape * (math.log(age) - _log_scale(law, log_mean, shape))))
        weight = -hazard - math.log(-math.log(_uniform(key, 2 + cell)))
        if weight > best_weight:
            best_weight, best_shape = weight, shape
    return best_shape


@_called
def _draw_life(law: LifeLaw, key: u64, first: float, second: float, age: float) -> float:
    """A life in days, given that it exceeds `age`. For `first` and `second` see PART."""
    if law.kind == arrays.NORMAL:
        return _normal_life(key, first, second, age)
    if law.kind == arrays.UNIFORM:
        return second - (second - max(first, age)) * _uniform(key, 0)
    if law.kind == arrays.WEIBULL:
        log_scale, shape = first, second
    else:
        shape = law.lowest_shape + law.shape_range * _uniform(key, 1)
        if age > 0 and law.shape_range > 0:
            shape = _shape_of_survivor(law, key, first, age)
        log_scale = _log_scale(law, first, shape)
    hazard = -math.log(_uniform(key, 0))
    if age > 0:
        hazard += math.exp(min(700.0, shape * (math.log(age) - log_scale)))
    return max(age, math.exp(log_scale + math.log(hazard) / shape))


@_inlined
def _life_in_steps(farm: Farm, key: u64, slot: int, number: int) -> float:
    part, own_key = farm.parts[farm.slots[slot].part], _hash(_hash(_hash(key, _LIVES), slot), number)
    life = _draw_life(
        farm.lives, own_key, part.life_first, part.life_second, farm.start_age[slot] if number == 0 else 0.0
    )
    return min(max(life / farm.step_days, _SHORTEST_LIFE), _LONGEST_LIFE)


@_inlined
def _quiet_steps(used: Array, wear: Array, watch_level: f32) -> f32:
    """The steps until any component reaches the watch level; negative if one already has."""
    if watch_level < _LOWEST_USEFUL_WATCH:
        return f32(0)
    # Floats that are not negative order like their bits, and LLVM vectorises a minimum of integers.
    soonest = i32(0x7F000000)
    for slot in range(len(used)):
        soonest = min(soonest, f32((watch_level - used[slot]) / wear[slot]).view(np.int32))
    return i32(soonest).view(np.float32)


@_inlined
def _start_lifetime(farm: Farm, work: Workspace, candidates: Array, key: u64) -> None:
    for slot in range(len(farm.slots)):
        life = _life_in_steps(farm, key, slot, 0)
        work.first_wear[slot] = 1 / life
        work.first_used[slot] = farm.start_age[slot] / farm.step_days / life
    for index in range(len(candidates)):
        candidates[index].cycles = candidates[index].last_cycle = 0
        used, wear, life_number = work.used[index], work.wear[index], work.life_number[index]
        for slot in range(len(used)):
            used[slot], wear[slot], life_number[slot] = work.first_used[slot], work.first_wear[slot], 0
        candidates[index].quiet_steps = _quiet_steps(used, wear, candidates[index].watch_level)
    if farm.repairs_vary:
        for place in range(len(work.cached_cycle)):
            work.cached_cycle[place] = -1


@_inlined
def _draw_errors(farm: Farm, work: Workspace, key: u64) -> bool:
    """predicted = used + fixed + sloped (1 - used), arranged as one multiply and add. True if all are ordinary."""
    gain, offset, error = work.error_gain, work.error_offset, farm.error
    _fill_normals(key, len(gain) // 2, work.random_bits, work.normals)
    extremes = i32(0)
    for slot in range(len(gain)):
        sign = f32(1) if work.random_bits[slot] & 1 else f32(-1)
        fixed = sign * error.mean + work.normals[slot] * error.deviation
        sloped = sign * error.mean_slope + work.normals[slot] * error.deviation_slope
        gain[slot], offset[slot] = f32(1) - sloped, sloped + fixed
        extremes = i32(extremes + i32((fixed > error.ordinary_fixed) | (sloped > error.ordinary_sloped)))
    for slot in range(len(farm.slots), len(gain)):
        gain[slot] = 1
    return extremes == 0


@_inlined
def _draw_repairs(farm: Farm, work: Workspace, key: u64, place: int) -> None:
    """Each slot's major repair at every level. It gets at most one, so the levels share their numbers."""
    slots = len(farm.basic_cost)
    _fill_normals(_hash(key, 0), slots, work.random_bits, work.normals)
    cost_normals, time_normals, log_removed = work.normals[:slots], work.normals[slots:], work.log_removed_age
    _fill_bits(_hash(key, 1), slots, work.random_bits)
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
            log_removed[slot] = _log(f32(1) - kept_age[slot])
        for slot in range(slots):
            exponent = farm.cost_exponent + farm.cost_exponent_deviation * cost_normals[slot]
            extra_cost[slot] = farm.preventive_cost[slot] * _exp(exponent * log_removed[slot]) - farm.basic_cost[slot]
        for slot in range(slots):
            exponent = farm.time_exponent + farm.time_exponent_deviation * time_normals[slot]
            hours[slot] = farm.preventive_hours[slot] * _exp(exponent * log_removed[slot])


@_inlined
def _draw_shocks(farm: Farm, work: Workspace, key: u64, step: int) -> int:
    """List the step's harmful shocks, one entry for each slot hit, and return the number of entries."""
    entries, draw = 0, 1
    arrival = -math.log(_uniform(key, 0))
    while arrival < farm.harmful_shocks[step]:
        slot = farm.exposed_slots[int(_uniform(key, draw) * len(farm.exposed_slots))]
        place = work.shock_place[slot]
        if place >= entries or work.shocks[place].slot != slot:
            place = work.shock_place[slot] = entries
            work.shocks[place].slot, work.shocks[place].count, work.shocks[place].breaks_after = slot, 0, 2.0
            entries += 1
        shock = work.shocks[place]
        if _uniform(key, draw + 1) < farm.critical_share:
            shock.breaks_after = min(shock.breaks_after, arrival / farm.harmful_shocks[step])
        else:
            shock.count += 1
        arrival -= math.log(_uniform(key, draw + 2))
        draw += 3
    return entries


@_inlined
def _apply_shocks(farm: Farm, work: Workspace, candidates: Array, key: u64, step: int) -> bool:
    """True if a critical shock broke a component."""
    incident = False
    for entry in range(_draw_shocks(farm, work, key, step)):
        _apply_shock(farm, work, candidates, work.shocks[entry], step)
        incident |= work.shocks[entry].breaks_after < 1
    return incident


@_inlined
def _apply_shock(farm: Farm, work: Workspace, candidates: Array, shock: np.record, step: int) -> None:
    """Age or break one component under every candidate, at the start of the step."""
    slot, count, youngest = u64(shock.slot), f32(shock.count), f32(len(farm.shock_ageing) - 1)
    for index in range(len(candidates)):
        candidate, used, wear = candidates[index], work.used[index, slot], work.wear[index, slot]
        at_start = used + wear * f32(i32(step - 1 - candidate.last_cycle))
        bands_below_psi1 = (candidate.psi1 - at_start) / candidate.band_width
        added = count * farm.shock_ageing[u32(np.ceil(min(max(bands_below_psi1, f32(0)), youngest)))]
        work.used[index, slot] = used + added
        candidate.quiet_steps = min(candidate.quiet_steps, (candidate.watch_level - used - added) / wear)
        if shock.breaks_after < 1:
            lasted = min(shock.breaks_after, max(0.0, (1 - at_start - added) / wear))
            # From here it wears a life a step, and so reaches the end of its life at the moment it broke.
            work.used[index, slot] = 1 - (step - 1 - candidate.last_cycle) - min(lasted, 0.999)
            work.wear[index, slot], candidate.quiet_steps = 1, 0


@_inlined
def _band_top(candidate: np.record, band: int) -> f32:
    """Equation 5: band 0 ends at psi1, and the last band starts at psi2."""
    return candidate.psi1 - candidate.band_width * f32(band)


@_inlined
def _cycle_is_due(work: Workspace, candidate: np.record, index: int, elapsed: f32) -> bool:
    """Whether a component has failed, or enough are predicted to be aged."""
    used, wear, psi1, enough = work.used[index], work.wear[index], candidate.psi1, candidate.aged_count
    aged, failed = i32(0), i32(0)
    for slot in range(len(used)):
        now = used[slot] + wear[slot] * elapsed
        aged = i32(aged + i32(now * work.error_gain[slot] + work.error_offset[slot] >= psi1))
        failed = i32(failed + i32(now >= f32(1)))
    return bool(failed > 0 or aged >= enough)


@_inlined
def _add_prediction_error(work: Workspace, index: int, elapsed: f32, totals: np.record) -> None:
    used, wear, error, working = work.used[index], work.wear[index], f32(0), i32(0)
    for slot in range(len(used)):
        now = used[slot] + wear[slot] * elapsed
        size = abs(now * work.error_gain[slot] + work.error_offset[slot] - now)
        counts = (now < f32(1)) & (now >= f32(0))
        error += size if counts else f32(0)
        working = i32(working + i32(counts))
    totals.prediction_error += error
    totals.predictions += working


@_inlined
def _energy_until(farm: Farm, day: float) -> float:
    months = day * (12 / 365)
    years, month = u32(months) // u32(12), u32(months) % u32(12)
    before, after = farm.energy_by_month[month], farm.energy_by_month[month + 1]
    return years * farm.energy_by_month[12] + before + (after - before) * (months - u32(months))


@_inlined
def _charge(totals: np.record, hourly: np.record, hours: float) -> None:
    totals.work_hours += hours
    totals.vessel_cost += hours * hourly.vessel_cost
    totals.technician_cost += hours * hourly.technician_cost
    totals.production_loss += hours * hourly.production_loss
    totals.weather_hours += hours * hourly.weather_hours


@_inlined
def _predict(work: Workspace, index: int, elapsed: f32, psi1: f32) -> None:
    """Bring ages up to date, and mark what must be replaced. A failed component lies in no repair band."""
    used, wear, predicted, replaced = work.used[index], work.wear[index], work.predicted, work.replaced
    for slot in range(len(used)):
        now = used[slot] + wear[slot] * elapsed
        guess = now * work.error_gain[slot] + work.error_offset[slot]
        guess = f32(1) if now >= f32(1) else guess
        used[slot], predicted[slot], replaced[slot] = now, guess, guess >= psi1


@_inlined
def _repair_two_bands(
    farm: Farm, work: Workspace, candidate: np.record, index: int, place: int, upper: int
) -> tuple[i32, f32, f32, f32]:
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
        used[slot] *= _pick(chosen, _pick(older, kept_age[upper, slot], kept_age[lower, slot]), f32(1))
        count = i32(count + i32(chosen))
        weight = _pick(chosen, f32(1), f32(0))
        cost += weight * _pick(older, extra_cost[upper, slot], extra_cost[lower, slot])
        hours += weight * _pick(older, repair_hours[upper, slot], repair_hours[lower, slot])
        spared += weight * farm.basic_hours[slot]
    return count, cost, hours, spared


@_inlined
def _renew(farm: Farm, work: Workspace, key: u64, index: int, slot: int) -> None:
    number = work.life_number[index, slot] = work.life_number[index, slot] + 1
    life = work.remembered_lives[u32(number) % u32(arrays.LIVES_REMEMBERED), slot]
    if life.number != number or life.lifetime != key:
        life.number, life.lifetime, life.wear = number, key, 1 / _life_in_steps(farm, key, slot, number)
    work.used[index, slot], work.wear[index, slot] = 0, life.wear


@_inlined
def _end_waiting(farm: Farm, work: Workspace, step: int, failures: int, totals: np.record) -> None:
    day = step * farm.step_days
    energy_at_arrival = _energy_until(farm, day + farm.mobilisation_days)
    for turbine in work.failed_turbines[:failures]:
        if work.stopped_for[turbine] > 0:  # once for each turbine
            days = work.stopped_for[turbine] * farm.step_days
            totals.waiting_hours += 24 * (days + farm.mobilisation_days)
            totals.production_loss += energy_at_arrival - _energy_until(farm, max(0.0, day - days))
            work.stopped_for[turbine] = 0


@_inlined
def _marks_from(words: Array, start: int) -> u64:
    """A bit for each of the next slots. The multiplication gathers a word's eight bytes into its top eight bits."""
    marks = u64(0)
    for word in range(arrays.SLOT_MULTIPLE // 8):
        marks |= (words[u64(start // 8 + word)] * u64(0x0102040810204080)) >> u64(56) << u64(8 * word)
    return marks


@_inlined
def _run_cycle(
    farm: Farm, work: Workspace, key: u64, candidate: np.record, index: int, step: int, totals: np.record
) -> bool:
    """Give every component its action. True if any had failed."""
    _predict(work, index, f32(step - candidate.last_cycle), candidate.psi1)
    place = u32(candidate.cycles) % u32(len(work.cached_cycle))
    if work.cached_cycle[place] < 0 or (farm.repairs_vary and work.cached_cycle[place] != candidate.cycles):
        work.cached_cycle[place] = candidate.cycles
        _draw_repairs(farm, work, _hash(_hash(key, _REPAIRS), candidate.cycles), place)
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


@kernel(_nrt=False, error_model="numpy", fastmath=True, no_cfunc_wrapper=True)
def simulate(
    farm: Farm,
    work: Workspace,
    candidates: Array,
    run_key: u64,
    first: int,
    measure_error: bool,
    totals: Array,
) -> None:
    """Add up `totals[lifetime, candidate]` for the lifetimes numbered from `first`."""
    for slot in range(len(work.error_gain)):
        work.error_gain[slot], work.first_used[slot], work.first_wear[slot] = 1, _NEVER_AGES, 1 / _LONGEST_LIFE
    for lifetime in range(len(totals)):
        key = _hash(run_key, first + lifetime)
        _start_lifetime(farm, work, candidates, key)
        for step in range(1, farm.steps + 1):
            ordinary = farm.error.exact or _draw_errors(farm, work, _hash(_hash(key, _ERRORS), step))
            incident = _apply_shocks(farm, work, candidates, _hash(_hash(key, _SHOCKS), step), step)
            watched = 0
            for index in range(len(candidates)):
                elapsed = f32(i32(step - candidates[index].last_cycle))
                if measure_error:
                    _add_prediction_error(work, index, elapsed, totals[lifetime, index])
                # No ordinary error can lift a component from below the watch level to psi1.
                work.watched[u64(watched)] = index
                watched += (not ordinary) | (elapsed >= candidates[index].quiet_steps)
            for index in work.watched[:watched]:
                candidate, sums = candidates[index], totals[lifetime, index]
                if _cycle_is_due(work, candidate, index, f32(i32(step - candidate.last_cycle))):
                    failed = _run_cycle(farm, work, key, candidate, index, step, sums)
                    candidate.quiet_steps = _quiet_steps(work.used[index], work.wear[index], candidate.watch_level)
                    sums.incident_cycles += incident
                    sums.failure_cycles += failed & (not incident)
                    sums.ageing_cycles += not failed
