"""What comes next: a failure, a visit that finishes its step, or a midnight at which something is due.

A tournament tree holds each asset's next failure. A visit that stops the asset puts that off, but leaves the entry
where it is, too early; it is corrected when its time comes. Finishing visits stand in a sorted ring, and as short jobs
are sent out first, a new one nearly always goes last. Any other visit ends with its window, and needs no entry.
"""

from moo_owf.simulation.arrays import LAST_KEY, NEVER, NONE, SLOT_RECORD, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.intrinsics import prefetch
from moo_owf.simulation.kernels.lives import next_failure
from moo_owf.simulation.kernels.tools import Record, as_place, as_whole, inlined, lower_leaf, set_leaf

# An entry is a time and an asset.
ASSET_BITS = 14
ASSET_MASK = 2**ASSET_BITS - 1
_SLOT_BYTES = SLOT_RECORD.itemsize


@inlined
def _failure_entry(world: World, asset: Record) -> int:
    clock, slot = next_failure(world, asset)
    # The slots of a large farm do not fit the cache, so the next to fail is fetched ahead.
    for byte in range(0, _SLOT_BYTES + 64, 64):
        prefetch(world.slots, as_whole(slot) * _SLOT_BYTES + byte)
    return (clock + asset.clock) << ASSET_BITS | asset.place


@inlined
def replace_failure(world: World, asset: Record) -> None:
    """Enter an asset's next failure in place of the one whose time has come. One that stands has none."""
    entry = _failure_entry(world, asset) if asset.first_stopper == NONE else as_whole(LAST_KEY)
    set_leaf(world.trees, as_place(0), asset.leaf, entry)


@inlined
def schedule_failure(world: World, asset: Record) -> None:
    """See that a running asset has an entry no later than its next failure."""
    lower_leaf(world.trees, asset.leaf, _failure_entry(world, asset))


@inlined
def has_failure_scheduled(world: World, asset: Record) -> bool:
    """Whether an asset has an entry in the tree."""
    return world.trees[asset.leaf] < NEVER << ASSET_BITS


@inlined
def schedule_finish(world: World, asset: Record, end: int) -> None:
    """Enter a visit that finishes its step. The entries before the ring's first are past, which ends the search."""
    farm, ring, mask = world.farm, world.finishes, as_place(len(world.finishes) - 1)
    place, latest = farm.finishes_end, end << ASSET_BITS | ASSET_MASK
    farm.finishes_end = as_place(place + 1) & mask
    ring[farm.finishes_end] = LAST_KEY
    while ring[as_place(place - 1) & mask] > latest:
        ring[place] = ring[as_place(place - 1) & mask]
        place = as_place(as_place(place - 1) & mask)
    ring[place] = end << ASSET_BITS | asset.place


@inlined
def day_of(minute: int) -> int:
    """The day of a minute within the lifetime or soon after it."""
    return as_whole(as_place(minute) // as_place(DAY))


@inlined
def wake_at_midnight(farm: Record, minute: int) -> None:
    """See that the first midnight at or after `minute` is not skipped."""
    farm.next_midnight = min(farm.next_midnight, day_of(minute + DAY - 1) * DAY)
    farm.needs_attention = True
