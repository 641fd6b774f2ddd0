"""Vessels as they come and go at midnight, and the days that are paid for."""

import numpy as np

from moo_owf.problems.logistics.model.arrays import CHARTER, MAJOR_REPAIR, NEVER, NONE, ORDER, REPLACEMENT, World
from moo_owf.problems.logistics.model.clock import DAY
from moo_owf.problems.logistics.model.kernels.tools import Record, as_flag, as_whole, called, inlined, note


@inlined
def move_vessels(world: World, day: int) -> bool:
    """Set each class's count for the day, and tell whether any rose from zero."""
    farm, arrived = world.farm, False
    for place in range(len(world.vessels)):
        vessel = world.vessels[place]
        planned = as_whole(world.days[day, place].planned)
        vessel.mobilisations += max(0, planned - vessel.planned)
        vessel.planned = planned
        if vessel.on_request:
            _move_charter(world, place, day)
        vessel.overstays = _overstays(world, place, day)
        present = planned + vessel.hired + vessel.overstays
        if (present > 0) != (vessel.present > 0):
            farm.present_classes ^= 1 << place
            vessel.next_change = farm.next_window = day * DAY
            arrived |= present > 0
        vessel.present = present
        book_day_used(vessel)
        vessel.days += max(present, _needed(vessel, vessel.busy_teams, vessel.busy_seats))
    return arrived


@inlined
def _overstays(world: World, place: int, day: int) -> bool:
    """Whether a class's last vessel stays past its time, for a step that it has begun."""
    vessel = world.vessels[place]
    if not (vessel.finishes_jobs and vessel.present) or vessel.planned or vessel.hired or world.days[day, place].closed:
        return False
    return _has_begun_step(world.slots, place)


@called
def _has_begun_step(slots: np.ndarray, vessel: int) -> bool:
    found = False
    for place in range(len(slots)):
        found |= (slots[place].step != NONE) & (slots[place].vessel == vessel)
    return found


@inlined
def _needed(vessel: Record, teams: int, seats: int) -> int:
    if not teams:
        return 0
    return max((teams - 1) // vessel.teams, (seats - 1) // vessel.seats) + 1


@inlined
def book_day_used(vessel: Record) -> None:
    """Count the vessels that the day just ended needed at its busiest."""
    vessel.days_used += _needed(vessel, vessel.peak_teams, vessel.peak_seats)
    vessel.peak_teams, vessel.peak_seats = vessel.busy_teams, vessel.busy_seats


@inlined
def _move_charter(world: World, place: int, day: int) -> None:
    farm, vessel, today, now = world.farm, world.vessels[place], world.days[day, place], day * DAY
    planned_work = farm.replacements_are_planned and vessel.waiting_by_kind[REPLACEMENT] > 0
    if vessel.hired and day >= vessel.hired_from + vessel.charter_days:
        extended = vessel.waiting > 0 and day < vessel.hired_from + vessel.charter_days + vessel.extension_days
        kept = (extended or planned_work) and not today.closed
        if not (kept or vessel.next_booking - day <= vessel.bridged_days):
            vessel.hired = False
            note(farm, world.log, CHARTER, vessel.hired_from * DAY, now, -1, -1, place, as_flag(True))
    expected = min(vessel.arrival, vessel.next_booking) != NEVER
    if vessel.waiting and not (vessel.hired or expected or vessel.planned or today.no_orders):
        others = vessel.waiting - vessel.waiting_by_kind[REPLACEMENT]
        wanted = planned_work or vessel.waiting >= vessel.trigger_all or others >= vessel.trigger_jobs
        # `oldest` is never later than the truth, so it is only looked up when it would call the vessel.
        if not wanted and now - vessel.oldest >= vessel.trigger_minutes:
            vessel.oldest = _oldest_waiting(world, place)
            wanted = now - vessel.oldest >= vessel.trigger_minutes
        if wanted and not _overstays(world, place, day):
            vessel.arrival = day + vessel.mobilisation_days
            _mobilise(farm, world.log, vessel, place, vessel.arrival)
    if vessel.arrival == day:
        vessel.hired, vessel.hired_from, vessel.arrival = True, day, NEVER
    if vessel.next_booking == day:
        if not vessel.hired:
            vessel.hired, vessel.hired_from = True, day
            _mobilise(farm, world.log, vessel, place, day)
        vessel.next_booking = NEVER
        for later in range(min(day + vessel.mobilisation_days, farm.days - 1), day, -1):
            if world.days[later, place].booked:
                vessel.next_booking = later


@inlined
def _mobilise(farm: Record, log: np.ndarray, vessel: Record, place: int, arrival: int) -> None:
    vessel.mobilisations += 1
    vessel.charters += 1
    ordered, arrives = (arrival - vessel.mobilisation_days) * DAY, min(arrival * DAY, farm.end)
    note(farm, log, ORDER, ordered, arrives, -1, -1, place, arrival < farm.days)


@called
def _oldest_waiting(world: World, vessel: int) -> int:
    """When the oldest step that waits for a class opened: at the head of a queue, or with a visit under way."""
    oldest = as_whole(NEVER)
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        if step.classes[0] == vessel:
            place = world.slots[step.anchor].next
            while place != step.anchor and step.kind == MAJOR_REPAIR and not world.slots[place].begun:
                place = world.slots[place].next
            if place != step.anchor:
                oldest = min(oldest, world.slots[place].step_opened)
    for asset in range(len(world.assets)):
        place = world.assets[asset].visited
        if place != NONE and world.steps[world.slots[place].step].classes[0] == vessel:
            oldest = min(oldest, world.slots[place].step_opened)
    return oldest
