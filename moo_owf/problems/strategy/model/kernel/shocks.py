"""Shocks from the environment, which age or break exposed components. They do not depend on the strategy."""

import math

import numpy as np

from moo_owf.problems.strategy.model.kernel.arrays import NO_STEP, ShockList, Shocks
from moo_owf.problems.strategy.model.kernel.draws import SHOCKS, subkey, uniform
from moo_owf.problems.strategy.model.kernel.numerics import Array, called_exactly, f32, i32, inlined_exactly, u32, u64

_NEAR_UNDERFLOW = 1e-200


@inlined_exactly
def _draw_step(shocks: Shocks, listed: ShockList, struck: np.record, first_entry: int) -> int:
    """Add an entry for each slot that a harmful shock hits in a step, and return the end of the list.

    The arrivals of a Poisson process are sums of -log u. Multiplying the u instead saves the logarithms.
    """
    step, key, product, factor = struck.step, struck.key, struck.first, struck.second
    expected, chance_of_none = shocks.expected[step], shocks.chance_of_none[step]
    entries, draw, passed = first_entry, 1, 0.0
    while True:
        slot = shocks.exposed_slots[u32(uniform(key, draw) * len(shocks.exposed_slots))]
        entry = listed.entry[slot]
        if (entry < first_entry) | (entry >= entries) | (listed.entries[entry].slot != slot):
            entry = listed.entry[slot] = u32(entries)
            new = listed.entries[entry]
            new.step, new.slot, new.count, new.breaks_after = step, slot, 0, 2
            entries += 1
        shock = listed.entries[entry]
        if uniform(key, draw + 1) < shocks.critical_share:
            shock.breaks_after = min(shock.breaks_after, (passed - math.log(product)) / expected, 0.999)
            listed.critical[step] = True
        else:
            shock.count += 1
        product *= factor
        draw += 3
        if product < _NEAR_UNDERFLOW:
            passed -= math.log(product)
            product, chance_of_none = 1.0, math.exp(passed - expected)
        if product <= chance_of_none:
            return entries
        factor = uniform(key, draw + 2)


@called_exactly
def draw_shocks(shocks: Shocks, listed: ShockList, key: u64, first: int, last: int) -> None:
    """List the harmful shocks of the steps from `first` to `last` in order. An entry at NO_STEP ends the list."""
    entries, count, shocks_key = 0, 0, subkey(key, SHOCKS)
    # First the steps that have any, which needs no branch that cannot be foreseen.
    for step in range(u32(first), u32(last + 1)):
        struck, step_key = listed.struck[u64(count)], subkey(shocks_key, step)
        chance, listed.critical[step] = uniform(step_key, 0), False
        struck.step, struck.key, struck.first = step, step_key, chance
        count += chance > shocks.chance_of_none[step]
    for entry in range(count):
        listed.struck[entry].second = uniform(listed.struck[entry].key, 3)
    for entry in range(count):
        entries = _draw_step(shocks, listed, listed.struck[entry], entries)
    listed.entries[entries].step = NO_STEP


@inlined_exactly
def apply_shock(ageing: Array, shock: np.record, candidate: np.record, used: Array, wear: Array) -> None:
    """Age or break a component at the start of its step."""
    slot, elapsed = shock.slot, f32(i32(shock.step - 1 - candidate.last_cycle))
    at_start = used[slot] + wear[slot] * elapsed
    bands_below_psi1 = (candidate.psi1 - at_start) * candidate.bands_per_life
    added = shock.count * ageing[u32(np.ceil(min(max(bands_below_psi1, f32(0)), f32(len(ageing) - 1))))]
    if shock.breaks_after < 1:
        lasted = min(shock.breaks_after, max(0.0, (1 - at_start - added) / wear[slot]))
        # From here it wears a life a step, and so reaches the end of its life at the moment it broke.
        used[slot], wear[slot] = 1 - elapsed - lasted, 1
    else:
        used[slot] += added
