"""Lifetimes of the farm under many strategies at once.

All candidates advance together, a decision point (step) at a time, so each random number is drawn once for
all. Numbers are hashed from their purpose and position, so no table can run out and no order matters.
The loops over slots are branch-free single precision, which LLVM turns into vector instructions.

The random numbers share this file because Numba's cache misses edits to a callee in another one.
"""

import math

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros

from moo_owf.problems.strategy import arrays
from moo_owf.problems.strategy.arrays import BASIC, CORRECTIVE, MAJOR, PREVENTIVE, Farm, Workspace

f32 = np.float32
i32 = np.int32
u32 = np.uint32
u64 = np.uint64
Array = np.ndarray

# Without reference counting: Python owns every array, and counting would cost more than the short loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": True, "no_cpython_wrapper": True}
_inlined = njit(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)
_called = njit(no_cfunc_wrapper=True, **_OPTIONS)

_LIVES, _ERRORS, _REPAIRS, _SHOCKS = range(4)
_NEVER_AGES = -1e9  # the share of life used in padding
_BROKEN = 1e6  # and in a component that a critical shock broke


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


@_called
def _fill_normals(key: u64, pairs: int, words: Array, halves: Array, normals: Array) -> None:
    """Box and Muller's transform. The lowest bit of each random half is left for the caller."""
    for pair in range(pairs):
        words[pair] = _hash(key, pair)
    radii, angles, partners = halves[:pairs], halves[pairs:], normals[pairs:]
    for pair in range(pairs):
        radius = np.sqrt(abs(f32(2) * _log((f32(i32(radii[pair] >> 1)) + f32(0.5)) * f32(2.0**-31))))
        # Sine and cosine of half the angle converge in few terms; doubling then covers the circle.
        half = f32(i32(angles[pair] | 1)) * f32(math.pi * 2.0**-32)
        t = half * half
        sine = half * (
            f32(1)
            - t
            * (f32(1 / 6) - t * (f32(1 / 120) - t * (f32(1 / 5040) - t * (f32(1 / 362880) - t * f32(1 / 39916800)))))
        )
        cosine = f32(1) - t * (
            f32(1 / 2) - t * (f32(1 / 24) - t * (f32(1 / 720) - t * (f32(1 / 40320) - t * f32(1 / 3628800))))
        )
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
def _any_shape(key: u64, mean: float, age: float, lowest: float, width: float) -> tuple[float, float]:
    """The scale and shape of a life that has lasted to `age`: shapes are weighted by their chance of that."""
    if age == 0 or width == 0:
        shape = lowest + width * _uniform(key, 1)
        return mean / math.gamma(1 + 1 / shape), shape
    # Gumbel's trick picks among evenly spread shapes, and works however small the chances are.
    best, best_scale, best_shape, offset = -1e300, mean, lowest, _uniform(key, 1)
    for cell in range(16):
        shape = lowest + width * (cell + offset) / 16
        scale = mean / math.gamma(1 + 1 / shape)
        weight = -(min(age / scale, 1e3) ** shape) - math.log(-math.log(_uniform(key, 2 + cell)))
        if weight > best:
            best, best_scale, best_shape = weight, scale, shape
    return best_scale, best_shape


@_called
def _draw_life(key: u64, kind: int, first: float, second: float, age: float, lowest: float, width: float) -> float:
    """A life in days, given that it exceeds `age`."""
    if kind == arrays.NORMAL:
        return _normal_life(key, first, second, age)
    if kind == arrays.UNIFORM:
        return second - (second - max(first, age)) * _uniform(key, 0)
    scale, shape = (first, second) if kind == arrays.WEIBULL else _any_shape(key, first, age, lowest, width)
    hazard = -math.log(_uniform(key, 0))
    if age > 0:
        hazard += min(age / scale, 1e3) ** shape
    return max(age, scale * math.exp(math.log(hazard) / shape))


@_inlined
def _life_in_steps(farm: Farm, key: u64, slot: int, number: int) -> float:
    part, own_key = farm.slots[slot], _hash(_hash(_hash(key, _LIVES), slot), number)
    age = part.start_age if number == 0 else 0.0
    life = _draw_life(
        own_key, farm.life_kind, part.life_first, part.life_second, age, farm.lowest_shape, farm.shape_range
    )
    return max(life / farm.step_days, 1e-5)


@_inlined
def _start_lifetime(farm: Farm, work: Workspace, candidates: Array, key: u64) -> None:
    for slot in range(len(farm.slots)):
        life = _life_in_steps(farm, key, slot, 0)
        work.first_wear[slot] = 1 / life
        work.first_used[slot] = farm.slots[slot].start_age / farm.step_days / life
        for place in range(arrays.LIVES_REMEMBERED):
            work.remembered_lives[slot, place].number = 0
    for index in range(len(candidates)):
        candidates[index].cycles = candidates[index].last_cycle = 0
        used, wear, life_number = work.used[index], work.wear[index], work.life_number[index]
        for slot in range(len(used)):
            used[slot], wear[slot], life_number[slot] = work.first_used[slot], work.first_wear[slot], 0
    if farm.repairs_vary:
        for place in range(len(work.cached_cycle)):
            work.cached_cycle[place] = -1


