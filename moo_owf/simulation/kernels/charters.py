"""Vessels as they come and go at midnight, and the days that are paid for."""

from moo_owf.simulation.arrays import CHARTER, MAJOR_REPAIR, NEVER, NONE, ORDER, VesselState, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.queues import step_opened
from moo_owf.simulation.kernels.tools import called, inlined, note


@inlined
def move_vessels(world: World, day: int) -> int:
    """Set each class's count from `day` on. Returns the next day on which a charter or a visit needs a midnight."""
    farm, due = world.farm, NEVER
    for index in range(len(world.vessels)):
        vessel = world.vessels[index]
        planned = world.days[day, index].planned
        vessel.mobilisations += max(0, planned - vessel.planned)
        vessel.planned = planned
        if vessel.bit & farm.requested_classes:
            due = min(due, _move_charter(world, index, day))
        vessel.overstays = vessel.finishes_jobs and _overstays(world, index, day)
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
def _overstays(world: World, index: int, day: int) -> bool:
    """Whether the last vessel of a class that finishes its jobs stays past its time, for a step that it has begun."""
    vessel, found = world.vessels[index], False
    if vessel.present and not (vessel.planned or vessel.hired or world.days[day, index].closed):
        for slot in range(len(world.slots)):
            found |= (world.slots[slot].step != NONE) & (world.slots[slot].vessel == index)
    return found


@inlined
def _needed(vessel: VesselState, teams: int, seats: int) -> int:
    return max((teams + vessel.teams - 1) // vessel.teams, (seats + vessel.seats - 1) // vessel.seats)


@inlined
def book_day_used(vessel: VesselState, day: int) -> None:
    """Before a class works on a new day, count the vessels that its last day needed at its busiest."""
    if day != vessel.peak_day:
        vessel.days_used += _needed(vessel, vessel.peak_teams, vessel.peak_seats)
        vessel.peak_day, vessel.peak_teams, vessel.peak_seats = day, vessel.busy_teams, vessel.busy_seats


@called
def _move_charter(world: World, index: int, day: int) -> int:
    """Let the vessel on request leave, be ordered and arrive. Returns the next day on which any of that is due."""
    farm, vessel, today, due = world.farm, world.vessels[index], world.days[day, index], NEVER
    planned_work = farm.replacements_are_planned and vessel.waiting_replacements > 0
    if vessel.hired and day >= vessel.hired_from + vessel.charter_days:
        extended = vessel.waiting > 0 and day < vessel.hired_from + vessel.charter_days + vessel.extension_days
        kept = (extended or planned_work) and not today.closed
        if not (kept or vessel.next_booking - day <= vessel.bridged_days):
            vessel.hired = False
            note(world, CHARTER, vessel.hired_from * DAY, day * DAY, -1, -1, index, True)
    if vessel.waiting and not (vessel.hired or vessel.planned or min(vessel.arrival, vessel.next_booking) != NEVER):
        due = day if planned_work else _day_wanted(world, index, day)
        if due <= day and not (today.no_orders or (vessel.finishes_jobs and _overstays(world, index, day))):
            vessel.arrival, due = day + vessel.mobilisation_days, NEVER
            _mobilise(world, index, vessel.arrival)
    if vessel.arrival == day:
        vessel.hired, vessel.hired_from, vessel.arrival = True, day, NEVER
    if vessel.next_booking == day:
        if not vessel.hired:
            vessel.hired, vessel.hired_from = True, day
            _mobilise(world, index, day)
        vessel.next_booking = NEVER
        for later in range(min(day + vessel.mobilisation_days, farm.days - 1), day, -1):
            if world.days[later, index].booked:
                vessel.next_booking = later
    if vessel.hired:
        due = vessel.hired_from + vessel.charter_days
    return max(day + 1, min(due, vessel.arrival, vessel.next_booking))


@inlined
def _day_wanted(world: World, index: int, day: int) -> int:
    """No later than the day on which the jobs that wait will call a vessel, and exact if that day has come."""
    vessel = world.vessels[index]
    if vessel.waiting >= vessel.trigger_all or vessel.waiting - vessel.waiting_replacements >= vessel.trigger_jobs:
        return day
    # `oldest` is never later than the truth, so it is only looked up when it would call the vessel.
    if vessel.oldest + vessel.trigger_minutes <= day * DAY:
        vessel.oldest = _oldest_waiting(world, index)
    return (vessel.oldest + vessel.trigger_minutes + DAY - 1) // DAY


@called
def _mobilise(world: World, index: int, arrival: int) -> None:
    farm, vessel = world.farm, world.vessels[index]
    vessel.mobilisations += 1
    vessel.charters += 1
    ordered, arrives = (arrival - vessel.mobilisation_days) * DAY, min(arrival * DAY, farm.end)
    note(world, ORDER, ordered, arrives, -1, -1, index, arrival < farm.days)


@called
def _oldest_waiting(world: World, vessel: int) -> int:
    """When the oldest step that waits for a class opened: at the head of a queue, or with a visit under way."""
    oldest = NEVER
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        if step.classes[0] == vessel:
            index = world.slots[step.head].next
            while index != step.head and step.kind == MAJOR_REPAIR and not world.slots[index].begun:
                index = world.slots[index].next
            if index != step.head:
                oldest = min(oldest, step_opened(world.slots[index]))
    for asset in range(len(world.assets)):
        index = world.assets[asset].visited
        if index != NONE and world.steps[world.slots[index].step].classes[0] == vessel:
            oldest = min(oldest, step_opened(world.slots[index]))
    return oldest
