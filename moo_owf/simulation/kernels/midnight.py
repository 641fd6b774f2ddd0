"""What happens at midnight, in its order. Midnights at which nothing is due are skipped."""

from moo_owf.simulation.arrays import ASSET_BITS, AT_QUAY, AWAITS_PARTS, NEVER, NONE, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.accounts import book_month
from moo_owf.simulation.kernels.agenda import day_of
from moo_owf.simulation.kernels.charters import move_vessels
from moo_owf.simulation.kernels.dispatch import reconsider_all
from moo_owf.simulation.kernels.downtime import begin_wait, blame_absent_vessels, end_wait
from moo_owf.simulation.kernels.events import share_tow
from moo_owf.simulation.kernels.port import can_join
from moo_owf.simulation.kernels.preventive import (
    book_planned_work,
    drop_major_repairs,
    open_planned_work,
    open_services,
    review,
)
from moo_owf.simulation.kernels.queues import take_turn
from moo_owf.simulation.kernels.tools import called, inlined


@called
def pass_midnight(world: World, now: int) -> None:
    """Open the day's jobs, move the vessels, and find the next midnight that matters.

    If a class came or left, `farm.next_window` is set to now, and the caller must follow the windows.
    """
    farm, day = world.farm, day_of(now)
    if day == 0:
        _backdate_open_jobs(world)
    month_begins, is_change_day = False, world.change_days[farm.next_change] == day
    if is_change_day:
        farm.next_change += 1
        month_begins = world.months[day] != world.months[day - 1]
        if month_begins:
            book_month(world, day)
    if world.services[farm.next_service].day == day:
        open_services(world, day)
    if world.forecasts[farm.next_forecast].forecast_day == day:
        book_planned_work(world, day)
    if world.orders[farm.next_order].day == day:
        open_planned_work(world, day)
    present_before = farm.present_classes
    due = min(
        move_vessels(world, day, is_change_day or day == 0),
        world.change_days[farm.next_change],
        world.services[farm.next_service].day,
    )
    due = min(due, world.forecasts[farm.next_forecast].forecast_day, world.orders[farm.next_order].day)
    farm.next_midnight = due * DAY
    if farm.present_classes != present_before:
        farm.next_window = now
        blame_absent_vessels(world, now)
        drop_major_repairs(world, now)
    if farm.next_review != NEVER:
        every_mode = farm.next_review == day or farm.present_classes & ~present_before != 0
        if every_mode or month_begins:
            review(world, day, every_mode, month_begins)
        farm.next_review += farm.review_days * (farm.next_review == day)
    if farm.next_parts <= now:
        _deliver_parts(world, now)
    index = farm.first_watched if farm.has_tows else NONE
    while index != NONE:
        slot = world.slots[index]
        if world.assets[slot.asset].leg == AT_QUAY and can_join(world, slot, now):
            share_tow(world, world.assets[slot.asset], now)
        index = slot.next_watched
    soonest = min(farm.next_midnight, DAY * min(farm.next_review, farm.next_outlook), farm.next_parts)
    farm.next_midnight = max(now + DAY, soonest)
    reconsider_all(world)


@inlined
def _backdate_open_jobs(world: World) -> None:
    """The parts that are broken at the start have just failed. Those that have waited longest go first."""
    for rank in range(len(world.steps)):
        head = world.steps[rank].head
        following = world.slots[head].next
        while following != head:
            index, slot = following, world.slots[following]
            following = slot.next
            slot.queue_key -= slot.days_open * DAY << ASSET_BITS
            take_turn(world, index)


@inlined
def _deliver_parts(world: World, now: int) -> None:
    farm, slots = world.farm, world.slots
    farm.next_parts = NEVER
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        index = slots[step.head].next
        while step.has_parts and index != step.head:
            asset = world.assets[slots[index].asset]
            if slots[index].ready > now:
                farm.next_parts = min(farm.next_parts, slots[index].ready)
            elif asset.awaited == AWAITS_PARTS and asset.first_stopper == index:
                end_wait(world, asset, now)
                begin_wait(world, asset, now)
            index = slots[index].next
