"""What all the kernels use: their decorators, tournament trees, bit sets and the event log."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from moo_owf.core.kernels import kernel

Record = Any
# Numba compiles a function again for each type of argument, and for each constant. These casts keep it to once.
as_place: Callable[[Any], Any] = np.uint32
as_whole: Callable[[Any], Any] = np.int64
as_flag: Callable[[Any], Any] = np.bool_

# Without reference counting: Python owns every array, and counting would cost more than an event does.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
inlined = kernel(cache=False, forceinline=True, no_cpython_wrapper=True, **OPTIONS)
called = kernel(cache=False, no_cpython_wrapper=True, **OPTIONS)


@intrinsic
def prefetch(typing_context: Any, array: Any, byte: Any) -> Any:
    """`prefetch(array, byte)` starts to load a byte of an array into the cache. One beyond its end does no harm."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        form = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], form)
        builder.call(hint, [builder.gep(builder.bitcast(data, pointer), [values[1]]), number(0), number(2), number(1)])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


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
def lowest(bits: int) -> int:
    """The first member of a set that is not empty."""
    return as_place(trailing_zeros(bits))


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
