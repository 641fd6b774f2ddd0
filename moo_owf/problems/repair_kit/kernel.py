"""Trips played day by day: along a plan of flights made with foresight, or under the reorder rule.

A day has its failures, then repairs from the stock of the evening before, then a landing, then its costs.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.problems.repair_kit.arrays import Trips, Vessel

inlined = kernel(inline="always")

# The columns of a trip's totals. A replayed plan has the first three.
HOLDING, FLIGHTS, DAYS_DOWN, RAN_SHORT = range(4)
# Joins two sort keys into one number. It is above any count of failures in a trip.
_OUTWEIGHS = 4096


class Deck(NamedTuple):
    """A trip under way. Failures are counted from the trip's first, and a turbine goes by its first failure."""

    stock: np.ndarray
    repaired: np.ndarray
    is_down: np.ndarray
    down: np.ndarray  # the turbines that are down, in the order in which they are served
    rank: np.ndarray


@kernel
def wear_out(jumps: np.ndarray, rates: np.ndarray, level: np.ndarray) -> np.ndarray:
    """By day and turbine, whether wear reaches 1. It then starts again from 0."""
    failed = np.empty(jumps.shape, np.bool_)
    for day in range(len(rates)):
        for turbine in range(len(level)):
            worn = level[turbine] + jumps[day, turbine] * rates[day]
            failed[day, turbine] = worn >= 1
            level[turbine] = 0 if worn >= 1 else worn
    return failed


@kernel
def _new_deck(trips: Trips, chosen: np.ndarray) -> Deck:
    size = 0
    for trip in chosen:
        size = max(size, trips.start[trip + 1] - trips.start[trip])
    stock, down = np.empty(trips.demand.shape[1], np.int64), np.empty(size, np.int64)
    return Deck(stock, np.empty(size, np.bool_), np.empty(size, np.bool_), down, np.empty(size))


@inlined
def _set_sail(deck: Deck, kit: np.ndarray, failures: int) -> None:
    for part in range(len(kit)):
        deck.stock[part] = kit[part]
    for failure in range(failures):
        deck.repaired[failure] = deck.is_down[failure] = False


@inlined
def _stop_turbine(deck: Deck, turbine: int, down: int) -> int:
    if not deck.is_down[turbine]:
        deck.is_down[turbine], deck.down[down] = True, turbine
        down += 1
    return down


@inlined
def _draw(trips: Trips, start: int, day: int, deck: Deck, turbine: int, units: int) -> bool:
    """Take `units` from stock for each open failure of a turbine. Returns whether there was enough."""
    enough, failure = True, start + turbine
    while failure >= 0 and trips.day[failure] <= day:
        if not deck.repaired[failure - start]:
            deck.stock[trips.part[failure]] -= units
            enough &= deck.stock[trips.part[failure]] >= 0
        failure = trips.following[failure]
    return enough


@inlined
def _restart_turbines(trips: Trips, start: int, day: int, deck: Deck, down: int, jobs: int) -> tuple[int, bool]:
    """Serve, in order, the turbines whose parts are all on board. Returns how many stay down, and whether one
    lacked a part."""
    kept, lacked = 0, False
    for place in range(down):
        turbine = deck.down[place]
        enough = _draw(trips, start, day, deck, turbine, 1)
        lacked |= not enough
        if enough and place - kept < jobs:
            deck.is_down[turbine], failure = False, start + turbine
            while failure >= 0 and trips.day[failure] <= day:
                deck.repaired[failure - start], failure = True, trips.following[failure]
        else:
            _draw(trips, start, day, deck, turbine, -1)
            deck.down[kept] = turbine
            kept += 1
    return kept, lacked


@kernel
def _rank_turbines(vessel: Vessel, trips: Trips, trip: int, day: int, kit: np.ndarray, deck: Deck, down: int) -> None:
    """Put first the turbines that need few scarce parts, then those that will not fail again, then those whose
    parts are dear to hold."""
    start = trips.start[trip]
    for place in range(down):
        turbine, scarce, later, holding = deck.down[place], 0, 0, 0.0
        failure = start + turbine
        while failure >= 0:
            part = trips.part[failure]
            if not deck.repaired[failure - start]:
                scarce += trips.demand[trip, part] > kit[part]
                later += trips.day[failure] > day
                holding += vessel.holding[part] * (trips.day[failure] <= day)
            failure = trips.following[failure]
        rank, slot = _OUTWEIGHS * max(scarce, 1) + later + 1 / (2 + holding), place
        while slot and deck.rank[slot - 1] > rank:
            deck.rank[slot], deck.down[slot] = deck.rank[slot - 1], deck.down[slot - 1]
            slot -= 1
        deck.rank[slot], deck.down[slot] = rank, turbine


