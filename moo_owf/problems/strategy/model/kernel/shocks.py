"""Shocks from the environment, which age or break exposed components."""

import math

import numpy as np

from moo_owf.problems.strategy.model.kernel.arrays import Farm, Workspace
from moo_owf.problems.strategy.model.kernel.draws import (
    uniform,
)
from moo_owf.problems.strategy.model.kernel.numerics import (
    Array,
    f32,
    i32,
    inlined,
    u32,
    u64,
)


@inlined
def _draw_shocks(farm: Farm, work: Workspace, key: u64, step: int) -> int:
    """List the step's harmful shocks, one entry for each slot hit, and return the number of entries."""
    entries, draw = 0, 1
    arrival = -math.log(uniform(key, 0))
    while arrival < farm.harmful_shocks[step]:
        slot = farm.exposed_slots[int(uniform(key, draw) * len(farm.exposed_slots))]
        place = work.shock_place[slot]
        if place >= entries or work.shocks[place].slot != slot:
            place = work.shock_place[slot] = entries
            work.shocks[place].slot, work.shocks[place].count, work.shocks[place].breaks_after = slot, 0, 2.0
            entries += 1
        shock = work.shocks[place]
        if uniform(key, draw + 1) < farm.critical_share:
            shock.breaks_after = min(shock.breaks_after, arrival / farm.harmful_shocks[step])
        else:
            shock.count += 1
        arrival -= math.log(uniform(key, draw + 2))
        draw += 3
    return entries


@inlined
def apply_shocks(farm: Farm, work: Workspace, candidates: Array, key: u64, step: int) -> bool:
    """Draw the step's shocks and apply them under every candidate. True if a critical one broke a component."""
    incident = False
    for entry in range(_draw_shocks(farm, work, key, step)):
        _apply_shock(farm, work, candidates, work.shocks[entry], step)
        incident |= work.shocks[entry].breaks_after < 1
    return incident


@inlined
def _apply_shock(farm: Farm, work: Workspace, candidates: Array, shock: np.record, step: int) -> None:
    """Age or break one component under every candidate, at the start of the step."""
    slot, count, youngest = u64(shock.slot), f32(shock.count), f32(len(farm.shock_ageing) - 1)
    for index in range(len(candidates)):
        candidate, used, wear = candidates[index], work.used[index, slot], work.wear[index, slot]
        at_start = used + wear * f32(i32(step - 1 - candidate.last_cycle))
        bands_below_psi1 = (candidate.psi1 - at_start) / candidate.band_width
        added = count * farm.shock_ageing[u32(np.ceil(min(max(bands_below_psi1, f32(0)), youngest)))]
        work.used[index, slot] = used + added
        candidate.quiet_steps = min(candidate.quiet_steps, (candidate.watch_level - used - added) / wear)
        if shock.breaks_after < 1:
            lasted = min(shock.breaks_after, max(0.0, (1 - at_start - added) / wear))
            # From here it wears a life a step, and so reaches the end of its life at the moment it broke.
            work.used[index, slot] = 1 - (step - 1 - candidate.last_cycle) - min(lasted, 0.999)
            work.wear[index, slot], candidate.quiet_steps = 1, 0
