"""What all the kernels use: their decorators, tournament trees, bit sets and the event log."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from moo_owf.core.kernels import kernel

Record = Any

# Without reference counting: Python owns every array, and counting would cost more than an event does.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
inlined = kernel(cache=False, forceinline=True, no_cpython_wrapper=True, **OPTIONS)
called = kernel(cache=False, no_cpython_wrapper=True, **OPTIONS)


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
def lowest(bits: int) -> np.uint32:
    """The first member of a set that is not empty."""
    return np.uint32(trailing_zeros(bits))


@inlined
def steps_of(vessels: np.ndarray, classes: int, word: int) -> int:
    """One word of the set of steps that any of `classes` may do."""
    steps = 0
    while classes:
        steps |= vessels[lowest(classes)].steps[word]
        classes &= classes - 1
    return steps


@inlined
def note(
    farm: Record, log: np.ndarray, event: int, start: int, end: int, asset: int, mode: int, vessel: int, finished: bool
) -> None:
    """Log an event if that is asked for. Those beyond the log's length are only counted."""
    if farm.logging:
        if farm.logged < len(log):
            entry = log[farm.logged]
            entry.event, entry.start, entry.end, entry.finished = event, start, end, finished
            entry.asset, entry.mode, entry.vessel = asset, mode, vessel
        farm.logged += 1
