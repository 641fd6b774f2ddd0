"""The search for a strategy's next cycle. Decision points at which none can start are skipped, with no loss.

After a cycle, no component can fail or be taken for aged until one reaches the strategy's watch level, unless a step
has an unusually large error. Only those steps, and the ones from the watch level on, are looked at.
"""

import numpy as np

from moo_owf.problems.strategy.model.kernel.arrays import (
    NO_STEP,
    SLOT_MULTIPLE,
    ErrorTable,
    Farm,
    PredictionError,
    Workspace,
)
from moo_owf.problems.strategy.model.kernel.draws import ERRORS, subkey
from moo_owf.problems.strategy.model.kernel.errors import (
    draw_errors,
    largest_radii,
    lowest_share_near,
    predict_some,
)
from moo_owf.problems.strategy.model.kernel.lanes import (
    LANES,
    Lanes,
    counting,
    filled,
    gather,
    greater,
    least,
    lesser,
    load,
    marks_of,
    multiply_add,
    ones_in,
    store,
    total,
    where,
)
from moo_owf.problems.strategy.model.kernel.marks import BLOCKS_IN_WORD, list_marked
from moo_owf.problems.strategy.model.kernel.numerics import Array, called_exactly, f32, i32, inlined_exactly, u32, u64
from moo_owf.problems.strategy.model.kernel.shocks import apply_shock

_LOWEST_USEFUL_WATCH = 0.6  # below it, some component is nearly always there already


@called_exactly
def survey_errors(error: PredictionError, table: ErrorTable, key: u64, first: int, last: int) -> None:
    """Find the reach of each step from `first` to `last`, and the unusual ones. A shared table is drawn whole."""
    pairs, errors_key = len(table.bits) // 2, subkey(key, ERRORS)
    if table.shared:
        for step in range(first, last + 1):
            table.reach[step] = draw_errors(error, subkey(errors_key, step), table.rows[step - first], table.bits)
    elif not error.exact:
        for start in range(first, last + 1, LANES):
            for lane in range(LANES):
                step_key = subkey(errors_key, start + lane)
                table.bits[lane], table.bits[LANES + lane] = step_key, step_key >> u64(32)
            store(table.reach, start, largest_radii(load(table.bits, 0), load(table.bits, LANES), pairs))
    unusual = last
    for step in range(last, first - 1, -1):
        unusual = step if table.reach[step] > table.usual_reach else unusual
        table.next_unusual[step] = unusual


@inlined_exactly
def row_of(table: ErrorTable, step: int, first: int) -> u32:
    """The row that holds the errors of `step`."""
    return u32(step - first if table.shared else 0)


@inlined_exactly
def shares(used: Array, wear: Array, errors: Array, slot: int, elapsed: f32) -> tuple[Lanes, Lanes]:
    """The true and the predicted shares of life of LANES slots, `elapsed` steps after the last cycle."""
    now = multiply_add(load(wear, slot), elapsed, load(used, slot))
    return now, multiply_add(now, load(errors, slot), load(errors, len(used) + slot))


@inlined_exactly
def first_step_watched(candidate: np.record, quiet_steps: f32) -> int:
    """The step by which a component may be at the watch level, if that takes `quiet_steps` from the last cycle."""
    return candidate.last_cycle + int(min(max(quiet_steps, f32(0)), f32(NO_STEP))) + 1


