"""A coarse, very quick measure of any dependence: chi-square on a grid of quantiles."""

import math
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import count_bits, kernel

BINS = 6  # a side: more see finer shapes, with less power against smooth ones
FREEDOM = (BINS - 1) ** 2
WORD_BITS = 64


def bin_codes(x: Floats) -> Any:
    """Which of `BINS` equally full bins each value falls in."""
    edges = np.sort(x)[len(x) * np.arange(1, BINS) // BINS]
    return (x >= edges[:, None]).sum(axis=0, dtype=np.uint8)


def bin_bits(x: Floats) -> Any:
    """Return a row of uint64 words for each bin: its count, and then a bit for each value of x."""
    words = math.ceil(len(x) / WORD_BITS)
    membership = np.zeros((BINS, WORD_BITS * (1 + words)), bool)
    after_the_count = membership[:, WORD_BITS : WORD_BITS + len(x)]
    np.equal(np.arange(BINS, dtype=np.uint8)[:, None], bin_codes(x), out=after_the_count)
    bits = np.packbits(membership, axis=1).view(np.uint64)
    bits[:, 0] = np.bitwise_count(bits).sum(axis=1)
    return bits


@kernel("f8[::1](u8[:, ::1], u8[:, :, ::1])")
def dependence(bits: Any, others: Any) -> Floats:
    """Pearson's statistic against each of `others`, in standard deviations above its mean.

    All are as `bin_bits` gives them.
    """
    out = np.empty(len(others))
    n = 0.0
    for i in range(BINS):
        n += bits[i, 0]
    for k in range(len(others)):
        statistic = -n
        for i in range(BINS):
            for j in range(BINS):
                both = np.uint64(0)
                for word in range(1, bits.shape[1]):
                    both += count_bits(bits[i, np.uint64(word)] & others[k, j, np.uint64(word)])
                if both:
                    statistic += n * both * both / (bits[i, 0] * others[k, j, 0])
        out[k] = (statistic - FREEDOM) / np.sqrt(2 * FREEDOM)
    return out
