"""Logarithms, powers and random numbers in single precision, for many lanes at once."""

import math

from moo_owf.problems.strategy.model.kernel.lanes import (
    Lanes,
    bits_of,
    counting,
    filled,
    greater,
    lesser,
    multiply_add,
    real_from_bits,
    shift_down,
    square_root,
    to_real,
)
from moo_owf.problems.strategy.model.kernel.numerics import inlined_exactly, u64

LN2 = math.log(2)
COUNTER_STEP = 0x9E3779B1
_BITS_OF_ROOT_HALF = 0x3F3504F3
_ROUNDER = 1.5 * 2**23  # adding it leaves a float's nearest integer in its lowest bits


@inlined_exactly
def log2(x: Lanes) -> Lanes:
    """With x = m 2^e and m near 1, log m = 2 atanh(s) for s = (m - 1) / (m + 1), whose series is short."""
    exponent = (bits_of(x) - _BITS_OF_ROOT_HALF) >> 23
    mantissa = real_from_bits(bits_of(x) - (exponent << 23))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    t = s * s
    series = multiply_add(t, multiply_add(t, multiply_add(t, 2 / 7 / LN2, 2 / 5 / LN2), 2 / 3 / LN2), 2 / LN2)
    return multiply_add(s, series, to_real(exponent))


@inlined_exactly
def exp2(x: Lanes) -> Lanes:
    """2^x = 2^n exp(r log 2) with integer n and |r| <= 1/2, by Taylor's series. x is kept within ±115."""
    x = lesser(greater(x, -115.0), 115.0)
    rounded = x + _ROUNDER
    r = x - (rounded - _ROUNDER)
    t = r * r
    tail = multiply_add(
        t,
        multiply_add(t, LN2**6 / 720, multiply_add(r, LN2**5 / 120, LN2**4 / 24)),
        multiply_add(r, LN2**3 / 6, LN2**2 / 2),
    )
    series = multiply_add(t, tail, multiply_add(r, LN2, 1.0))
    return real_from_bits(bits_of(series) + (bits_of(rounded) << 23))


@inlined_exactly
def scramble(counter: Lanes, high: Lanes) -> Lanes:
    """Random bits from `counter` = (a key's low half + an index) × COUNTER_STEP, and the key's `high` half.

    The rounds work in 32 bits, because AVX2 has no wider multiplication.
    """
    mixed = (counter ^ shift_down(counter, 15) ^ high) * 0x85EBCA6B
    mixed = (mixed ^ shift_down(mixed, 13)) * 0xC2B2AE35
    return mixed ^ shift_down(mixed, 16)


@inlined_exactly
def random_bits(key: u64, indices: Lanes) -> Lanes:
    """The numbers of `key` at any indices."""
    return scramble((indices + key) * COUNTER_STEP, filled(key >> u64(32)))


@inlined_exactly
def first_counter(key: u64) -> tuple[Lanes, Lanes]:
    """The arguments of `scramble` for the first indices of `key`. Adding to the counter saves a multiplication."""
    return (counting(0) + key) * COUNTER_STEP, filled(key >> u64(32))


@inlined_exactly
def uniform_of(bits: Lanes) -> Lanes:
    """A number above 0 and up to 1, from the upper 31 bits."""
    return multiply_add(to_real(shift_down(bits, 1)), 2.0**-31, 2.0**-32)


@inlined_exactly
def radius_of(bits: Lanes) -> Lanes:
    """sqrt(-2 log u) for a uniform u. Neither normal of a pair is larger than its radius."""
    return square_root(log2(uniform_of(bits)) * (-2 * LN2))


@inlined_exactly
def direction_of(bits: Lanes) -> tuple[Lanes, Lanes]:
    """The sine and cosine of a uniform angle. Times a radius, they are two independent normals (Box and Muller)."""
    # The series of half the angle need few terms; doubling then covers the circle.
    half = to_real(bits | 1) * (math.pi * 2.0**-32)
    t = half * half
    sine = multiply_add(t, multiply_add(t, multiply_add(t, -1 / 39916800, 1 / 362880), -1 / 5040), 1 / 120)
    sine = half * multiply_add(t, multiply_add(t, sine, -1 / 6), 1.0)
    twice_cosine = multiply_add(t, multiply_add(t, multiply_add(t, -2 / 3628800, 2 / 40320), -2 / 720), 2 / 24)
    twice_cosine = multiply_add(t, multiply_add(t, twice_cosine, -1.0), 2.0)
    return sine * twice_cosine, multiply_add(sine * -2.0, sine, 1.0)
