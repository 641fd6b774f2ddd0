"""Jobs as they open, wait and close. Each step has a queue of the jobs that await a visit, oldest first."""

from moo_owf.simulation.arrays import ASSET_BITS, NONE, FarmState, SlotState, StepState, World
from moo_owf.simulation.kernels.agenda import call_for_outlook
from moo_owf.simulation.kernels.spares import add_spare, obtain_part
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
def open_step(world: World, index: int, rank: int, now: int) -> None:
    """Open the step `rank` of a slot's job. It goes last in the queue, so those of one minute open in turn."""
    farm, slots, slot, step = world.farm, world.slots, world.slots[index], world.steps[rank]
    slot.step, slot.queue_key, slot.ready = rank, now << ASSET_BITS | slot.asset, now
    slot.remaining, slot.vessel = step.minutes, NONE
    _link_after(slots, slots[step.head].previous, index)
    farm.queued_steps[step.word] |= step.bit
    if step.has_parts:
        obtain_part(world, slot, now)
    if step.class_set & farm.immediate_and_open:
        farm.startable_steps[step.word] |= step.bit
        farm.needs_dispatch = True
    if step.is_watched:
        call_for_outlook(farm, now)
        if step.number == 0:
            slot.counts_since, slot.provided = farm.days, 0
        if not slot.is_watched:
            slot.is_watched, slot.next_watched, farm.first_watched = True, farm.first_watched, index


@inlined
def take_turn(world: World, index: int) -> None:
    """Move a job up its queue to where its `queue_key` belongs."""
    slots, slot = world.slots, world.slots[index]
    head, before = world.steps[slot.step].head, slot.previous
    leave_queue(slots, slot)
    while before != head and slots[before].queue_key > slot.queue_key:
        before = slots[before].previous
    _link_after(slots, before, index)


@called
def open_next_step(world: World, index: int, now: int) -> None:
    """Go on with a job whose step is finished. The visits of one minute end in no order, so it looks for its turn."""
    slot = world.slots[index]
    open_step(world, index, world.steps[slot.step].next_step, now)
    take_turn(world, index)
    _count_begun(world.farm, world.steps[slot.step])


@inlined
def open_job(world: World, index: int, rank: int, now: int) -> None:
    """Open a job, whose first step is `rank`, on a slot that has none."""
    slot = world.slots[index]
    slot.job_opened, slot.begun = now, False
    world.farm.open_jobs += 1
    open_step(world, index, rank, now)


@inlined
def close_job(world: World, slot: SlotState, now: int, finished: bool) -> None:
    """Free a slot whose job has left its queue."""
    note(world, world.steps[slot.step].kind, slot.job_opened, now, slot.asset, slot.mode, -1, finished)
    world.farm.open_jobs -= 1
    slot.step = NONE


@called
def drop_job(world: World, slot: SlotState, now: int) -> None:
    """Give up a preventive job that was not begun. Its part becomes a spare."""
    leave_queue(world.slots, slot)
    if world.steps[slot.step].needs_a_spare:
        add_spare(world, world.modes[slot.mode], max(now, slot.ready))
    close_job(world, slot, now, False)
