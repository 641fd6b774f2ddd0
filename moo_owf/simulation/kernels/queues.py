"""Jobs as they open, wait and close. Each step has a queue of the jobs that await a visit, oldest first."""

import numpy as np

from moo_owf.simulation.arrays import MAJOR_REPAIR, NONE, REPLACEMENT, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.agenda import ASSET_BITS, day_of, wake_at_midnight
from moo_owf.simulation.kernels.tools import Record, as_flag, as_whole, called, inlined, note


@inlined
def _link_after(slots: np.ndarray, before: int, place: int) -> None:
    after = slots[before].next
    slots[place].previous, slots[place].next = before, after
    slots[before].next = place
    slots[after].previous = place


@inlined
def leave_queue(slots: np.ndarray, slot: Record) -> None:
    """Take a job out of its step's queue."""
    before, after = slot.previous, slot.next
    slots[before].next, slots[after].previous = after, before


@inlined
def _count_begun(farm: Record, step: Record) -> None:
    step.begun += 1
    farm.begun_steps[step.word] |= step.bit


@inlined
def return_to_queue(world: World, step: Record, place: int, last: int) -> None:
    """Put an unfinished job back in its turn. Those of one evening come in a row, so it mostly follows the `last`."""
    slots, slot = world.slots, world.slots[place]
    before = last if (slots[last].step == slot.step) & (slots[last].turn < slot.turn) else step.anchor
    while slots[slots[before].next].turn < slot.turn:
        before = slots[before].next
    _link_after(slots, before, place)
    world.farm.queued_steps[step.word] |= step.bit
    _count_begun(world.farm, step)


@inlined
def step_opened(slot: Record) -> int:
    """The minute at which the present step of a slot's job opened."""
    return slot.turn >> ASSET_BITS


@called
def count_waiting(world: World, slot: Record, change: int, minute: int) -> None:
    """Keep the count of jobs that wait for a class on request, which looks at it on the midnight from `minute` on.

    A major repair only counts once it is begun.
    """
    step = world.steps[slot.step]
    if step.kind != MAJOR_REPAIR or slot.begun:
        vessel = world.vessels[step.classes[0]]
        vessel.waiting += change
        vessel.waiting_replacements += change * (step.kind == REPLACEMENT)
        vessel.oldest = min(vessel.oldest, step_opened(slot))
        if change > 0:
            wake_at_midnight(world.farm, minute)


@inlined
def open_step(world: World, place: int, rank: int, now: int) -> None:
    """Open the step `rank` of a slot's job. It goes last in the queue, so those of one minute open in turn."""
    farm, slots, slot, step = world.farm, world.slots, world.slots[place], world.steps[rank]
    slot.step, slot.turn, slot.ready = rank, now << ASSET_BITS | slot.asset, now
    slot.remaining, slot.vessel = step.minutes, NONE
    _link_after(slots, slots[step.anchor].previous, place)
    farm.queued_steps[step.word] |= step.bit
    if step.lead_days:
        slot.ready = (day_of(now + DAY - 1) + step.lead_days) * DAY
        farm.next_parts = min(farm.next_parts, slot.ready)
        wake_at_midnight(farm, slot.ready)
    if step.class_set & farm.prompt_and_open:
        farm.hopeful_steps[step.word] |= step.bit
        farm.needs_attention = True
    if step.first_class & farm.requested_classes:
        count_waiting(world, slot, as_whole(1), now)


@called
def open_next_step(world: World, place: int, now: int) -> None:
    """Go on with a job whose step is finished. The visits of one minute end in no order, so it looks for its turn."""
    slots, slot = world.slots, world.slots[place]
    open_step(world, place, world.steps[slot.step].next_step, now)
    step, before = world.steps[slot.step], slot.previous
    leave_queue(slots, slot)
    while before != step.anchor and slots[before].turn > slot.turn:
        before = slots[before].previous
    _link_after(slots, before, place)
    _count_begun(world.farm, step)


@inlined
def open_job(world: World, place: int, rank: int, now: int) -> None:
    """Open a job, whose first step is `rank`, on a slot that has none."""
    slot = world.slots[place]
    slot.job_opened, slot.begun = now, False
    world.farm.open_jobs += 1
    open_step(world, place, rank, now)


@inlined
def close_job(world: World, slot: Record, now: int, finished: bool) -> None:
    """Free a slot whose job has left its queue and its class's count."""
    if world.farm.logging:
        where = (as_whole(slot.asset), as_whole(slot.mode), -1)
        note(world, as_whole(world.steps[slot.step].kind), slot.job_opened, now, where, finished)
    world.farm.open_jobs -= 1
    slot.step = NONE


@called
def drop_job(world: World, slot: Record, now: int) -> None:
    """Give up a preventive job that was not begun."""
    leave_queue(world.slots, slot)
    if world.steps[slot.step].first_class & world.farm.requested_classes:
        count_waiting(world, slot, as_whole(-1), now)
    close_job(world, slot, now, as_flag(False))
