"""The event loop: within a minute visits end, slots fail, windows change, midnight passes and jobs are dispatched."""

import numpy as np

from moo_owf.core.kernels import LEAN, kernel
from moo_owf.simulation.arrays import CHARTER, NONE, STOP, WORK, World
from moo_owf.simulation.clock import DAY, YEAR
from moo_owf.simulation.kernels.agenda import ASSET_BITS, ASSET_MASK, schedule_failure
from moo_owf.simulation.kernels.charters import book_day_used
from moo_owf.simulation.kernels.dispatch import dispatch
from moo_owf.simulation.kernels.downtime import judge_waiting
from moo_owf.simulation.kernels.events import fail, finish_step
from moo_owf.simulation.kernels.intrinsics import by_reference
from moo_owf.simulation.kernels.lives import draw_first_lives, mixed
from moo_owf.simulation.kernels.midnight import book_month, pass_midnight
from moo_owf.simulation.kernels.output import book_energy, reweigh
from moo_owf.simulation.kernels.queues import close_job
from moo_owf.simulation.kernels.tools import as_flag, as_place, as_whole, called, inlined, note
from moo_owf.simulation.kernels.windows import follow_windows


@kernel(**LEAN)
def simulate(
    arrays: World, start: np.ndarray, seed: np.uint64, lifetimes: np.ndarray, offsets: np.ndarray, totals: np.ndarray
) -> None:
    """Play lifetimes one after the other.

    Parameters
    ----------
    arrays
        The farm and the decision, with a `memory` to work in.
    start
        What that memory holds when a lifetime begins.
    seed, lifetimes
        Every random number follows from the seed and the lifetime's number alone.
    offsets
        The minute of the weather at which each lifetime begins.
    totals
        Each row receives the first words of the memory at the end of its lifetime.
    """
    world, farm = by_reference(arrays), arrays.farm
    for row in range(len(lifetimes)):
        for word in range(len(start)):
            arrays.memory[word] = start[word]
        _begin(world, mixed(mixed(np.uint64(0), as_whole(seed)), lifetimes[row]), offsets[row])
        # In a function of its own, this loop would have all the kernels optimised once more, for seconds.
        while True:
            now = _play_assets(world)
            while now == min(farm.next_window, farm.next_midnight):
                if now == farm.next_window:
                    follow_windows(world, now)
                elif now == farm.end:
                    break
                else:
                    pass_midnight(world, now)
            if now == farm.end:
                break
            if farm.needs_attention:
                dispatch(world, now)
                if farm.prompt_and_open | farm.just_opened:
                    judge_waiting(world, now)
                farm.needs_attention = False
        _close_accounts(world)
        for word in range(totals.shape[1]):
            totals[row, word] = arrays.memory[word]


@called
def _begin(world: World, key: np.uint64, weather_offset: int) -> None:
    world.farm.weather_offset = weather_offset
    book_energy(world, as_whole(0))
    draw_first_lives(world, key)
    for place in range(len(world.assets)):
        schedule_failure(world, world.assets[place])


@inlined
def _play_assets(world: World) -> int:
    """Finish visits and fail slots, up to the end of the next minute that needs more than that. Returns that minute."""
    farm, until = world.farm, min(world.farm.next_window, world.farm.next_midnight)
    while True:
        finish, failure = world.finishes[farm.finishes_first], world.trees[1]
        if finish <= failure | ASSET_MASK:
            now = finish >> ASSET_BITS
            if now > until:
                return until
            farm.finishes_first = (farm.finishes_first + 1) & (len(world.finishes) - 1)
            finish_step(world, world.assets[as_place(finish & ASSET_MASK)], now)
        else:
            now = failure >> ASSET_BITS
            # At the very end, visits still finish but nothing fails.
            if now > until or now == farm.end:
                return until
            fail(world, world.assets[as_place(failure & ASSET_MASK)], now)
        if farm.needs_attention:
            until = now


@called
def _close_accounts(world: World) -> None:
    farm, end, unfinished = world.farm, world.farm.end, as_flag(False)
    book_energy(world, end)
    book_month(world, farm.days)
    for place in range(len(world.assets)):
        asset = world.assets[place]
        if asset.first_stopper != NONE:
            reweigh(world, asset, -asset.weight, end)
            if farm.logging:
                note(world, as_whole(STOP), asset.stopped_at, end, (place, -1, -1), unfinished)
    farm.downtime_by_cause[WORK] = farm.down_minutes_booked
    for cause in range(WORK):
        farm.downtime_by_cause[WORK] -= farm.downtime_by_cause[cause]
    # Every window has closed, so every open job is in a queue.
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        following = world.slots[step.anchor].next
        while following != step.anchor:
            slot = world.slots[following]
            following = slot.next
            world.modes[slot.mode].backlog += 1
            world.modes[slot.mode].overdue += end - slot.job_opened > YEAR
            close_job(world, slot, end, unfinished)
    for place in range(len(world.vessels)):
        vessel = world.vessels[place]
        book_day_used(vessel, farm.days)
        if vessel.hired and farm.logging:
            note(world, as_whole(CHARTER), vessel.hired_from * DAY, end, (-1, -1, place), unfinished)