@kernel
def _replay(
    vessel: Vessel, trips: Trips, trip: int, kit: np.ndarray, plan: np.ndarray, deck: Deck, eager: bool
) -> tuple[float, int, int]:
    """The totals of a trip with these flights. What the hold cannot take comes on a later flight.

    Spare jobs fit parts to turbines that stay down, which saves holding: scarce parts too if `eager`.
    """
    start, end = trips.start[trip], trips.start[trip + 1]
    _set_sail(deck, kit, end - start)
    ashore = np.zeros(len(kit), np.int64)
    held, flights, days_down, down, arrived = 0.0, 0, 0, 0, start
    for day in range(1, vessel.days + 1):
        while arrived < end and trips.day[arrived] == day:
            down = _stop_turbine(deck, trips.first[arrived] - start, down)
            arrived += 1
        if down > 1:
            _rank_turbines(vessel, trips, trip, day, kit, deck, down)
        still_down = _restart_turbines(trips, start, day, deck, down, vessel.jobs)[0]
        jobs, down = vessel.jobs - (down - still_down), still_down
        for place in range(down):
            served, failure = False, start + deck.down[place]
            while jobs and failure >= 0 and trips.day[failure] <= day:
                part = trips.part[failure]
                spare = deck.stock[part] > 0 and (eager or trips.demand[trip, part] <= kit[part])
                if spare and not deck.repaired[failure - start]:
                    deck.repaired[failure - start] = served = True
                    deck.stock[part] -= 1
                failure = trips.following[failure]
            jobs -= served
        room, flown = vessel.hold, False
        for part in range(len(kit)):
            room -= deck.stock[part] * vessel.volume[part]
        room = min(room, vessel.flight_volume)
        for part in range(len(kit)):
            ashore[part] += plan[day, part]
            while ashore[part] and vessel.volume[part] <= room and day < vessel.days:
                ashore[part], room, flown = ashore[part] - 1, room - vessel.volume[part], True
                deck.stock[part] += 1
            held += deck.stock[part] * vessel.holding[part]
        flights, days_down = flights + flown, days_down + down
    return held, flights, days_down


@kernel
def _plan_quickly(vessel: Vessel, trips: Trips, trip: int, kit: np.ndarray, plan: np.ndarray) -> None:
    """Fill a flight a day with the missing parts that are needed soonest, small ones first. Then put each
    flight off for as long as that costs nothing."""
    start, end = trips.start[trip], trips.start[trip + 1]
    used, missing, count = np.zeros(len(kit), np.int64), np.empty(end - start, np.int64), 0
    for failure in range(start, end):
        part = trips.part[failure]
        used[part] += 1
        if used[part] > kit[part] and vessel.volume[part] <= min(vessel.flight_volume, vessel.hold):
            missing[count], count = failure, count + 1
    due_of = np.zeros(vessel.days + 1, np.int64)
    for day in range(vessel.lead_days + 1, vessel.days):
        room, saving = vessel.flight_volume, 0.0
        while True:
            best, best_due, best_volume = -1, vessel.days, 0.0
            for place in range(count):
                due, volume = max(day, trips.day[missing[place]] - 1), vessel.volume[trips.part[missing[place]]]
                if volume <= room and (due < best_due or (due == best_due and volume < best_volume)):
                    best, best_due, best_volume = place, due, volume
            if best < 0:
                break
            plan[day, trips.part[missing[best]]] += 1
            due_of[day] = due_of[day] or best_due
            room, saving = room - best_volume, saving + (vessel.days - best_due) * vessel.downtime_cost
            count -= 1
            missing[best] = missing[count]
        if saving <= vessel.flight_cost:
            plan[day], due_of[day] = 0, 0
    free = vessel.days - 1
    for day in range(vessel.days - 1, vessel.lead_days, -1):
        if due_of[day]:
            landing = min(free, due_of[day])
            for part in range(len(kit)):
                plan[day, part], plan[landing, part] = 0, plan[day, part]
            free = landing - 1


