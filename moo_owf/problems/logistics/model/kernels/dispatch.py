"""Weather windows as they open and close, and the teams that are sent out in them."""

import numpy as np

from moo_owf.problems.logistics.model.arrays import MAJOR_REPAIR, NEVER, NONE, STOPS_NEVER, VISIT, World
from moo_owf.problems.logistics.model.kernels.output import add_stopper, settle
from moo_owf.problems.logistics.model.kernels.queues import count_waiting, leave_queue
from moo_owf.problems.logistics.model.kernels.room import largest_team_now, steps_with_room
from moo_owf.problems.logistics.model.kernels.tools import (
    Record,
    as_place,
    as_whole,
    called,
    inlined,
    lowest,
    note,
)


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
    reconsider_all(farm)


@inlined
def reconsider_all(farm: Record) -> None:
    """Let the next dispatch look at every queue again, as a window or a day has begun."""
    for word in range(farm.step_words):
        farm.spent_steps[word] = 0
    farm.may_dispatch = True


@inlined
def _load_next_window(farm: Record, vessel: Record, runs: np.ndarray, now: int) -> None:
    offset, place = farm.weather_offset, as_whole(vessel.run)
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
def dispatch(world: World, now: int) -> None:
    """Start every visit that can start, step by step in order of rank."""
    farm, vessels = world.farm, world.vessels
    begun_only = farm.started_first
    while farm.open_classes:
        for word in range(farm.step_words):
            ranks = (farm.begun_steps[word] if begun_only else farm.queued_steps[word]) & ~farm.spent_steps[word]
            while ranks:
                ranks &= steps_with_room(farm, vessels, word)
                if ranks:
                    bit = lowest(ranks)
                    ranks &= ranks - 1
                    spent = _serve_queue(world, world.steps[64 * word + bit], begun_only, now)
                    farm.spent_steps[word] |= as_whole(spent) << bit
        if not begun_only:
            return
        begun_only = False


@inlined
def _serve_queue(world: World, step: Record, begun_only: bool, now: int) -> bool:
    """Start what can start of one step's queue, and tell whether the open windows are of no use to the rest.

    Jobs become ready in the queue's order, and those not begun are all alike, so a long queue is left early.
    """
    farm, slots = world.farm, world.slots
    following, begun_left, spent = slots[step.anchor].next, step.begun, not begun_only
    while following != step.anchor and (begun_left or not begun_only):
        place, slot = following, slots[following]
        following = slot.next
        begun_left -= slot.begun
        if begun_only and not slot.begun:
            continue
        chosen, offered = as_place(NONE), False
        for choice in range(step.class_count):
            candidate = as_place(step.classes[choice])
            vessel = world.vessels[candidate]
            ready_by = now if farm.prompt_classes >> candidate & 1 else vessel.sailed
            if farm.open_classes >> candidate & (slot.ready <= ready_by):
                if largest_team_now(farm, vessel) < step.technicians:
                    spent = False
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
            spent = False
    return spent


@inlined
def _suits(vessel: Record, place: int, step: Record, slot: Record, now: int) -> bool:
    """Whether a window leaves time for a visit. A vessel that overstays only goes on with its own steps."""
    in_time = vessel.closes - now - vessel.transfer >= min(slot.remaining, step.least_minutes)
    return in_time & ((not vessel.overstays) | (slot.vessel == place))


@inlined
def _start_visit(world: World, step: Record, place: int, chosen: int, now: int) -> None:
    farm, slot, vessel = world.farm, world.slots[place], world.vessels[chosen]
    asset = world.assets[slot.asset]
    leave_queue(farm, world.slots, step, place)
    if step.kind == MAJOR_REPAIR and not slot.begun:
        slot.begun = True
        count_waiting(world.vessels, step, slot, as_whole(1))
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
