"""The two events that befall an asset: a visit ends, or slots fail. The caller settles the asset afterwards."""

from moo_owf.problems.logistics.model.arrays import (
    MAJOR_REPAIR,
    NEVER,
    NONE,
    REPAIR,
    REPLACEMENT,
    SERVICE,
    STOPS_FOR_VISITS,
    World,
)
from moo_owf.problems.logistics.model.kernels.lives import SLOT_BITS, clock_of, draw_life, expect_failure, next_failure
from moo_owf.problems.logistics.model.kernels.output import add_stopper, remove_stopper
from moo_owf.problems.logistics.model.kernels.queues import (
    close_job,
    count_waiting,
    drop_job,
    open_job,
    open_step,
    return_to_queue,
)
from moo_owf.problems.logistics.model.kernels.tools import Record, as_flag, as_whole, inlined


@inlined
def fail(world: World, asset: Record, now: int) -> None:
    """Fail each slot of a running asset whose age has reached its life, and open its repair."""
    farm = world.farm
    while True:
        clock, place = next_failure(world.trees, asset)
        if clock > now - asset.clock:
            return
        slot = world.slots[place]
        mode = world.modes[slot.mode]
        mode.due += 1
        expect_failure(world.trees, asset, slot, place, as_whole(NEVER))
        if slot.step != NONE:
            drop_job(world, place, now)
        open_job(world, place, mode.first_step[REPAIR], now)
        if mode.output == 0:
            add_stopper(world.slots, asset, place)
        else:
            asset.derated = min(asset.derated, mode.output)
        if world.steps[slot.step].class_set & farm.open_classes & farm.prompt_classes:
            farm.may_dispatch = True


@inlined
def end_visit(world: World, asset: Record, now: int) -> None:
    """Take the team off an asset. Its job goes back to the queue, on to its next step, or is done."""
    farm, place = world.farm, asset.visited
    slot = world.slots[place]
    step, mode, vessel = world.steps[slot.step], world.modes[slot.mode], world.vessels[slot.vessel]
    asset.visited, asset.visit_end = NONE, NEVER
    if vessel.holds_teams:
        vessel.held_teams += 1
        vessel.held_seats += step.technicians
    else:
        vessel.busy_teams -= 1
        vessel.busy_seats -= step.technicians
        farm.free_technicians += step.technicians * vessel.uses_pool
    if slot.remaining:
        return_to_queue(farm, world.slots, step, place)
        if step.stops == STOPS_FOR_VISITS:
            remove_stopper(world.slots, asset, place)
    else:
        mode.material += step.material
        count_waiting(world.vessels, step, slot, as_whole(-1))
        if step.next_step != NONE:
            open_step(world, place, step.next_step, now)
        else:
            _finish_job(world, asset, place, step.kind, now)
    farm.may_dispatch |= (asset.open_jobs > 0) | (not vessel.holds_teams)


@inlined
def _finish_job(world: World, asset: Record, place: int, kind: int, now: int) -> None:
    slot = world.slots[place]
    mode = world.modes[slot.mode]
    close_job(world, slot, now, as_flag(True))
    if slot.stopping:
        remove_stopper(world.slots, asset, place)
    if kind == SERVICE:
        mode.done += 1
        return
    clock = clock_of(asset, now)
    if kind == REPAIR:
        mode.done += 1
        age = int(mode.age_factor * slot.life)
        if 0 < mode.output < 1 and mode.output == asset.derated:
            asset.derated = _least_output(world, asset)
    elif kind == REPLACEMENT:
        mode.replacements += 1
        age = 0
    else:
        mode.major_repairs += 1
        age = int(mode.repair_factor * (clock - slot.age_zero))
    if renews(mode, kind):
        slot.renewed = slot.job_opened
    if kind != MAJOR_REPAIR or not mode.monitored:
        draw_life(slot, mode, age)
    slot.age_zero = clock - age
    expect_failure(world.trees, asset, slot, place, slot.age_zero + slot.life)


@inlined
def renews(mode: Record, kind: int) -> bool:
    """Whether a job of this kind leaves a new part."""
    return (kind == REPLACEMENT) | ((kind == REPAIR) & (mode.age_factor == 0))


@inlined
def _least_output(world: World, asset: Record) -> float:
    """Among the asset's failed modes that derate it. A failed slot stands in its tree as NEVER."""
    least = 1.0
    if asset.open_jobs:
        first = as_whole(asset.lives_base) + asset.lives_leaves
        for leaf in range(first, first + asset.lives_leaves):
            key = world.trees[leaf]
            if key >> SLOT_BITS == NEVER:
                slot = world.slots[key & (2**SLOT_BITS - 1)]
                output = world.modes[slot.mode].output
                if slot.step != NONE and world.steps[slot.step].kind == REPAIR and output > 0:
                    least = min(least, output)
    return least
