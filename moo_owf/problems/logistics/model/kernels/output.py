"""What each asset gives, what the farm loses by it, and when the asset's next event is."""

import numpy as np

from moo_owf.problems.logistics.model.arrays import NEVER, NONE, RUNNING, SLOT_RECORD, STOP, World
from moo_owf.problems.logistics.model.clock import HOUR
from moo_owf.problems.logistics.model.kernels.downtime import blame, charge
from moo_owf.problems.logistics.model.kernels.lives import next_failure
from moo_owf.problems.logistics.model.kernels.tools import (
    Record,
    as_flag,
    as_place,
    as_whole,
    called,
    inlined,
    note,
    prefetch,
    set_leaf,
)

# An entry of the agenda is a time, a bit that puts failures after the ends of visits, and the asset.
ASSET_BITS = 14
FAILURE_BIT = 1 << ASSET_BITS
TIME_SHIFT = ASSET_BITS + 1
_SLOT_BYTES = SLOT_RECORD.itemsize


@inlined
def energy_until(world: World, now: int) -> float:
    """A turbine's potential MWh from the start of the weather."""
    minute = as_place(world.farm.weather_offset + now)
    hour = as_place(minute // as_place(HOUR))
    before = world.energy[hour]
    return before + (world.energy[hour + 1] - before) * ((minute - HOUR * hour) * (1 / HOUR))


@inlined
def fetch_energy(world: World, now: int) -> None:
    """Have the day's energies that begin at `now` in the cache before they are needed."""
    first = 8 * ((world.farm.weather_offset + now) // HOUR)
    for byte in range(0, 8 * 24, 64):
        prefetch(world.energy, first + byte)


@inlined
def book_energy(world: World, now: int) -> None:
    """Price the time since the farm's lost share last changed."""
    farm, energy = world.farm, energy_until(world, now)
    farm.lost_energy += farm.lost_share * (energy - farm.energy_so_far)
    farm.energy_so_far = energy


@inlined
def add_stopper(slots: np.ndarray, asset: Record, place: int) -> None:
    """Put a slot last among those that stop its asset."""
    slots[place].stopping, slots[place].next_stopper = True, NONE
    if asset.first_stopper == NONE:
        asset.first_stopper = place
        return
    last = asset.first_stopper
    while slots[last].next_stopper != NONE:
        last = slots[last].next_stopper
    slots[last].next_stopper = place


@inlined
def remove_stopper(slots: np.ndarray, asset: Record, place: int) -> None:
    """Take a slot from those that stop its asset."""
    slots[place].stopping = False
    if asset.first_stopper == place:
        asset.first_stopper = slots[place].next_stopper
        return
    before = asset.first_stopper
    while slots[before].next_stopper != place:
        before = slots[before].next_stopper
    slots[before].next_stopper = slots[place].next_stopper


@inlined
def settle(world: World, place: int, now: int) -> None:
    """Draw the consequences of a change to the asset at `place`: its clock, the losses and its next event."""
    farm, asset = world.farm, world.assets[place]
    before, output = asset.output, asset.derated if asset.first_stopper == NONE else 0.0
    if output != before:
        book_energy(world, now)
        asset.output = output
        stopped = as_whole(output == 0) - as_whole(before == 0)
        if stopped:
            asset.clock = now - asset.clock
            if stopped < 0:
                note(farm, world.log, STOP, asset.stopped_at, now, place, -1, -1, as_flag(True))
            asset.stopped_at = now
        if place < farm.turbines and asset.cut_by == NONE:
            farm.lost_share += (before - output) * asset.grid
            farm.down += stopped
            farm.down_minutes -= stopped * now
        else:
            _settle_grid(world, place, stopped, now)
    blame(world, asset, now)
    schedule(world, place)


@inlined
def schedule(world: World, place: int) -> None:
    """Enter an asset's next event in the agenda: the end of its visit, or a failure."""
    asset = world.assets[place]
    clock, slot = next_failure(world.trees, asset)
    failure = clock + asset.clock if asset.output > 0 else NEVER
    # The slots of a large farm do not fit the cache, so the next to fail is fetched ahead.
    for byte in range(0, _SLOT_BYTES + 64, 64):
        prefetch(world.slots, as_whole(slot) * _SLOT_BYTES + byte)
    key = min(asset.visit_end << TIME_SHIFT, failure << TIME_SHIFT | FAILURE_BIT) | place
    set_leaf(world.trees, as_place(0), as_place(world.farm.agenda_leaves + place), key)


@inlined
def _reweigh(world: World, item: Record, change: int, now: int) -> None:
    item.weight += change
    if item.state != RUNNING:
        charge(world, item, change, now)


@called
def _settle_grid(world: World, place: int, stopped: int, now: int) -> None:
    """The rare changes: of a plant item, or of a turbine that is cut off, which then takes the blame itself."""
    farm, assets, asset = world.farm, world.assets, world.assets[place]
    if place < farm.turbines:
        _reweigh(world, assets[asset.cut_by], -stopped, now)
        return
    for link in range(asset.first_link, asset.last_link):
        turbine = assets[world.links[link]]
        grid, cut_by = 1.0, as_place(NONE)
        for item_link in range(turbine.first_link, turbine.last_link):
            item = assets[world.links[item_link]]
            grid *= 1 - item.share * (1 - item.output)
            if cut_by == NONE and item.share == 1 and item.output == 0:
                cut_by = world.links[item_link]
        farm.lost_share += turbine.output * (turbine.grid - grid)
        if turbine.output > 0 and cut_by != turbine.cut_by:
            for culprit, change in ((turbine.cut_by, -1), (cut_by, 1)):
                if culprit != NONE:
                    _reweigh(world, assets[culprit], change, now)
                    farm.down += change
                    farm.down_minutes -= change * now
        turbine.grid, turbine.cut_by = grid, cut_by
