"""Turbines that are towed to port. An asset's `leg` says where it is, and a step's which part of such a job it is."""

from moo_owf.simulation.arrays import AT_QUAY, AT_SEA, NONE, TOW_BACK, TOW_IN, AssetState, SlotState, StepState, World
from moo_owf.simulation.kernels.tools import inlined


@inlined
def has_berth(world: World, tow: StepState) -> bool:
    """Whether a turbine may set out for port today."""
    return world.vessels[tow.quay].berths_taken < tow.berths


@inlined
def is_allowed(world: World, index: int) -> bool:
    """Whether its asset is where the open step of the slot at `index` can be done."""
    asset, step = world.assets[world.slots[index].asset], world.steps[world.slots[index].step]
    if asset.leg == AT_SEA:
        return step.leg != TOW_IN or has_berth(world, step)
    if asset.leg == AT_QUAY:
        return step.leg == (AT_QUAY if asset.quay_jobs else TOW_BACK)
    return index == asset.towed_for


@inlined
def can_join(world: World, slot: SlotState, now: int) -> bool:
    """Whether a slot has a job that is ready to be towed to the quay at which its asset has a berth."""
    if slot.step == NONE:
        return False
    step = world.steps[slot.step]
    return step.leg == TOW_IN and slot.ready <= now and step.quay == world.assets[slot.asset].quay


@inlined
def begin_tow(world: World, asset: AssetState, step: StepState, index: int) -> None:
    """A turbine holds its berth from when it sets out for port until it sets out from there."""
    asset.leg, asset.towed_for = step.leg, index
    if step.leg == TOW_IN:
        asset.quay = step.quay
    world.vessels[asset.quay].berths_taken += 1 if step.leg == TOW_IN else -1
