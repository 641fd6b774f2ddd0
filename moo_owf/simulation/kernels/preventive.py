"""The jobs that open at midnight: services, planned replacements, and what a review of the slots finds."""

import numpy as np

from moo_owf.simulation.arrays import MAJOR_REPAIR, MISSED_SERVICE, NONE, REPLACEMENT, SERVICE, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.lives import clock_of
from moo_owf.simulation.kernels.queues import drop_job, open_job
from moo_owf.simulation.kernels.tools import called, note


@called
def _open_job(world: World, index: int, rank: int, now: int) -> None:
    """One copy of its machine code serves this whole file."""
    open_job(world, index, rank, now)


@called
def open_services(world: World, day: int) -> None:
    """Open the day's services on each asset whose previous one is done."""
    farm, now = world.farm, day * DAY
    while world.services[farm.next_service].day == day:
        mode = world.modes[world.services[farm.next_service].mode]
        farm.next_service += 1
        for index in range(mode.first_slot, mode.last_slot):
            slot = world.slots[index]
            mode.due += 1
            if slot.step == NONE:
                _open_job(world, index, mode.first_step[SERVICE], now)
            else:
                mode.missed += 1
                note(world, MISSED_SERVICE, now, now, slot.asset, slot.mode, -1, False)


@called
def book_planned_work(world: World, day: int) -> None:
    """Look one mobilisation ahead, and book a vessel for each planned day on which a part will be due."""
    farm = world.farm
    while world.forecasts[farm.next_forecast].forecast_day == day:
        order = world.forecasts[farm.next_forecast]
        farm.next_forecast += 1
        mode, needed = world.modes[order.mode], False
        for index in range(order.first_slot, order.last_slot):
            slot = world.slots[index]
            # A part that is about to be renewed anyway must not book a vessel for a later day as well.
            renewed = max(slot.renewed, slot.renewal_expected)
            if slot.step != NONE and world.steps[slot.step].renews:
                renewed = max(renewed, slot.job_opened)
            if renewed <= order.renewed_by:
                slot.renewal_expected, needed = order.day * DAY, True
        choice = world.steps[mode.first_step[REPLACEMENT]].classes[0]
        vessel = world.vessels[choice]
        arrival = day + vessel.mobilisation_days
        can_come = arrival < farm.days and not world.days[day, choice].no_orders
        if needed and vessel.bit & farm.requested_classes and can_come and not world.days[arrival, choice].planned:
            world.days[arrival, choice].booked = True
            vessel.next_booking = min(vessel.next_booking, arrival)


@called
def open_planned_work(world: World, day: int) -> None:
    """Open the day's planned replacements. Their parts were ordered ahead, though not before the plan began."""
    farm, now = world.farm, day * DAY
    while world.orders[farm.next_order].day == day:
        order = world.orders[farm.next_order]
        farm.next_order += 1
        rank = world.modes[order.mode].first_step[REPLACEMENT]
        for index in range(order.first_slot, order.last_slot):
            slot = world.slots[index]
            if slot.step == NONE and slot.renewed <= order.renewed_by:
                _open_job(world, index, rank, now)
                slot.ready = max(day, world.steps[rank].lead_days) * DAY
                farm.next_parts = min(farm.next_parts, slot.ready)


@called
def drop_major_repairs(world: World, now: int) -> None:
    """Give up the major repairs that were not begun and whose vessels have all left."""
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        if step.kind == MAJOR_REPAIR and not step.class_set & world.farm.present_classes:
            following = world.slots[step.head].next
            while following != step.head:
                slot = world.slots[following]
                following = slot.next
                if not slot.begun:
                    drop_job(world, slot, now)


@called
def review(world: World, day: int) -> None:
    """Open a replacement or a major repair on each slot without a job that has used enough of its life."""
    now = day * DAY
    for number in range(len(world.modes)):
        mode = world.modes[number]
        psi1 = mode.psi1 if mode.months >> world.months[day] & 1 else np.inf
        psi2 = mode.psi2
        if psi2 < np.inf and not world.steps[mode.first_step[MAJOR_REPAIR]].class_set & world.farm.present_classes:
            psi2 = np.inf
        if min(psi1, psi2) == np.inf:
            continue
        for index in range(mode.first_slot, mode.last_slot):
            slot = world.slots[index]
            if slot.step == NONE:
                age = clock_of(world.assets[slot.asset], now) - slot.age_zero
                share = age / slot.life * slot.prediction if mode.monitored else age / mode.mean_life
                if share >= min(psi1, psi2):
                    kind = REPLACEMENT if share >= psi1 else MAJOR_REPAIR
                    _open_job(world, index, mode.first_step[kind], now)