@inlined_exactly
def start_watch(candidate: np.record, used: Array, wear: Array) -> None:
    """After a cycle, find the first step at which a component is at the watch level."""
    watch_level, quiet = candidate.watch_level, filled(0.0)
    if watch_level >= _LOWEST_USEFUL_WATCH:
        quiet = filled(np.inf)
        for block in range(len(used) // LANES):
            quiet = lesser((watch_level - load(used, block * LANES)) / load(wear, block * LANES), quiet)
    candidate.watched_from = first_step_watched(candidate, least(quiet))


@inlined_exactly
def _is_due(used: Array, wear: Array, errors: Array, candidate: np.record) -> bool:
    """Whether a component has failed, or enough are predicted to be aged."""
    elapsed, psi1 = f32(i32(candidate.step - candidate.last_cycle)), candidate.psi1
    aged, oldest = filled(0), filled(0.0)
    for start in range(len(used) // SLOT_MULTIPLE):
        for offset in range(0, SLOT_MULTIPLE, 2 * LANES):
            slot = start * SLOT_MULTIPLE + offset
            now, predicted = shares(used, wear, errors, slot, elapsed)
            next_now, next_predicted = shares(used, wear, errors, slot + LANES, elapsed)
            aged = aged + ones_in(predicted >= psi1) + ones_in(next_predicted >= psi1)
            oldest = greater(next_now, greater(now, oldest))
    return (total(aged) >= candidate.aged_count) | (marks_of(oldest >= 1.0) != 0)


@inlined_exactly
def _is_due_drawing_little(
    error: PredictionError, work: Workspace, key: u64, used: Array, wear: Array, candidate: np.record
) -> bool:
    """As `_is_due`, with errors drawn only for the components that are old enough to be taken for aged."""
    table, elapsed = work.errors, f32(i32(candidate.step - candidate.last_cycle))
    level, oldest = lowest_share_near(error, candidate.psi1, table.reach[candidate.step]), filled(0.0)
    for word in range(len(work.replaced)):
        old_enough = 0
        for block in range(BLOCKS_IN_WORD):
            slot = (word * BLOCKS_IN_WORD + block) * LANES
            now = multiply_add(load(wear, slot), elapsed, load(used, slot))
            store(table.shares, slot, now)
            old_enough, oldest = old_enough | marks_of(now >= level) << block * LANES, greater(now, oldest)
        work.replaced[word] = old_enough
    if marks_of(oldest >= 1.0):
        return True
    if not marks_of(oldest >= level):
        return False
    near, aged = list_marked(work.replaced, work.listed), 0
    if near >= candidate.aged_count:
        store(work.listed, near, filled(0))
        for position in range(0, near, LANES):
            slots, now = load(work.listed, position), gather(table.shares, work.listed, position)[0]
            predicted = predict_some(error, key, len(used) // 2, slots, now)
            aged += total(ones_in((predicted >= candidate.psi1) & (counting(position) < near)))
    return aged >= candidate.aged_count


@inlined_exactly
def _add_prediction_error(used: Array, wear: Array, errors: Array, elapsed: f32, totals: np.record) -> None:
    sizes, count = filled(0.0), filled(0)
    for slot in range(0, len(used), LANES):
        now, predicted = shares(used, wear, errors, slot, elapsed)
        working = now < 1.0
        sizes += where(working, greater(predicted - now, now - predicted), 0.0)
        count += ones_in(working)
    totals.prediction_error += total(sizes)
    totals.predictions += total(count)


@inlined_exactly
def reach_next_cycle(
    farm: Farm, work: Workspace, key: u64, candidate: np.record, index: int, first: int, last: int, totals: np.record
) -> bool:
    """Move `candidate.step` on to its next cycle, with that step's errors drawn. False if none starts by `last`."""
    used, wear, table, shocks = work.used[index], work.wear[index], work.errors, work.shocks.entries
    while candidate.step < last:
        watched, position = candidate.watched_from, candidate.next_shock
        step = min(max(watched, candidate.step + 1), table.next_unusual[u32(candidate.step + 1)])
        while shocks[position].step <= step:
            shock, position = shocks[position], u32(position + 1)
            apply_shock(farm.shocks.ageing, shock, candidate, used, wear)
            if watched > shock.step:
                room = candidate.watch_level - used[shock.slot]
                if room <= wear[shock.slot] * f32(i32(watched - 1 - candidate.last_cycle)) or shock.breaks_after < 1:
                    quiet_steps = f32(0) if shock.breaks_after < 1 else room / wear[shock.slot]
                    watched = min(watched, first_step_watched(candidate, quiet_steps))
                    step = min(step, max(watched, shock.step))
        candidate.step, candidate.watched_from, candidate.next_shock = step, watched, position
        errors = table.rows[row_of(table, step, first)]
        if table.measured:
            _add_prediction_error(used, wear, errors, f32(i32(step - candidate.last_cycle)), totals)
        if table.shared or farm.error.exact:
            if _is_due(used, wear, errors, candidate):
                return True
        else:
            step_key = subkey(subkey(key, ERRORS), step)
            if _is_due_drawing_little(farm.error, work, step_key, used, wear, candidate):
                draw_errors(farm.error, step_key, errors, table.bits)
                return True
    return False
