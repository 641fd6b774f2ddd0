"""What comes next: a failure, a visit that finishes its step, or a midnight at which something is due.

A tournament tree holds each asset's next failure. A visit that stops the asset puts that off, but leaves the entry
where it is, too early; it is corrected when its time comes. Finishing visits stand in a sorted ring, and as short jobs
are sent out first, a new one nearly always goes last. A visit that ends with its window needs no entry.
"""

import numpy as np

from moo_owf.simulation.arrays import ASSET_BITS, ASSET_MASK, LAST_KEY, NEVER, NONE, AssetState, FarmState, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.lives import next_failure
from moo_owf.simulation.kernels.tools import inlined, lower_leaf, set_leaf


@inlined
def _failure_entry(world: World, asset: AssetState) -> int:
    clock, _ = next_failure(world, asset)
    return (clock + asset.clock) << ASSET_BITS | asset.number


@inlined
def replace_failure(world: World, asset: AssetState) -> None:
    """Enter an asset's next failure in place of the one whose time has come. One that stands has none."""
    entry = _failure_entry(world, asset) if asset.first_stopper == NONE else LAST_KEY
    set_leaf(world.trees, 0, asset.leaf, entry)


@inlined
def schedule_failure(world: World, asset: AssetState) -> None:
    """See that a running asset has an entry no later than its next failure."""
    lower_leaf(world.trees, asset.leaf, _failure_entry(world, asset))


@inlined
def has_failure_scheduled(world: World, asset: AssetState) -> bool:
    """Whether an asset has an entry in the tree."""
    return world.trees[asset.leaf] < NEVER << ASSET_BITS


@inlined
def schedule_finish(world: World, asset: AssetState, end: int) -> None:
    """Enter a visit that ends within its window. Entries before the ring's first are past, which ends the search."""
    farm, ring, mask = world.farm, world.finishes, len(world.finishes) - 1
    index, latest = farm.finishes_end, end << ASSET_BITS | ASSET_MASK
    farm.finishes_end = (index + 1) & mask
    ring[farm.finishes_end] = LAST_KEY
    while ring[(index - 1) & mask] > latest:
        ring[index] = ring[(index - 1) & mask]
        index = (index - 1) & mask
    ring[index] = end << ASSET_BITS | asset.number


@inlined
def day_of(minute: int) -> int:
    """The day of a minute within the lifetime or soon after it."""
    return int(np.uint32(minute) // DAY)


@inlined
def call_for_outlook(farm: FarmState, minute: int) -> None:
    """See that the charters are looked at on the first midnight at or after `minute`."""
    farm.next_outlook = min(farm.next_outlook, day_of(minute + DAY - 1))
    wake_at_midnight(farm, minute)


@inlined
def wake_at_midnight(farm: FarmState, minute: int) -> None:
    """See that the first midnight at or after `minute` is not skipped."""
    farm.next_midnight = min(farm.next_midnight, day_of(minute + DAY - 1) * DAY)
