"""The teams that are sent out in the open windows."""

from moo_owf.simulation.arrays import (
    LARGE_TEAM,
    MAJOR_REPAIR,
    NONE,
    STOPS_NEVER,
    VISIT,
    FarmState,
    SlotState,
    StepState,
    VesselState,
    World,
)
from moo_owf.simulation.kernels.agenda import schedule_finish
from moo_owf.simulation.kernels.downtime import end_wait
from moo_owf.simulation.kernels.output import add_stopper
from moo_owf.simulation.kernels.queues import count_waiting, leave_queue
from moo_owf.simulation.kernels.tools import inlined, largest_team_now, lowest, note, steps_of
from moo_owf.simulation.records import Table


@inlined
def reconsider_all(world: World) -> None:
    """Let dispatch and the causes of waiting look again at every queue of the classes whose windows are open."""
    farm = world.farm
    if farm.open_classes:
        for word in range(farm.step_words):
            steps = farm.queued_steps[word] & steps_of(world.vessels, farm.open_classes, word)
            farm.startable_steps[word] = farm.steps_to_label[word] = steps
        farm.needs_dispatch = True


@inlined
def dispatch(world: World, now: int) -> None:
    """Start every visit that can start, step by step in order of rank. Only steps that lack room stay startable."""
    farm = world.farm
    begun_only, crowded = farm.started_first, False
    while True:
        left_behind = 0
        for word in range(farm.step_words):
            ranks = farm.startable_steps[word] & (farm.begun_steps[word] if begun_only else -1)
            while ranks:
                if crowded:
                    ranks &= _steps_with_room(farm, world.vessels, word)
                    if not ranks:
                        break
                step = world.steps[64 * word + lowest(ranks)]
                ranks &= ranks - 1
                crowded = _serve_queue(world, step, begun_only, now)
                if begun_only:
                    farm.begun_steps[word] &= ~(step.bit * (step.begun == 0))
                elif not crowded:
                    farm.startable_steps[word] ^= step.bit
                    farm.queued_steps[word] &= ~(step.bit * (world.slots[step.head].next == step.head))
            left_behind |= farm.startable_steps[word]
        if not begun_only:
            farm.watches_room = (left_behind | farm.immediate_and_open) != 0
            return
        begun_only = False


@inlined
def _serve_queue(world: World, step: StepState, begun_only: bool, now: int) -> bool:
    """Start what can start of one step's queue, and tell whether a class lacked the room for a job.

    Jobs become ready in the queue's order, and those not begun are all alike, so a long queue is left early.
    """
    farm, slots, head = world.farm, world.slots, step.head
    following, begun_left, crowded = slots[head].next, step.begun, False
    while following != head and (begun_left or not begun_only):
        index, slot = following, slots[following]
        following = slot.next
        begun_left -= slot.begun
        if begun_only and not slot.begun:
            continue
        chosen, offered = NONE, False
        for choice in range(step.class_count):
            candidate = step.classes[choice]
            vessel = world.vessels[candidate]
            if slot.ready <= min(now, vessel.ready_by):
                if not _has_room(farm, vessel, step.technicians):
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
            _start_visit(world, step, index, chosen, now)
        else:
            world.assets[slot.asset].blocks_a_job = True
    return crowded


@inlined
def _has_room(farm: FarmState, vessel: VesselState, technicians: int) -> bool:
    if vessel.busy_teams >= vessel.all_teams or vessel.busy_seats + technicians > vessel.all_seats:
        return False
    return technicians * vessel.uses_pool <= farm.free_technicians


@inlined
def _steps_with_room(farm: FarmState, vessels: Table[VesselState], word: int) -> int:
    """One word of a set that has every step for which a class in an open window has a team."""
    steps, classes = 0, farm.open_classes
    while classes:
        vessel = vessels[lowest(classes)]
        classes &= classes - 1
        size = largest_team_now(farm, vessel)
        if size >= 0:
            steps |= vessel.steps[word] & farm.steps_by_team[min(size, LARGE_TEAM), word]
    return steps


@inlined
def _suits(vessel: VesselState, index: int, step: StepState, slot: SlotState, now: int) -> bool:
    """Whether a window leaves time for a visit. A vessel that overstays only goes on with its own steps."""
    if vessel.overstays and slot.vessel != index:
        return False
    return vessel.closes - now - vessel.transfer >= min(slot.remaining, step.least_minutes)


@inlined
def _start_visit(world: World, step: StepState, index: int, chosen: int, now: int) -> None:
    farm, slot, vessel = world.farm, world.slots[index], world.vessels[chosen]
    asset, technicians = world.assets[slot.asset], step.technicians
    leave_queue(world.slots, slot)
    was_begun, slot.begun, slot.vessel = slot.begun, True, chosen
    asset.visited, asset.blocks_a_job = index, False
    step.begun -= was_begun
    if step.kind == MAJOR_REPAIR and not was_begun and step.first_class & farm.requested_classes:
        count_waiting(world, slot, 1, now + 1)
    teams, seats = vessel.busy_teams + 1, vessel.busy_seats + technicians
    vessel.busy_teams, vessel.peak_teams = teams, max(vessel.peak_teams, teams)
    vessel.busy_seats, vessel.peak_seats = seats, max(vessel.peak_seats, seats)
    vessel.visits += 1
    farm.free_technicians -= technicians * vessel.uses_pool
    if asset.awaited != NONE:
        end_wait(world, asset, now)
    if not slot.stopping and step.stops != STOPS_NEVER:
        add_stopper(world, asset, index, now)
    end = now + vessel.transfer + slot.remaining
    note(world, VISIT, now, min(end, vessel.closes), slot.asset, slot.mode, chosen, end <= vessel.closes)
    slot.remaining = max(0, end - vessel.closes)
    if end <= vessel.closes:
        schedule_finish(world, asset, end)
    else:
        world.slots[vessel.last_unfinished].next = index
        vessel.last_unfinished = index
