"""A class that stays offshore with one team does all its work at an asset in one *call*.

Between two visits of a call, its vessel lies at the asset and takes no other work.
"""

from moo_owf.simulation.arrays import NONE, AssetState, SlotState, VesselState, World
from moo_owf.simulation.kernels.dispatch import fits, has_room, start_other_visit
from moo_owf.simulation.kernels.port import is_allowed
from moo_owf.simulation.kernels.tools import called, inlined, lowest
from moo_owf.simulation.limits import MAX_VESSEL_CLASSES


@inlined
def open_call(world: World, asset: AssetState, vessel: VesselState) -> None:
    """As a visit ends, leave its vessel at the asset. The next dispatch in its window frees it if there is no need."""
    farm, calls = world.farm, world.calls
    if not asset.calls & vessel.bit:
        asset.calls |= vessel.bit
        vessel.calls += 1
        farm.calling_classes |= vessel.bit
        index, key = farm.calls, asset.number * MAX_VESSEL_CLASSES + lowest(vessel.bit)
        while index and calls[index - 1] > key:
            calls[index] = calls[index - 1]
            index -= 1
        calls[index] = key
        farm.calls += 1


@called
def serve_calls(world: World, now: int, ended: int) -> None:
    """Let each vessel that lies at an asset in an open window go on there, or move on.

    The calls of the classes `ended` are over in any case, and then none is served.
    """
    farm, kept = world.farm, 0
    for index in range(farm.calls):
        key = world.calls[index]
        asset, vessel = world.assets[key // MAX_VESSEL_CLASSES], world.vessels[key % MAX_VESSEL_CLASSES]
        vessel.calls -= 1
        if vessel.bit & ended or (not ended and vessel.bit & farm.open_classes and _goes_on(world, asset, vessel, now)):
            asset.calls &= ~vessel.bit
            farm.calling_classes &= ~(vessel.bit * (vessel.calls == 0))
        else:
            vessel.calls += 1
            world.calls[kept] = key
            kept += 1
    farm.calls = kept


@inlined
def _goes_on(world: World, asset: AssetState, vessel: VesselState, now: int) -> bool:
    """Whether a vessel stops lying idle at an asset: it starts the first step that it can, or has none to wait for."""
    if vessel.calls + vessel.busy_teams >= vessel.present:
        return True
    own, first, has_work, index = lowest(vessel.bit), NONE, False, asset.first_slot
    while index != NONE:
        slot = world.slots[index]
        if slot.step != NONE and slot.ready <= now and world.steps[slot.step].class_set & vessel.bit:
            step = world.steps[slot.step]
            if (slot.vessel == own or not vessel.overstays) and is_allowed(world, index):
                has_work = True
                can_start = has_room(world.farm, vessel, step.technicians) and fits(vessel, step, slot, now)
                if can_start and (first == NONE or _goes_before(world, slot, world.slots[first])):
                    first = index
        index = slot.sibling
    if first == NONE or asset.visited != NONE:
        return not has_work
    start_other_visit(world, first, own, now, 0)
    return True


@inlined
def _goes_before(world: World, slot: SlotState, other: SlotState) -> bool:
    by_age = min(slot.step, other.step) >= world.farm.first_routine_step and slot.queue_key != other.queue_key
    return slot.queue_key < other.queue_key if by_age else slot.step < other.step
