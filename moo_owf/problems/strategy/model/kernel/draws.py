"""Random numbers that are hashed from their purpose and position, so no table can run out and no order matters."""

import math

import numpy as np

from moo_owf.problems.strategy.model.kernel.numerics import (
    Array,
    called,
    f32,
    i32,
    inlined,
    u32,
    u64,
    vector_log,
)

# The purposes. Stored results depend on these values.
LIVES, ERRORS, REPAIRS, SHOCKS = range(4)


@inlined
def subkey(key: u64, position: int) -> u64:
    """Element `position` of the SplitMix64 sequence (Steele, Lea and Flood) that starts at `key`."""
    bits = key + (u64(position) + u64(1)) * u64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> u64(27))) * u64(0x94D049BB133111EB)
    return bits ^ (bits >> u64(31))


@inlined
def uniform(key: u64, position: int) -> float:
    """Strictly between 0 and 1."""
    return (np.int64(subkey(key, position) >> u64(12)) + 0.5) * 2.0**-52


@inlined
def _fold(bits: u32, shift: int) -> u32:
    # NumPy's functions keep 32 bits, where Numba's operators would widen to 64.
    return np.bitwise_xor(bits, np.right_shift(bits, u32(shift)))


@called
def fill_bits(key: u64, count: int, bits: Array) -> None:
    """Three multiply and shift rounds on a counter, in 32 bits, because AVX2 has no wider multiplication."""
    low, high = u32(key), u32(key >> u64(32))
    for place in range(count):
        mixed = _fold(np.multiply(np.add(low, u32(place)), u32(0x9E3779B1)), 15)
        mixed = _fold(np.multiply(np.bitwise_xor(mixed, high), u32(0x85EBCA6B)), 13)
        bits[place] = _fold(np.multiply(mixed, u32(0xC2B2AE35)), 16)


@called
def fill_normals(key: u64, pairs: int, bits: Array, normals: Array) -> None:
    """Box and Muller's transform. The lowest of each number's random bits is left for the caller."""
    fill_bits(key, 2 * pairs, bits)
    angles, partners = bits[pairs:], normals[pairs:]
    # Short loops, because the processor overlaps their iterations better than those of one long loop.
    for pair in range(pairs):
        normals[pair] = vector_log((f32(i32(bits[pair] >> 1)) + f32(0.5)) * f32(2.0**-31))
    for pair in range(pairs):
        # The sine and cosine of half the angle need few terms; doubling then covers the circle.
        half = f32(i32(angles[pair] | 1)) * f32(math.pi * 2.0**-32)
        t = half * half
        sine = f32(1 / 120) - t * (f32(1 / 5040) - t * (f32(1 / 362880) - t * f32(1 / 39916800)))
        sine = half * (f32(1) - t * (f32(1 / 6) - t * sine))
        cosine = f32(1 / 24) - t * (f32(1 / 720) - t * (f32(1 / 40320) - t * f32(1 / 3628800)))
        cosine = f32(1) - t * (f32(1 / 2) - t * cosine)
        radius = np.sqrt(abs(f32(2) * normals[pair]))
        normals[pair] = radius * f32(2) * sine * cosine
        partners[pair] = radius * (f32(1) - f32(2) * sine * sine)
