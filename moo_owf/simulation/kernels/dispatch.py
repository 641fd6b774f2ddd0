"""The teams that are sent out in the open windows."""

from moo_owf.simulation.arrays import MAJOR_REPAIR, NONE, STOPS_NEVER, VISIT, World
from moo_owf.simulation.kernels.agenda import schedule_finish
from moo_owf.simulation.kernels.downtime import end_wait
from moo_owf.simulation.kernels.output import add_stopper
from moo_owf.simulation.kernels.queues import count_waiting, leave_queue
from moo_owf.simulation.kernels.room import has_room, steps_of, steps_with_room
from moo_owf.simulation.kernels.tools import Record, as_place, as_whole, inlined, lowest, note


@inlined
def reconsider_all(world: World) -> None:
    """Let dispatch and judgement look again at every queue of the classes whose windows are open."""
    farm = world.farm
    if farm.open_classes:
        for word in range(farm.step_words):
            steps = farm.queued_steps[word] & steps_of(world.vessels, farm.open_classes, word)
            farm.hopeful_steps[word] = farm.unjudged_steps[word] = steps
        farm.needs_attention = True


@inlined
def dispatch(world: World, now: int) -> None:
    """Start every visit that can start, step by step in order of rank. Only steps that lack room stay hopeful."""
    farm = world.farm
    begun_only, crowded = farm.started_first, False
    while True:
        left_behind = 0
        for word in range(farm.step_words):
            ranks = farm.hopeful_steps[word] & (farm.begun_steps[word] if begun_only else -1)
            while ranks:
                if crowded:
                    ranks &= steps_with_room(farm, world.vessels, word)
                    if not ranks:
                        break
                step = world.steps[as_place(64 * word + lowest(ranks))]
                ranks &= ranks - 1
                crowded = _serve_queue(world, step, begun_only, now)
                if begun_only:
                    farm.begun_steps[word] &= ~(step.bit * (step.begun == 0))
                elif not crowded:
                    farm.hopeful_steps[word] ^= step.bit
                    farm.queued_steps[word] &= ~(step.bit * (world.slots[step.anchor].next == step.anchor))
            left_behind |= farm.hopeful_steps[word]
        if not begun_only:
            farm.watches_room = (left_behind | farm.prompt_and_open) != 0
            return
        begun_only = False


@inlined
def _serve_queue(world: World, step: Record, begun_only: bool, now: int) -> bool:
    """Start what can start of one step's queue, and tell whether a class lacked the room for a job.

    Jobs become ready in the queue's order, and those not begun are all alike, so a long queue is left early.
    """
    farm, slots, anchor = world.farm, world.slots, step.anchor
    following, begun_left, crowded = slots[anchor].next, step.begun, False
    while following != anchor and (begun_left or not begun_only):
        place, slot = following, slots[following]
        following = slot.next
        begun_left -= slot.begun
        if begun_only and not slot.begun:
            continue
        chosen, offered = as_place(NONE), False
        for choice in range(step.class_count):
            candidate = as_place(step.classes[choice])
            vessel = world.vessels[candidate]
            if slot.ready <= min(now, vessel.ready_by):
                if not has_room(farm, vessel, step.technicians):
                    crowded = True
                elif _suits(vessel, candidate, step, slot, now):
                    chosen = candidate
                    break
                else:
                    offered = True
        if chosen == NONE:
            if not (offered and begun_left):
                break
        elif world.assets[slot.asset].visited == NONE:
            _start_visit(world, step, place, chosen, now)
        else:
            world.assets[slot.asset].passed_over = True
    return crowded


@inlined
def _suits(vessel: Record, place: int, step: Record, slot: Record, now: int) -> bool:
    """Whether a window leaves time for a visit. A vessel that overstays only goes on with its own steps."""
    if vessel.overstays and slot.vessel != place:
        return False
    return vessel.closes - now - vessel.transfer >= min(slot.remaining, step.least_minutes)


@inlined
def _start_visit(world: World, step: Record, place: int, chosen: int, now: int) -> None:
    farm, slot, vessel = world.farm, world.slots[place], world.vessels[chosen]
    asset, technicians = world.assets[slot.asset], step.technicians
    leave_queue(world.slots, slot)
    was_begun, slot.begun, slot.vessel = slot.begun, True, chosen
    asset.visited, asset.passed_over = place, False
    step.begun -= was_begun
    if step.kind == MAJOR_REPAIR and not was_begun and step.first_class & farm.requested_classes:
        count_waiting(world, slot, as_whole(1), now + 1)
    teams, seats = vessel.busy_teams + 1, vessel.busy_seats + technicians
    vessel.busy_teams, vessel.peak_teams = teams, max(vessel.peak_teams, teams)
    vessel.busy_seats, vessel.peak_seats = seats, max(vessel.peak_seats, seats)
    vessel.visits += 1
    farm.free_technicians -= technicians * vessel.uses_pool
    if asset.awaited != NONE:
        end_wait(world, asset, now)
    if not slot.stopping and step.stops != STOPS_NEVER:
        add_stopper(world, asset, place, now)
    end = now + vessel.transfer + slot.remaining
    if farm.logging:
        where = (as_whole(slot.asset), as_whole(slot.mode), as_whole(chosen))
        note(world, as_whole(VISIT), now, min(end, vessel.closes), where, end <= vessel.closes)
    if end <= vessel.closes:
        schedule_finish(world, asset, end)
    else:
        slot.remaining = end - vessel.closes
        world.slots[vessel.last_unfinished].next = place
        vessel.last_unfinished = place
