"""Compiler options, and single-precision functions that LLVM can turn into vector instructions."""

import math
from typing import Any

import numpy as np
from numba.extending import intrinsic

from moo_owf.core.kernels import kernel

f32 = np.float32
i32 = np.int32
u32 = np.uint32
u64 = np.uint64
Array = np.ndarray

# Without reference counting: Python owns every array, and counting would cost more than the short loops.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": True, "no_cpython_wrapper": True}
inlined = kernel(cache=False, forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)
called = kernel(cache=False, no_cfunc_wrapper=True, **_OPTIONS)
# For the event simulation, where the order of events must not depend on how the compiler rounds.
inlined_exactly = kernel(cache=False, forceinline=True, no_cfunc_wrapper=True, **_OPTIONS | {"fastmath": False})
called_exactly = kernel(cache=False, no_cfunc_wrapper=True, **_OPTIONS | {"fastmath": False})


@intrinsic
def pick(typing_context: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first if condition else second`, as one instruction. Numba's own makes a branch, which ends in gathers."""
    return first(condition, first, second), lambda context, builder, signature, values: builder.select(*values)


@inlined
def vector_log(x: f32) -> f32:
    """The library's log is not vectorised. With x = m 2^e and m near 1, log m = 2 atanh((m - 1) / (m + 1))."""
    bits = f32(x).view(np.int32)
    exponent = i32(i32(bits - 0x3F3504F3) >> 23)
    mantissa = i32(bits - (exponent << 23)).view(np.float32)
    s = (mantissa - f32(1)) / (mantissa + f32(1))
    t = s * s
    return f32(exponent) * f32(math.log(2)) + s * (f32(2) + t * (f32(2 / 3) + t * (f32(2 / 5) + t * f32(2 / 7))))


@inlined
def vector_exp(x: f32) -> f32:
    """exp x = 2^n exp r with |r| <= log(2) / 2, by Taylor's series."""
    x = min(max(x, f32(-80)), f32(80))
    n = np.rint(x * f32(1 / math.log(2)))
    r = x - n * f32(math.log(2))
    tail = f32(1 / 6) + r * (f32(1 / 24) + r * (f32(1 / 120) + r * f32(1 / 720)))
    return (f32(1) + r * (f32(1) + r * (f32(1 / 2) + r * tail))) * i32((i32(n) + 127) << 23).view(np.float32)
