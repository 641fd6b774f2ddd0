"""Jobs as they open, wait and close. Each step has a queue of the jobs that await a visit, oldest first."""

from moo_owf.simulation.arrays import (
    ASSET_BITS,
    MAJOR_REPAIR,
    NONE,
    REPLACEMENT,
    FarmState,
    SlotState,
    StepState,
    World,
)
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.agenda import day_of, wake_at_midnight
from moo_owf.simulation.kernels.tools import called, inlined, note
from moo_owf.simulation.records import Table


@inlined
def _link_after(slots: Table[SlotState], before: int, index: int) -> None:
    after = slots[before].next
    slots[index].previous, slots[index].next = before, after
    slots[before].next = index
    slots[after].previous = index


@inlined
def leave_queue(slots: Table[SlotState], slot: SlotState) -> None:
    """Take a job out of its step's queue."""
    before, after = slot.previous, slot.next
    slots[before].next, slots[after].previous = after, before


@inlined
def _count_begun(farm: FarmState, step: StepState) -> None:
    step.begun += 1
    farm.begun_steps[step.word] |= step.bit


@inlined
def return_to_queue(world: World, step: StepState, index: int, last: int) -> None:
    """Put an unfinished job back in its turn. Those of one evening come in a row, so it mostly follows the `last`."""
    slots, slot = world.slots, world.slots[index]
    before = last if (slots[last].step == slot.step) & (slots[last].queue_key < slot.queue_key) else step.head
    while slots[slots[before].next].queue_key < slot.queue_key:
        before = slots[before].next
    _link_after(slots, before, index)
    world.farm.queued_steps[step.word] |= step.bit
    _count_begun(world.farm, step)


@inlined
def step_opened(slot: SlotState) -> int:
    """The minute at which the present step of a slot's job opened."""
    return slot.queue_key >> ASSET_BITS


@called
def count_waiting(world: World, slot: SlotState, change: int, minute: int) -> None:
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
def open_step(world: World, index: int, rank: int, now: int) -> None:
    """Open the step `rank` of a slot's job. It goes last in the queue, so those of one minute open in turn."""
    farm, slots, slot, step = world.farm, world.slots, world.slots[index], world.steps[rank]
    slot.step, slot.queue_key, slot.ready = rank, now << ASSET_BITS | slot.asset, now
    slot.remaining, slot.vessel = step.minutes, NONE
    _link_after(slots, slots[step.head].previous, index)
    farm.queued_steps[step.word] |= step.bit
    if step.lead_days:
        slot.ready = (day_of(now + DAY - 1) + step.lead_days) * DAY
        farm.next_parts = min(farm.next_parts, slot.ready)
        wake_at_midnight(farm, slot.ready)
    if step.class_set & farm.immediate_and_open:
        farm.startable_steps[step.word] |= step.bit
        farm.needs_dispatch = True
    if step.first_class & farm.requested_classes:
        count_waiting(world, slot, 1, now)


@called
def open_next_step(world: World, index: int, now: int) -> None:
    """Go on with a job whose step is finished. The visits of one minute end in no order, so it looks for its turn."""
    slots, slot = world.slots, world.slots[index]
    open_step(world, index, world.steps[slot.step].next_step, now)
    step, before = world.steps[slot.step], slot.previous
    leave_queue(slots, slot)
    while before != step.head and slots[before].queue_key > slot.queue_key:
        before = slots[before].previous
    _link_after(slots, before, index)
    _count_begun(world.farm, step)


@inlined
def open_job(world: World, index: int, rank: int, now: int) -> None:
    """Open a job, whose first step is `rank`, on a slot that has none."""
    slot = world.slots[index]
    slot.job_opened, slot.begun = now, False
    world.farm.open_jobs += 1
    open_step(world, index, rank, now)


@inlined
def close_job(world: World, slot: SlotState, now: int, finished: bool) -> None:
    """Free a slot whose job has left its queue and its class's count."""
    note(world, world.steps[slot.step].kind, slot.job_opened, now, slot.asset, slot.mode, -1, finished)
    world.farm.open_jobs -= 1
    slot.step = NONE


@called
def drop_job(world: World, slot: SlotState, now: int) -> None:
    """Give up a preventive job that was not begun."""
    leave_queue(world.slots, slot)
    if world.steps[slot.step].first_class & world.farm.requested_classes:
        count_waiting(world, slot, -1, now)
    close_job(world, slot, now, False)
