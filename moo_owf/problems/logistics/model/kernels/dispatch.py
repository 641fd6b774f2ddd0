"""Weather windows as they open and close, and the teams that are sent out in them."""

import numpy as np

from moo_owf.problems.logistics.model.arrays import MAJOR_REPAIR, NEVER, NONE, STOPS_NEVER, VISIT, World
from moo_owf.problems.logistics.model.kernels.downtime import has_place
from moo_owf.problems.logistics.model.kernels.output import add_stopper, settle
from moo_owf.problems.logistics.model.kernels.queues import count_waiting, leave_queue
from moo_owf.problems.logistics.model.kernels.tools import Record, called, inlined, lowest, note, steps_of


@called
def follow_windows(farm: Record, vessels: np.ndarray, runs: np.ndarray, now: int) -> None:
    """Bring up to date the window of each class whose next change has come, and free the teams held until then."""
    farm.next_window = NEVER
    for place in range(len(vessels)):
        vessel, bit = vessels[place], 1 << place
        if vessel.next_change <= now:
            if vessel.closes <= now:
                vessel.busy_teams -= vessel.held_teams
                vessel.busy_seats -= vessel.held_seats
                farm.free_technicians += vessel.held_seats * vessel.uses_pool
                vessel.held_teams = vessel.held_seats = 0
                _load_next_window(farm, vessel, runs, now)
            farm.open_classes &= ~bit
            if vessel.opens <= now:
                vessel.next_change = vessel.closes
                farm.open_classes |= bit & farm.present_classes
                farm.just_opened |= bit if vessel.opens == now else 0
            else:
                vessel.next_change = vessel.opens if vessel.present else NEVER
        farm.next_window = min(farm.next_window, vessel.next_change)
    farm.may_dispatch = True


@inlined
def _load_next_window(farm: Record, vessel: Record, runs: np.ndarray, now: int) -> None:
    offset, place = farm.weather_offset, np.int64(vessel.run)
    while runs[place].end - offset - vessel.transit <= now:
        place += 1
    while runs[place].start - offset < farm.end:
        vessel.sailed = max(runs[place].start - offset, 0)
        vessel.opens = vessel.sailed + vessel.transit
        vessel.closes = min(runs[place].end - offset, farm.end) - vessel.transit
        if vessel.closes > max(now, vessel.opens):
            vessel.run = place
            return
        place += 1
    vessel.opens = vessel.closes = NEVER


@inlined
def _can_take(farm: Record, vessel: Record, technicians: int) -> bool:
    return has_place(vessel, technicians) & (technicians * vessel.uses_pool <= farm.free_technicians)


@inlined
def _with_room(farm: Record, vessels: np.ndarray, classes: int) -> int:
    """Those of `classes` that could still send out their smallest team."""
    room = 0
    while classes:
        place = lowest(classes)
        classes &= classes - 1
        room |= np.int64(_can_take(farm, vessels[place], vessels[place].smallest_team)) << place
    return room


@inlined
def dispatch(world: World, now: int) -> None:
    """Start every visit that can start, step by step in order of rank, until no class has room."""
    farm, vessels = world.farm, world.vessels
    room = _with_room(farm, vessels, farm.open_classes)
    begun_only = farm.started_first
    while room:
        for word in range(farm.step_words):
            ranks = (farm.begun_steps[word] if begun_only else farm.queued_steps[word]) & steps_of(vessels, room, word)
            while ranks:
                step = world.steps[64 * word + lowest(ranks)]
                ranks &= ranks - 1
                if _serve_queue(world, step, room, begun_only, now):
                    room = _with_room(farm, vessels, room)
                    ranks &= steps_of(vessels, room, word)
        if not begun_only:
            return
        begun_only = False


@inlined
def _serve_queue(world: World, step: Record, room: int, begun_only: bool, now: int) -> bool:
    """Start what can start of one step's queue, and tell whether anything did.

    Jobs become ready in the queue's order, and those not begun are all alike, so a long queue is left early.
    """
    farm, slots = world.farm, world.slots
    following, begun_left, started = slots[step.anchor].next, step.begun, False
    while following != step.anchor and (begun_left or not begun_only):
        place, slot = following, slots[following]
        following = slot.next
        begun_left -= slot.begun
        if begun_only and not slot.begun:
            continue
        chosen, offered = np.uint32(NONE), False
        for choice in range(step.class_count):
            candidate = np.uint32(step.classes[choice])
            vessel = world.vessels[candidate]
            ready_by = now if farm.prompt_classes >> candidate & 1 else vessel.sailed
            if room >> candidate & _can_take(farm, vessel, step.technicians) & (slot.ready <= ready_by):
                offered = True
                if vessel.closes - now - vessel.transfer >= min(slot.remaining, step.least_minutes):
                    chosen = candidate
                    break
        if chosen == NONE:
            if not (offered and begun_left):
                break
        elif world.assets[slot.asset].visited == NONE:
            _start_visit(world, step, place, chosen, now)
            started = True
    return started


@inlined
def _start_visit(world: World, step: Record, place: int, chosen: int, now: int) -> None:
    farm, slot, vessel = world.farm, world.slots[place], world.vessels[chosen]
    asset = world.assets[slot.asset]
    leave_queue(farm, world.slots, step, place)
    if step.kind == MAJOR_REPAIR and not slot.begun:
        slot.begun = True
        count_waiting(world.vessels, step, slot, np.int64(1))
    slot.begun, slot.vessel = True, chosen
    work = min(slot.remaining, vessel.closes - now - vessel.transfer)
    slot.remaining -= work
    asset.visited, asset.visit_end = place, now + vessel.transfer + work
    vessel.visits += 1
    vessel.busy_teams += 1
    vessel.busy_seats += step.technicians
    vessel.peak_teams = max(vessel.peak_teams, vessel.busy_teams)
    vessel.peak_seats = max(vessel.peak_seats, vessel.busy_seats)
    farm.free_technicians -= step.technicians * vessel.uses_pool
    if step.stops != STOPS_NEVER and not slot.stopping:
        add_stopper(world.slots, asset, place)
    note(farm, world.log, VISIT, now, asset.visit_end, slot.asset, slot.mode, chosen, slot.remaining == 0)
    settle(world, slot.asset, now)
