"""Jobs as they open, wait and close. Each step has a queue of the jobs that await a visit, oldest first."""

import numpy as np

from moo_owf.problems.logistics.model.arrays import MAJOR_REPAIR, NONE, World
from moo_owf.problems.logistics.model.clock import DAY
from moo_owf.problems.logistics.model.kernels.tools import Record, as_flag, as_place, as_whole, called, inlined, note


@inlined
def _count(farm: Record, step: Record, slot: Record, change: int) -> None:
    step.queued += change
    step.begun += change * slot.begun
    word, bit = slot.step >> 6, slot.step & 63
    others = ~(1 << bit)
    farm.spent_steps[word] &= others
    farm.queued_steps[word] = farm.queued_steps[word] & others | as_whole(step.queued > 0) << bit
    farm.begun_steps[word] = farm.begun_steps[word] & others | as_whole(step.begun > 0) << bit


@inlined
def _link_after(slots: np.ndarray, before: int, place: int) -> None:
    after = slots[before].next
    slots[place].previous, slots[place].next = before, after
    slots[before].next = place
    slots[after].previous = place


@inlined
def leave_queue(farm: Record, slots: np.ndarray, step: Record, place: int) -> None:
    """Take the job at `place` out of its step's queue."""
    slot = slots[place]
    slots[slot.previous].next = slot.next
    slots[slot.next].previous = slot.previous
    if step.hint == place:
        step.hint = step.anchor
    _count(farm, step, slot, as_whole(-1))


@inlined
def _goes_before(first: Record, second: Record) -> bool:
    return (first.step_opened << 32 | first.asset) < (second.step_opened << 32 | second.asset)


@inlined
def return_to_queue(farm: Record, slots: np.ndarray, step: Record, place: int) -> None:
    """Put an unfinished job back in its turn. Those of one evening come back in a row, which the hint follows."""
    slot = slots[place]
    before = step.hint if _goes_before(slots[step.hint], slot) else step.anchor
    while slots[before].next != step.anchor and _goes_before(slots[slots[before].next], slot):
        before = slots[before].next
    _link_after(slots, before, place)
    step.hint = place
    _count(farm, step, slot, as_whole(1))


@inlined
def count_waiting(vessels: np.ndarray, step: Record, slot: Record, change: int) -> None:
    """Keep the count of jobs that wait for a step's first class. A major repair only counts once it is begun."""
    if step.kind != MAJOR_REPAIR or slot.begun:
        vessel = vessels[step.classes[0]]
        vessel.waiting += change
        vessel.waiting_by_kind[as_place(step.kind)] += change
        vessel.oldest = min(vessel.oldest, slot.step_opened)


@inlined
def open_step(world: World, place: int, rank: int, now: int) -> None:
    """Open the step `rank` of a slot's job. Steps of one minute open in the order of their assets, as queues need."""
    slot, step = world.slots[place], world.steps[rank]
    slot.step, slot.step_opened, slot.remaining, slot.vessel = rank, now, step.minutes, NONE
    slot.ready = ((now + DAY - 1) // DAY + step.lead_days) * DAY if step.lead_days else now
    _link_after(world.slots, world.slots[step.anchor].previous, place)
    _count(world.farm, step, slot, as_whole(1))
    count_waiting(world.vessels, step, slot, as_whole(1))


@inlined
def open_job(world: World, place: int, rank: int, now: int) -> None:
    """Open a job, whose first step is `rank`, on a slot that has none."""
    slot = world.slots[place]
    slot.job_opened, slot.begun = now, False
    world.assets[slot.asset].open_jobs += 1
    world.farm.open_jobs += 1
    open_step(world, place, rank, now)


@inlined
def close_job(world: World, slot: Record, now: int, finished: bool) -> None:
    """Free a slot whose job has left its queue and its class's count."""
    kind = world.steps[slot.step].kind
    note(world.farm, world.log, kind, slot.job_opened, now, slot.asset, slot.mode, -1, finished)
    slot.step = NONE
    world.assets[slot.asset].open_jobs -= 1
    world.farm.open_jobs -= 1


@called
def drop_job(world: World, place: int, now: int) -> None:
    """Give up a preventive job that was not begun."""
    slot = world.slots[place]
    step = world.steps[slot.step]
    leave_queue(world.farm, world.slots, step, place)
    count_waiting(world.vessels, step, slot, as_whole(-1))
    close_job(world, slot, now, as_flag(False))
