"""Each function on lanes against NumPy. After a Numba release, a failure here names the one to mend."""

import operator

import numpy as np
import pytest

from moo_owf.core.kernels import kernel
from moo_owf.problems.strategy.model.kernel import lane_draws, lanes, marks
from moo_owf.problems.strategy.model.kernel.lanes import LANES, ROW, load, store

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
X, Y = RNG.uniform(0.1, 9, (2, LANES)).astype(np.float32)
M, N = RNG.integers(-99, 99, (2, LANES), np.int32)
ON_FLOATS = {
    "arithmetic": (lambda x, y: (x + y) * 2.0 - 1.0 / y, (X + Y) * 2 - 1 / Y),
    "multiply_add": (lambda x, y: lanes.multiply_add(x, y, 3.0), X * Y + 3),
    "square_root": (lambda x, y: lanes.square_root(x), np.sqrt(X)),
    "lesser": (lambda x, y: lanes.lesser(x, y), np.minimum(X, Y)),
    "greater": (lambda x, y: lanes.greater(x, 4.0), np.maximum(X, 4)),
    "where": (lambda x, y: lanes.where(x < y, 0.0, x), np.where(X < Y, 0, X)),
    "unless": (lambda x, y: lanes.ones_in(lanes.unless(x >= 1.0, x < y)), ((X >= 1) & (X >= Y)).astype(np.int32)),
    "to_int": (lambda x, y: lanes.to_int(x), X.astype(np.int32)),
    "bits_of": (lambda x, y: lanes.bits_of(x), X.view(np.int32)),
    "real_from_bits": (lambda x, y: lanes.real_from_bits(lanes.bits_of(x)), X),
    "total": (lambda x, y: lanes.filled(lanes.total(x)), np.full(LANES, X.sum())),
    "least": (lambda x, y: lanes.filled(lanes.least(x)), np.full(LANES, X.min())),
    "most": (lambda x, y: lanes.filled(lanes.most(x)), np.full(LANES, X.max())),
    "marks_of": (
        lambda x, y: lanes.filled(lanes.marks_of(x < y)),
        np.full(LANES, np.packbits(X < Y, bitorder="little")[0], np.int32),
    ),
    "log2": (lambda x, y: lane_draws.log2(x), np.log2(X)),
    "exp2": (lambda x, y: lane_draws.exp2(x - y), np.exp2(X - Y)),
}
ON_INTEGERS = {
    "bit operators": (lambda m, n: ((m & n) | (m << 2)) ^ (n >> 1), ((M & N) | (M << 2)) ^ (N >> 1)),
    "in place": (lambda m, n: operator.iadd(m, n), M + N),
    "shift_down": (lambda m, n: lanes.shift_down(m, 3), (M.view(np.uint32) >> 3).view(np.int32)),
    "to_real": (lambda m, n: lanes.to_real(m), M.astype(np.float32)),
    "counting": (lambda m, n: lanes.counting(5), np.arange(5, 5 + LANES, dtype=np.int32)),
}


@pytest.mark.parametrize("name", [*ON_FLOATS, *ON_INTEGERS])
def test_lanes_behave_as_an_array(name):
    function, expected = (ON_FLOATS | ON_INTEGERS)[name]
    function, found = kernel(cache=False)(function), np.zeros_like(expected)

    @kernel(cache=False)
    def apply(first, second, out):
        store(out, 0, function(load(first, 0), load(second, 0)))

    apply(*((X, Y) if name in ON_FLOATS else (M, N)), found)
    rounding = 1e-6 if found.dtype.kind == "f" else 0
    assert found.tolist() == pytest.approx(expected.tolist(), rel=rounding, abs=rounding)


def test_gather_reads_three_values_from_each_index():
    @kernel(cache=False)
    def read(table, indices, out):
        for column, values in enumerate(lanes.gather(table, indices, 0)):
            store(out, column * LANES, values)

    table, indices = RNG.random(40 + ROW, np.float32), RNG.integers(40, size=LANES, dtype=np.int32)
    read(table, indices, out := np.zeros(3 * LANES, np.float32))
    assert (out.reshape(3, LANES) == table[indices + np.arange(3)[:, None]]).all()


def test_marked_slots_are_listed_in_order():
    marked = RNG.random(128) < 0.3
    words, slots = np.packbits(marked, bitorder="little").view(np.uint64), np.zeros(128 + marks.LISTED_AT_ONCE, int)
    count = kernel(cache=False)(lambda words, slots: marks.list_marked(words, slots))(words, slots)
    assert slots[:count].tolist() == np.flatnonzero(marked).tolist()
