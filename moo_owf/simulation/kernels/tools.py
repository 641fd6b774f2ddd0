"""What all the kernels use: their decorators and casts, tournament trees, bit sets and the event log."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from moo_owf.core.kernels import INNER, LEAN, kernel
from moo_owf.simulation.arrays import World

Record = Any
# Numba compiles a function again for each type of argument, and for each constant. These casts keep it to once.
as_place: Callable[[Any], Any] = np.uint32
as_whole: Callable[[Any], Any] = np.int64
as_flag: Callable[[Any], Any] = np.bool_

inlined = kernel(**INNER | LEAN, forceinline=True)
called = kernel(**INNER | LEAN)

_ROUNDS_UNASKED = 3


@inlined
def set_leaf(trees: np.ndarray, base: int, leaf: int, key: int) -> None:
    """Change a leaf of a tournament tree, whose node n holds the lesser of nodes 2n and 2n + 1, counted from `base`.

    Unlike a heap's, its steps do not depend on the keys, so the processor never guesses them wrongly.
    """
    start, node, one = np.uint64(base), np.uint64(leaf), np.uint64(1)
    trees[start + node] = key
    while node > one:
        key = min(key, trees[start + (node ^ one)])
        node >>= one
        trees[start + node] = key


@inlined
def lower_leaf(tree: np.ndarray, leaf: int, key: int) -> None:
    """Lower a leaf of the first tournament tree to `key`, unless it is lower. Node 0 must be below every key."""
    node, one = np.uint64(leaf), np.uint64(1)
    # A new key seldom wins more rounds than these, so the processor mostly guesses the loop's end rightly.
    for _ in range(_ROUNDS_UNASKED):
        tree[node] = min(tree[node], key)
        node >>= one
    while key < tree[node]:
        tree[node] = key
        node >>= one


@inlined
def lowest(bits: int) -> int:
    """The first member of a set that is not empty."""
    return as_place(trailing_zeros(bits))


@called
def note(world: World, event: int, start: int, end: int, where: tuple[int, int, int], finished: bool) -> None:
    """Log an event of an asset, a mode and a class, each -1 if it has none. Beyond the log's length, only count it.

    It is only called if `farm.logging` is set.
    """
    farm = world.farm
    if farm.logged < len(world.log):
        entry = world.log[farm.logged]
        entry.event, entry.start, entry.end, entry.finished = event, start, end, finished
        entry.asset, entry.mode, entry.vessel = where
    farm.logged += 1
