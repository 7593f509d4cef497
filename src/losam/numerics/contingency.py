"""A coarse, very quick measure of any dependence: chi-square on a grid of quantiles."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import kernel

BINS = 6


def bin_codes(x: Floats) -> Any:
    """Which of `BINS` equally full bins each value falls in."""
    edges = np.sort(x)[len(x) * np.arange(1, BINS) // BINS]
    return (x >= edges[:, None]).sum(axis=0, dtype=np.uint8)


@kernel("f8[::1](u1[::1], u1[:, ::1])")
def dependence(codes: Any, others: Any) -> Floats:
    """Pearson's statistic against each row of `others`, in standard deviations above its mean."""
    n, freedom = len(codes), (BINS - 1) ** 2
    out = np.empty(len(others))
    for k in range(len(others)):
        table = np.zeros((BINS, BINS))
        across, down = np.zeros(BINS), np.zeros(BINS)
        for a in range(n):
            table[codes[a], others[k, a]] += 1
        for i in range(BINS):
            for j in range(BINS):
                across[i] += table[i, j]
                down[j] += table[i, j]
        statistic = -float(n)
        for i in range(BINS):
            for j in range(BINS):
                statistic += table[i, j] ** 2 * n / max(across[i] * down[j], 1.0)
        out[k] = (statistic - freedom) / np.sqrt(2 * freedom)
    return out