@_inlined
def _draw_errors(farm: Farm, work: Workspace, key: u64) -> None:
    """predicted = used + fixed + sloped (1 - used), arranged as one multiply and add."""
    gain, offset = work.error_gain, work.error_offset
    _fill_normals(key, len(gain) // 2, work.random_words, work.random_halves, work.normals)
    for slot in range(len(gain)):
        sign = f32(1) if work.random_halves[slot] & 1 else f32(-1)
        sloped = sign * farm.error_mean_slope + work.normals[slot] * farm.error_deviation_slope
        gain[slot] = f32(1) - sloped
        offset[slot] = sloped + sign * farm.error_mean + work.normals[slot] * farm.error_deviation
    for slot in range(len(farm.slots), len(gain)):
        gain[slot] = 1


@_called
def _draw_repairs(farm: Farm, work: Workspace, key: u64, place: int) -> None:
    """Each slot's major repair at every level. It gets at most one, so the levels share their numbers."""
    slots = len(farm.basic_cost)
    _fill_normals(_hash(key, 0), slots, work.random_words, work.random_halves, work.normals)
    cost_normals, time_normals, log_removed = work.normals[:slots], work.normals[slots:], work.log_removed_age
    quality_key = _hash(key, 1)
    for pair in range(slots // 2):
        work.random_words[pair] = _hash(quality_key, pair)
    for level in range(len(farm.kept_age_table)):
        kept_age, extra_cost, hours = (
            work.kept_age[place, level],
            work.extra_cost[place, level],
            work.repair_hours[place, level],
        )
        for slot in range(slots):
            cell = u32(work.random_halves[slot] >> (32 - arrays.QUALITY_CELL_BITS))
            kept_age[slot] = farm.kept_age_table[level, cell]
            log_removed[slot] = farm.log_removed_age_table[level, cell]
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
def _apply_shocks(farm: Farm, work: Workspace, candidate: np.record, index: int, elapsed: f32, entries: int) -> bool:
    """Age the components hit, at the start of the step. True if a critical shock broke one."""
    bands, incident = len(farm.kept_age_table), False
    for entry in range(entries):
        shock = work.shocks[entry]
        used, wear = work.used[index, shock.slot], work.wear[index, shock.slot]
        at_start = used + wear * (elapsed - f32(1))
        level = 0
        for band in range(bands + 1):
            level += at_start < _band_top(candidate, band, bands)
        added = f32(shock.count) * farm.shock_ageing[level]
        work.used[index, shock.slot] = used + added
        if shock.breaks_after < 1:
            incident = True
            turbine = farm.slots[shock.slot].turbine
            lasted = min(shock.breaks_after, max(0.0, (1 - at_start - added) / wear))
            work.stopped_for[turbine] = max(work.stopped_for[turbine], 1 - lasted)
            work.used[index, shock.slot] = _BROKEN
    return incident


@_inlined
def _band_top(candidate: np.record, band: int, bands: int) -> f32:
    """Equation 5: band 0 ends at psi1, and the last band starts at psi2."""
    return candidate.psi1 - (candidate.psi1 - candidate.psi2) * (f32(band) / f32(bands))


@_inlined
def _scan(used: Array, wear: Array, gain: Array, offset: Array, elapsed: f32, psi1: f32, weight: i32) -> i32:
    """The number of components predicted to be aged. A failed one counts `weight` or more."""
    count = i32(0)
    for slot in range(len(used)):
        now = used[slot] + wear[slot] * elapsed
        aged = i32(now * gain[slot] + offset[slot] >= psi1)
        count = i32(count + (weight if now >= f32(1) else aged))
    return count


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
    years, month = divmod(int(months), 12)
    before, after = farm.energy_by_month[month], farm.energy_by_month[month + 1]
    return years * farm.energy_by_month[12] + before + (after - before) * (months - int(months))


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
def _repair_band(
    farm: Farm, work: Workspace, index: int, place: int, level: int, top: f32, bottom: f32
) -> tuple[i32, f32, f32, f32]:
    """Repair one band. Returns the count, the extra material, the hours, and the basic hours not needed."""
    used, kept_age = work.used[index], work.kept_age[place, level]
    extra_cost, repair_hours = work.extra_cost[place, level], work.repair_hours[place, level]
    count, cost, hours, spared = i32(0), f32(0), f32(0), f32(0)
    for slot in range(len(used)):
        chosen = (work.predicted[slot] >= bottom) & (work.predicted[slot] < top)
        weight = f32(1) if chosen else f32(0)
        factor = kept_age[slot]
        used[slot] *= factor * weight + (f32(1) - weight)
        count = i32(count + i32(chosen))
        cost += weight * extra_cost[slot]
        hours += weight * repair_hours[slot]
        spared += weight * farm.basic_hours[slot]
    return count, cost, hours, spared


@_inlined
def _renew(farm: Farm, work: Workspace, key: u64, index: int, slot: int) -> None:
    number = work.life_number[index, slot] = work.life_number[index, slot] + 1
    life = work.remembered_lives[slot, u32(number) % u32(arrays.LIVES_REMEMBERED)]
    if life.number != number:
        life.number, life.wear = number, 1 / _life_in_steps(farm, key, slot, number)
    work.used[index, slot], work.wear[index, slot] = 0, life.wear


@_inlined
def _end_waiting(farm: Farm, work: Workspace, step: int, totals: np.record) -> None:
    day = step * farm.step_days
    energy_at_arrival = _energy_until(farm, day + farm.mobilisation_days)
    for turbine in range(len(work.stopped_for)):
        if work.stopped_for[turbine] > 0:
            days = work.stopped_for[turbine] * farm.step_days
            totals.waiting_hours += 24 * (days + farm.mobilisation_days)
            totals.production_loss += energy_at_arrival - _energy_until(farm, max(0.0, day - days))
            work.stopped_for[turbine] = 0


@_inlined
def _run_cycle(
    farm: Farm, work: Workspace, key: u64, candidate: np.record, index: int, step: int, totals: np.record
) -> bool:
    """Give every component its action. True if any had failed."""
    _predict(work, index, f32(step - candidate.last_cycle), candidate.psi1)
    place = u32(candidate.cycles) % u32(len(work.cached_cycle))
    if farm.repairs_vary and work.cached_cycle[place] != candidate.cycles:
        work.cached_cycle[place] = candidate.cycles
        _draw_repairs(farm, work, _hash(_hash(key, _REPAIRS), candidate.cycles), np.int64(place))
    candidate.cycles += 1
    candidate.last_cycle = step

    bands, majors, major_hours = len(farm.kept_age_table), 0, 0.0
    material, basic_hours = farm.all_basic_cost, farm.all_basic_hours
    for band in range(bands):
        top, bottom = _band_top(candidate, band, bands), _band_top(candidate, band + 1, bands)
        count, extra_cost, hours, spared = _repair_band(farm, work, index, place, band, top, bottom)
        majors += count
        material += extra_cost
        major_hours += hours
        basic_hours -= spared

    failures, preventives, corrective_hours, preventive_hours = 0, 0, 0.0, 0.0
    for word in range(len(work.replaced_words)):
        marks = work.replaced_words[word]
        while marks:
            slot = 8 * word + np.int64(trailing_zeros(marks) >> 3)
            marks &= marks - u64(1)
            part, used = farm.slots[slot], work.used[index, slot]
            if used >= 1:
                failures += 1
                material += part.corrective_cost
                corrective_hours += part.corrective_hours
                if used < _BROKEN:
                    stopped = min(max((used - 1) / work.wear[index, slot], 1e-9), 1.0)
                    work.stopped_for[part.turbine] = max(work.stopped_for[part.turbine], stopped)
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
        _end_waiting(farm, work, step, totals)
    return failures > 0


@njit(cache=True, nogil=True, _nrt=False, error_model="numpy", fastmath=True, no_cfunc_wrapper=True)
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
        work.error_gain[slot], work.first_used[slot] = 1, _NEVER_AGES
    if not farm.repairs_vary:
        _draw_repairs(farm, work, u64(0), np.int64(0))
    for lifetime in range(len(totals)):
        key = _hash(run_key, first + lifetime)
        _start_lifetime(farm, work, candidates, key)
        for step in range(1, farm.steps + 1):
            if not farm.predicts_exactly:
                _draw_errors(farm, work, _hash(_hash(key, _ERRORS), step))
            shocks = _draw_shocks(farm, work, _hash(_hash(key, _SHOCKS), step), step)
            for index in range(len(candidates)):
                candidate, sums = candidates[index], totals[lifetime, index]
                elapsed = f32(step - candidate.last_cycle)
                incident = _apply_shocks(farm, work, candidate, index, elapsed, shocks)
                if measure_error:
                    _add_prediction_error(work, index, elapsed, sums)
                used, wear = work.used[index], work.wear[index]
                if (
                    _scan(
                        used,
                        wear,
                        work.error_gain,
                        work.error_offset,
                        elapsed,
                        candidate.psi1,
                        candidate.aged_count,
                    )
                    >= candidate.aged_count
                ):
                    failed = _run_cycle(farm, work, key, candidate, index, step, sums)
                    sums.incident_cycles += incident
                    sums.failure_cycles += failed and not incident
                    sums.ageing_cycles += not failed
