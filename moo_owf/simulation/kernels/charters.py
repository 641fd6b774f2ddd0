"""Vessels as they come and go at midnight, and the days that are paid for."""

import numpy as np

from moo_owf.simulation.arrays import CHARTER, MAJOR_REPAIR, NEVER, NONE, ORDER, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.queues import step_opened
from moo_owf.simulation.kernels.tools import Record, as_flag, as_place, as_whole, called, inlined, note


@inlined
def move_vessels(world: World, day: int) -> int:
    """Set each class's count from `day` on. Returns the next day on which a charter or a visit needs a midnight."""
    farm, due = world.farm, as_whole(NEVER)
    for place in range(len(world.vessels)):
        vessel = world.vessels[place]
        planned = as_whole(world.days[as_place(day), place].planned)
        vessel.mobilisations += max(0, planned - vessel.planned)
        vessel.planned = planned
        if vessel.bit & farm.requested_classes:
            due = min(due, _move_charter(world, place, day))
        vessel.overstays = vessel.finishes_jobs and _overstays(world, place, day)
        present = planned + vessel.hired + vessel.overstays
        if present != vessel.present:
            if not (present and vessel.present):
                farm.present_classes ^= vessel.bit
                farm.watched_classes |= vessel.bit
                vessel.next_change = day * DAY
            # The days left are paid for now, and paid back if the vessel leaves.
            vessel.days += (present - vessel.present) * (farm.days - day)
            vessel.present, vessel.all_teams, vessel.all_seats = present, present * vessel.teams, present * vessel.seats
        if vessel.opens <= day * DAY < vessel.closes:
            book_day_used(vessel, day)
            vessel.days += max(0, _needed(vessel, vessel.busy_teams, vessel.busy_seats) - present)
        if vessel.overstays or (vessel.opens <= day * DAY and vessel.closes > (day + 1) * DAY):
            due = day + 1
    return due


@called
def _overstays(world: World, place: int, day: int) -> bool:
    """Whether the last vessel of a class that finishes its jobs stays past its time, for a step that it has begun."""
    vessel, found = world.vessels[place], False
    if vessel.present and not (vessel.planned or vessel.hired or world.days[day, place].closed):
        for slot in range(len(world.slots)):
            found |= (world.slots[slot].step != NONE) & (world.slots[slot].vessel == place)
    return found


@inlined
def _needed(vessel: Record, teams: int, seats: int) -> int:
    by_teams = np.uint64(teams + vessel.teams - 1) // np.uint64(vessel.teams)
    return as_whole(max(by_teams, np.uint64(seats + vessel.seats - 1) // np.uint64(vessel.seats)))


@inlined
def book_day_used(vessel: Record, day: int) -> None:
    """Before a class works on a new day, count the vessels that its last day needed at its busiest."""
    if day != vessel.peak_day:
        vessel.days_used += _needed(vessel, vessel.peak_teams, vessel.peak_seats)
        vessel.peak_day, vessel.peak_teams, vessel.peak_seats = day, vessel.busy_teams, vessel.busy_seats


@called
def _move_charter(world: World, place: int, day: int) -> int:
    """Let the vessel on request leave, be ordered and arrive. Returns the next day on which any of that is due."""
    farm, vessel, today, due = world.farm, world.vessels[place], world.days[day, place], as_whole(NEVER)
    planned_work = farm.replacements_are_planned and vessel.waiting_replacements > 0
    if vessel.hired and day >= vessel.hired_from + vessel.charter_days:
        extended = vessel.waiting > 0 and day < vessel.hired_from + vessel.charter_days + vessel.extension_days
        kept = (extended or planned_work) and not today.closed
        if not (kept or vessel.next_booking - day <= vessel.bridged_days):
            vessel.hired = False
            if farm.logging:
                note(world, as_whole(CHARTER), vessel.hired_from * DAY, day * DAY, (-1, -1, place), as_flag(True))
    if vessel.waiting and not (vessel.hired or vessel.planned or min(vessel.arrival, vessel.next_booking) != NEVER):
        due = day if planned_work else _day_wanted(world, place, day)
        if due <= day and not (today.no_orders or (vessel.finishes_jobs and _overstays(world, place, day))):
            vessel.arrival, due = day + vessel.mobilisation_days, NEVER
            _mobilise(world, place, vessel.arrival)
    if vessel.arrival == day:
        vessel.hired, vessel.hired_from, vessel.arrival = True, day, NEVER
    if vessel.next_booking == day:
        if not vessel.hired:
            vessel.hired, vessel.hired_from = True, day
            _mobilise(world, place, day)
        vessel.next_booking = NEVER
        for later in range(min(day + vessel.mobilisation_days, farm.days - 1), day, -1):
            if world.days[later, place].booked:
                vessel.next_booking = later
    if vessel.hired:
        due = vessel.hired_from + vessel.charter_days
    return max(day + 1, min(due, vessel.arrival, vessel.next_booking))


@inlined
def _day_wanted(world: World, place: int, day: int) -> int:
    """No later than the day on which the jobs that wait will call a vessel, and exact if that day has come."""
    vessel = world.vessels[place]
    if vessel.waiting >= vessel.trigger_all or vessel.waiting - vessel.waiting_replacements >= vessel.trigger_jobs:
        return day
    # `oldest` is never later than the truth, so it is only looked up when it would call the vessel.
    if vessel.oldest + vessel.trigger_minutes <= day * DAY:
        vessel.oldest = _oldest_waiting(world, place)
    return (vessel.oldest + vessel.trigger_minutes + DAY - 1) // DAY


@called
def _mobilise(world: World, place: int, arrival: int) -> None:
    farm, vessel = world.farm, world.vessels[place]
    vessel.mobilisations += 1
    vessel.charters += 1
    if farm.logging:
        ordered, arrives = (arrival - vessel.mobilisation_days) * DAY, min(arrival * DAY, farm.end)
        note(world, as_whole(ORDER), ordered, arrives, (-1, -1, place), arrival < farm.days)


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
                oldest = min(oldest, step_opened(world.slots[place]))
    for asset in range(len(world.assets)):
        place = world.assets[asset].visited
        if place != NONE and world.steps[world.slots[place].step].classes[0] == vessel:
            oldest = min(oldest, step_opened(world.slots[place]))
    return oldest