@kernel
def replay_trips(
    vessel: Vessel, trips: Trips, chosen: np.ndarray, kit: np.ndarray, bounds: np.ndarray, plans: np.ndarray
) -> np.ndarray:
    """The totals of each chosen trip under a feasible plan. A trip without a bound has no plan yet, and gets one."""
    deck, totals = _new_deck(trips, chosen), np.zeros((len(chosen), 3))
    for row, trip in enumerate(chosen):
        if bounds[row] < 0:
            _plan_quickly(vessel, trips, trip, kit, plans[row])
        best = np.inf
        for attempt in range(2):
            held, flights, days_down = _replay(vessel, trips, trip, kit, plans[row], deck, attempt == 0)
            cost = held + flights * vessel.flight_cost + days_down * vessel.downtime_cost
            if cost < best:
                best = cost
                totals[row, HOLDING], totals[row, FLIGHTS], totals[row, DAYS_DOWN] = held, flights, days_down
            if best <= bounds[row] * (1 + 1e-12):
                break
    return totals


@kernel
def _order(
    vessel: Vessel, kit: np.ndarray, points: np.ndarray, position: np.ndarray, room: float, load: np.ndarray
) -> int:
    """Fill `load` towards the kit, the most depleted part first. Returns the units, or 0 if none was urgent."""
    units, urgent = 0, False
    while True:
        best, lowest = -1, np.inf
        for part in range(len(kit)):
            level = position[part] + load[part]
            if level < kit[part] and vessel.volume[part] <= room:
                need = level / (kit[part] + 1) - _OUTWEIGHS * (level < points[part])
                if need < lowest:
                    best, lowest = part, need
        if best < 0:
            return units * urgent
        urgent |= position[best] + load[best] < points[best]
        load[best] += 1
        units, room = units + 1, room - vessel.volume[best]


@kernel
def follow_rule(vessel: Vessel, trips: Trips, chosen: np.ndarray, kit: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Play trips without foresight: serve the longest wait first, and order a flight in the evening if a
    part's position (on board and on order, less what is owed to turbines) is below its reorder point."""
    deck, totals = _new_deck(trips, chosen), np.zeros((len(chosen), 4))
    stock, volume, holding = deck.stock, vessel.volume, vessel.holding
    position, landing = np.empty(len(kit), np.int64), np.zeros((vessel.days + 1, len(kit)), np.int64)
    lands = np.zeros(vessel.days + 1, np.bool_)
    for row, trip in enumerate(chosen):
        start, end = trips.start[trip], trips.start[trip + 1]
        _set_sail(deck, kit, end - start)
        for part in range(len(kit)):
            position[part] = kit[part]
        down, arrived, on_order, held = 0, start, 0.0, 0.0
        for day in range(1, vessel.days + 1):
            while arrived < end and trips.day[arrived] == day:
                down = _stop_turbine(deck, trips.first[arrived] - start, down)
                position[trips.part[arrived]] -= 1
                arrived += 1
            if down:
                down, lacked = _restart_turbines(trips, start, day, deck, down, vessel.jobs)
                totals[row, RAN_SHORT] = max(totals[row, RAN_SHORT], lacked)
                totals[row, DAYS_DOWN] += down
            low, filled, arrival = False, on_order, day + vessel.lead_days
            for part in range(len(kit)):
                low |= position[part] < points[part]
                filled += stock[part] * volume[part]
            if low and arrival < vessel.days:
                room = min(vessel.flight_volume, vessel.hold - filled)
                units = _order(vessel, kit, points, position, room, landing[arrival])
                # No flight is sent that would not pay even if each part restarted a turbine.
                lands[arrival] = units * (vessel.days - arrival) * vessel.downtime_cost > vessel.flight_cost
                totals[row, FLIGHTS] += lands[arrival]
                for part in range(len(kit)):
                    landing[arrival, part] *= lands[arrival]
                    position[part] += landing[arrival, part]
                    on_order += landing[arrival, part] * volume[part]
            if lands[day]:
                for part in range(len(kit)):
                    stock[part] += landing[day, part]
                    on_order -= landing[day, part] * volume[part]
                    landing[day, part], lands[day] = 0, False
            for part in range(len(kit)):
                held += stock[part] * holding[part]
        totals[row, HOLDING] = held
    return totals
