"""What happens at midnight, in its order. Midnights at which nothing is due are skipped."""

from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.simulation.arrays import AWAITS_PARTS, NEVER, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.agenda import day_of
from moo_owf.simulation.kernels.charters import move_vessels
from moo_owf.simulation.kernels.dispatch import reconsider_all
from moo_owf.simulation.kernels.downtime import begin_wait, blame_absent_vessels, end_wait
from moo_owf.simulation.kernels.preventive import (
    book_planned_work,
    drop_major_repairs,
    open_planned_work,
    open_services,
    review,
)
from moo_owf.simulation.kernels.tools import called, inlined


@called
def pass_midnight(world: World, now: int) -> None:
    """Open the day's jobs, move the vessels, and find the next midnight that matters.

    If a class came or left, `farm.next_window` is set to now, and the caller must follow the windows.
    """
    farm, day = world.farm, day_of(now)
    if world.change_days[farm.next_change] == day:
        farm.next_change += 1
        if world.months[day] != world.months[day - 1]:
            book_month(world, day)
    if world.services[farm.next_service].day == day:
        open_services(world, day)
    if world.forecasts[farm.next_forecast].forecast_day == day:
        book_planned_work(world, day)
    if world.orders[farm.next_order].day == day:
        open_planned_work(world, day)
    present_before = farm.present_classes
    due = min(move_vessels(world, day), world.change_days[farm.next_change], world.services[farm.next_service].day)
    due = min(due, world.forecasts[farm.next_forecast].forecast_day, world.orders[farm.next_order].day)
    farm.next_midnight = due * DAY
    if farm.present_classes != present_before:
        farm.next_window = now
        blame_absent_vessels(world, now)
        drop_major_repairs(world, now)
    if farm.next_review == day or (farm.next_review != NEVER and farm.present_classes & ~present_before):
        review(world, day)
        farm.next_review += farm.review_days * (farm.next_review == day)
    if farm.next_parts <= now:
        _deliver_parts(world, now)
    farm.next_midnight = max(now + DAY, min(farm.next_midnight, farm.next_review * DAY, farm.next_parts))
    reconsider_all(world)


@inlined
def book_month(world: World, day: int) -> None:
    """Close the accounts of the month that ends before `day`. A year's last month leaves its backlog."""
    farm = world.farm
    total = farm.down_minutes + farm.down * day * DAY
    farm.downtime_by_month[world.months[day - 1]] += total - farm.down_minutes_booked
    farm.down_minutes_booked = total
    farm.backlog_by_year[(day - 1) // DAYS_PER_YEAR] = farm.open_jobs


@called
def _deliver_parts(world: World, now: int) -> None:
    """The jobs that are not ready stand last in their queues."""
    farm, slots = world.farm, world.slots
    farm.next_parts = NEVER
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        index = slots[step.head].previous
        while step.lead_days and index != step.head and slots[index].ready >= now:
            asset = world.assets[slots[index].asset]
            if slots[index].ready > now:
                farm.next_parts = min(farm.next_parts, slots[index].ready)
            elif asset.awaited == AWAITS_PARTS and asset.first_stopper == index:
                end_wait(world, asset, now)
                begin_wait(world, asset, now)
            index = slots[index].previous
