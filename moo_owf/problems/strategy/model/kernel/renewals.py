"""The lives of the components that follow each other in a slot, as wear: the share of life that a step uses.

Every strategy meets the same lives in the same order. So the last few of each slot are remembered, and those that are
still wanted are drawn together.
"""

import numpy as np

from moo_owf.problems.strategy.model.kernel.arrays import WEIBULL, WEIBULL_OF_ANY_SHAPE, Components, LifeMemory
from moo_owf.problems.strategy.model.kernel.draws import LIVES, subkey
from moo_owf.problems.strategy.model.kernel.lane_draws import LN2, exp2, log2, uniform_of
from moo_owf.problems.strategy.model.kernel.lanes import (
    LANES,
    gather,
    greater,
    lesser,
    load,
    multiply_add,
    store,
    to_int,
    to_real,
)
from moo_owf.problems.strategy.model.kernel.lives import draw_life
from moo_owf.problems.strategy.model.kernel.numerics import Array, called_exactly, f32, inlined_exactly, u32, u64

LIVES_REMEMBERED = 32
_LEAST_WEAR, _MOST_WEAR = 1e-20, 1e5  # beyond them single precision overflows
_LEAST_HAZARD = 2.0**-25  # of a chance that single precision rounds to 1


@inlined_exactly
def _draw_new_weibulls(components: Components, memory: LifeMemory, lives_key: u64, count: int, numbers: Array) -> None:
    """What `draw_life` gives for new Weibull components, in lanes: scale × (-log chance)^(1 / shape)."""
    law, keys, chances, cells = components.lives, memory.keys, memory.chances, memory.cells
    log_scales, shapes = memory.drawn, memory.shapes
    for index in range(count):
        slot = memory.wanted[index]
        part, keys[index] = (
            components.parts[components.slots[slot].part],
            subkey(subkey(lives_key, slot), numbers[slot]),
        )
        log_scales[index], shapes[index] = part.life_first, part.life_second
    for index in range(count):
        chances[index], cells[index] = subkey(keys[index], 0) >> u64(32), subkey(keys[index], 1) >> u64(32)
    if law.kind != WEIBULL:
        for index in range(0, count, LANES):
            shape = multiply_add(uniform_of(load(cells, index)), law.shape_range, law.lowest_shape)
            cell = (1.0 / shape - law.first_inverse_shape) * law.cells_per_inverse_shape
            cell_below = greater(lesser(to_int(cell), len(law.log_gamma) - 2), 0)
            store(cells, index, cell_below)
            below, above, _ = gather(components.log_gamma, cells, index)
            store(
                log_scales,
                index,
                load(log_scales, index) - multiply_add(above - below, cell - to_real(cell_below), below),
            )
            store(shapes, index, shape)
    for index in range(0, count, LANES):
        log_hazard = log2(greater(log2(uniform_of(load(chances, index))) * -LN2, _LEAST_HAZARD))
        log_wear = (components.log_step_days - load(log_scales, index)) * (1 / LN2) - log_hazard / load(shapes, index)
        store(memory.drawn, index, exp2(log_wear))


@called_exactly
def draw_wanted(components: Components, memory: LifeMemory, key: u64, count: int, numbers: Array, wear: Array) -> None:
    """Set the `wear` of the first `count` slots in `memory.wanted`, for the lives in `numbers`.

    A slot's first life, number 0, has outlived its starting age.
    """
    lives_key, weibull = subkey(key, LIVES), components.lives.kind <= WEIBULL_OF_ANY_SHAPE
    if weibull:
        _draw_new_weibulls(components, memory, lives_key, count, numbers)
    for index in range(count):
        slot, drawn = memory.wanted[index], memory.drawn[index]
        number = numbers[slot]
        age = components.start_age[slot] if number == 0 else 0.0
        if age > 0 or not weibull:
            part, own_key = components.parts[components.slots[slot].part], subkey(subkey(lives_key, slot), number)
            life = draw_life(components.lives, own_key, part.life_first, part.life_second, age)
            drawn = f32(components.step_days / life)
        wear[slot] = drawn = min(max(drawn, f32(_LEAST_WEAR)), f32(_MOST_WEAR))
        if number > memory.newest[slot]:
            memory.newest[slot], memory.wear[u32(number) % u32(LIVES_REMEMBERED), slot] = number, drawn


@inlined_exactly
def recall(memory: LifeMemory, slot: u32, number: int, wear: Array) -> np.bool:
    """Set a slot's `wear` to that of its `number`th life. False if that is unknown, and has to be drawn."""
    wear[slot] = memory.wear[u32(number) % u32(LIVES_REMEMBERED), slot]
    return u64(memory.newest[slot]) - u64(number) < u64(LIVES_REMEMBERED)
