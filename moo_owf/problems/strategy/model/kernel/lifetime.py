"""Lifetimes of the farm under many strategies at once, as in section 3 of Li et al. (2022).

Each component is held as u, the share of its true life that it has used, which grows by `wear` = step / life at each
decision point (step). It has failed once u >= 1, and is predicted to have used q = u + error. A cycle starts when any
has failed, or when `aged_count` have q >= psi1.

All candidates advance together, so each random number is drawn once for all. The loops over slots are branch-free
single precision, which LLVM turns into vector instructions.
"""

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.problems.strategy.model.kernel.arrays import Farm, Workspace
from moo_owf.problems.strategy.model.kernel.cycle import run_cycle
from moo_owf.problems.strategy.model.kernel.draws import ERRORS, SHOCKS, fill_normals, subkey
from moo_owf.problems.strategy.model.kernel.lives import LONGEST_LIFE, life_in_steps
from moo_owf.problems.strategy.model.kernel.numerics import Array, f32, i32, inlined, u64
from moo_owf.problems.strategy.model.kernel.shocks import apply_shocks

_LOWEST_USEFUL_WATCH = 0.6  # below it, some component is nearly always there already
_NEVER_AGES = -1e9  # the share of life used in padding


@inlined
def _quiet_steps(used: Array, wear: Array, watch_level: f32) -> f32:
    """The steps until any component reaches the watch level; negative if one already has."""
    if watch_level < _LOWEST_USEFUL_WATCH:
        return f32(0)
    # Floats that are not negative order like their bits, and LLVM vectorises a minimum of integers.
    soonest = i32(0x7F000000)
    for slot in range(len(used)):
        soonest = min(soonest, f32((watch_level - used[slot]) / wear[slot]).view(np.int32))
    return i32(soonest).view(np.float32)


@inlined
def _start_lifetime(farm: Farm, work: Workspace, candidates: Array, key: u64) -> None:
    for slot in range(len(farm.slots)):
        life = life_in_steps(farm, key, slot, 0)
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


@inlined
def _draw_errors(farm: Farm, work: Workspace, key: u64) -> bool:
    """predicted = used + fixed + sloped (1 - used), arranged as one multiply and add. True if all are ordinary."""
    gain, offset, error = work.error_gain, work.error_offset, farm.error
    fill_normals(key, len(gain) // 2, work.random_bits, work.normals)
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


@inlined
def _cycle_is_due(work: Workspace, candidate: np.record, index: int, elapsed: f32) -> bool:
    """Whether a component has failed, or enough are predicted to be aged."""
    used, wear, psi1, enough = work.used[index], work.wear[index], candidate.psi1, candidate.aged_count
    aged, failed = i32(0), i32(0)
    for slot in range(len(used)):
        now = used[slot] + wear[slot] * elapsed
        aged = i32(aged + i32(now * work.error_gain[slot] + work.error_offset[slot] >= psi1))
        failed = i32(failed + i32(now >= f32(1)))
    return bool(failed > 0 or aged >= enough)


@inlined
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
    """Simulate lifetimes of the farm, and add up what happens in each under each candidate.

    Parameters
    ----------
    farm, work
        The instance as arrays, and scratch space for this many candidates.
    candidates
        CANDIDATE records, shape (candidates,).
    run_key, first
        The key of all random numbers, and the number of the first lifetime.
    measure_error
        Whether to add up the errors of prediction too, which takes longer.
    totals
        Zeroed TOTALS records that receive the result, shape (lifetimes, candidates).
    """
    for slot in range(len(work.error_gain)):
        work.error_gain[slot], work.first_used[slot], work.first_wear[slot] = 1, _NEVER_AGES, 1 / LONGEST_LIFE
    for lifetime in range(len(totals)):
        key = subkey(run_key, first + lifetime)
        _start_lifetime(farm, work, candidates, key)
        for step in range(1, farm.steps + 1):
            ordinary = farm.error.exact or _draw_errors(farm, work, subkey(subkey(key, ERRORS), step))
            incident = apply_shocks(farm, work, candidates, subkey(subkey(key, SHOCKS), step), step)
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
                    failed = run_cycle(farm, work, key, candidate, index, step, sums)
                    candidate.quiet_steps = _quiet_steps(work.used[index], work.wear[index], candidate.watch_level)
                    sums.incident_cycles += incident
                    sums.failure_cycles += failed & (not incident)
                    sums.ageing_cycles += not failed
