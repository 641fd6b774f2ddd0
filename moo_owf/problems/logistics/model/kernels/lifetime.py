"""The event loop: within a minute visits end, slots fail, windows change, midnight passes and jobs are dispatched."""

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.problems.logistics.model.arrays import CHARTER, NEVER, NONE, PARTS, RUNNING, STOP, World
from moo_owf.problems.logistics.model.clock import DAY, YEAR
from moo_owf.problems.logistics.model.kernels.charters import book_day_used, move_vessels
from moo_owf.problems.logistics.model.kernels.dispatch import dispatch, follow_windows, reconsider_all
from moo_owf.problems.logistics.model.kernels.downtime import blame, blame_absent_vessels, charge, judge_waiting
from moo_owf.problems.logistics.model.kernels.events import end_visit, fail
from moo_owf.problems.logistics.model.kernels.lives import draw_life, expect_failure, mixed
from moo_owf.problems.logistics.model.kernels.output import (
    FAILURE_BIT,
    TIME_SHIFT,
    book_energy,
    energy_until,
    fetch_energy,
    schedule,
    settle,
)
from moo_owf.problems.logistics.model.kernels.preventive import (
    book_planned_work,
    drop_major_repairs,
    open_planned_work,
    open_services,
    review,
)
from moo_owf.problems.logistics.model.kernels.tools import (
    OPTIONS,
    Record,
    as_flag,
    as_place,
    as_whole,
    called,
    inlined,
    note,
)


@kernel(**OPTIONS)
def simulate(world: World, seed: np.uint64, lifetime: int, weather_offset: int) -> None:
    """Play one lifetime on a world that was just reset, and leave the totals in its records.

    Parameters
    ----------
    world
        The farm, the decision and the room to work in.
    seed, lifetime
        Every random number follows from these two alone.
    weather_offset
        The minute of the weather at which the lifetime begins.
    """
    farm, trees = world.farm, world.trees
    farm.weather_offset = weather_offset
    _begin(world, mixed(mixed(np.uint64(0), seed), lifetime))
    day, end = as_whole(0), farm.end
    while True:
        now = min(trees[1] >> TIME_SHIFT, farm.next_window, day * DAY)
        # At the very end, visits still finish but nothing fails.
        last_key = now << TIME_SHIFT | (2 * FAILURE_BIT if now < end else FAILURE_BIT) - 1
        while trees[1] <= last_key:
            place = as_place(trees[1] & FAILURE_BIT - 1)
            if trees[1] & FAILURE_BIT:
                fail(world, world.assets[place], now)
            else:
                end_visit(world, world.assets[place], now)
            settle(world, place, now)
        if now == end:
            break
        if now == farm.next_window:
            follow_windows(farm, world.vessels, world.runs, now)
        if now == day * DAY:
            _pass_midnight(world, day)
            day += 1
        if farm.may_dispatch:
            farm.may_dispatch = False
            dispatch(world, now)
        judge_waiting(farm, world.steps, world.vessels, now)
        farm.just_opened = 0
    _close_accounts(world)


@called
def _begin(world: World, key: np.uint64) -> None:
    for number in range(len(world.modes)):
        mode = world.modes[number]
        for place in range(mode.first_slot, mode.last_slot if mode.fails else mode.first_slot):
            slot = world.slots[place]
            slot.key = mixed(mixed(key, as_whole(slot.asset)), number)
            draw_life(slot, mode, -slot.age_zero)
            expect_failure(world.trees, world.assets[slot.asset], slot, as_place(place), slot.age_zero + slot.life)
    for asset in range(len(world.assets)):
        schedule(world, as_place(asset))
    world.farm.energy_so_far = energy_until(world, as_whole(0))


@inlined
def _pass_midnight(world: World, day: int) -> None:
    farm, now = world.farm, day * DAY
    fetch_energy(world, now + 2 * DAY)
    if day and world.months[day] != world.months[day - 1]:
        _book_month(farm, world.months[day - 1], now)
        if day % DAYS_PER_YEAR == 0:
            farm.backlog_by_year[day // DAYS_PER_YEAR - 1] = farm.open_jobs
    if world.services[farm.next_service].day == day:
        open_services(world, day)
    if world.forecasts[farm.next_forecast].forecast_day == day:
        book_planned_work(world, day)
    if world.orders[farm.next_order].day == day:
        open_planned_work(world, day)
    present_before = farm.present_classes
    arrived = move_vessels(world, day)
    if farm.present_classes != present_before:
        follow_windows(farm, world.vessels, world.runs, now)
        blame_absent_vessels(farm, world.steps, now)
        if farm.has_thresholds:
            drop_major_repairs(world, now)
    if farm.has_thresholds and (arrived or day % farm.review_days == 0):
        review(world, day)
    if farm.next_parts <= now:
        _deliver_parts(world, now)
    reconsider_all(farm)


@inlined
def _book_month(farm: Record, month: int, now: int) -> None:
    total = farm.down_minutes + farm.down * now
    farm.downtime_by_month[month] += total - farm.down_minutes_booked
    farm.down_minutes_booked = total


@called
def _deliver_parts(world: World, now: int) -> None:
    world.farm.next_parts = NEVER
    for place in range(len(world.assets)):
        if world.assets[place].state == PARTS:
            blame(world, world.assets[place], now)


@called
def _close_accounts(world: World) -> None:
    farm, end, unfinished = world.farm, world.farm.end, as_flag(False)
    book_energy(world, end)
    _book_month(farm, world.months[farm.days - 1], end)
    farm.backlog_by_year[(farm.days - 1) // DAYS_PER_YEAR] = farm.open_jobs
    for place in range(len(world.assets)):
        asset = world.assets[place]
        if asset.state != RUNNING:
            charge(world, asset, -asset.weight, end)
            note(farm, world.log, STOP, asset.stopped_at, end, as_place(place), -1, -1, unfinished)
    for place in range(len(world.slots) - len(world.steps)):
        slot = world.slots[place]
        if slot.step != NONE:
            world.modes[slot.mode].backlog += 1
            world.modes[slot.mode].overdue += end - slot.job_opened > YEAR
            kind = world.steps[slot.step].kind
            note(farm, world.log, kind, slot.job_opened, end, slot.asset, slot.mode, -1, unfinished)
    for place in range(len(world.vessels)):
        vessel = world.vessels[place]
        book_day_used(vessel)
        if vessel.hired:
            note(farm, world.log, CHARTER, vessel.hired_from * DAY, end, -1, -1, place, unfinished)
