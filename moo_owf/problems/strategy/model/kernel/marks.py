"""Sets of slots, held as a bit for each slot in words of 64."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from moo_owf.problems.strategy.model.kernel.lanes import LANES
from moo_owf.problems.strategy.model.kernel.numerics import Array, inlined_exactly, u64

BLOCKS_IN_WORD = 64 // LANES
LISTED_AT_ONCE = 4


@intrinsic
def count_marks(typing: Any, word: Any) -> Any:
    """The number of bits that are set."""
    return word(word), lambda context, builder, signature, values: builder.ctpop(values[0])


@inlined_exactly
def list_marked(words: Array, slots: Array) -> np.int64:
    """Write the marked slots into `slots`, which needs LISTED_AT_ONCE items of padding, and return their number.

    Several are written whether they exist or not, which is faster than a branch that cannot be foreseen.
    """
    count = u64(0)
    for word in range(len(words)):
        marks, index = words[word], count
        count += count_marks(marks)
        while True:
            for ahead in range(LISTED_AT_ONCE):
                slots[index + u64(ahead)] = u64(64 * word) + trailing_zeros(marks)
                marks &= marks - u64(1)
            if not marks:
                break
            index += u64(LISTED_AT_ONCE)
    return np.int64(count)
