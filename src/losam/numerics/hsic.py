"""The two HSIC variants that baselines use: NHTS's fixed-width test and lingam's statistic."""

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.gram import centred_factor, factor, lower_blocks, pair_distances, weighted_sum
from losam.numerics.kci import gamma_tail

BLOCK = 16  # rows of each Gram matrix held at once


def pairwise_p_values(columns: Floats) -> Floats:
    """Gamma-test p-values (d, d) for all pairs of `columns`, with the kernel exp(-(a - b)^2)."""
    d, n = columns.shape
    factors = [factor(column[None].copy(), 1.0) for column in columns]
    off_diagonal = np.array([(np.sum(L.sum(axis=1) ** 2) - n) / (n * (n - 1)) for L in factors])
    factors = [L - L.mean(axis=1, keepdims=True) for L in factors]
    sums = np.array([[np.sum((A @ B.T) ** 2) for B in factors] for A in factors])
    squares = np.zeros((d, d))
    for rows, up_to in lower_blocks(n, BLOCK):
        block = np.empty((d, len(range(n)[rows]), len(range(n)[up_to])))
        for L, gram in zip(factors, block, strict=True):
            np.matmul(L[:, rows].T, L[:, up_to], out=gram)
        block *= block
        block[:, :, rows] *= np.sqrt(0.5)  # which the upper triangle does not repeat
        squares += 2 * np.inner(block.reshape(d, -1), block.reshape(d, -1))
    diagonals = np.stack([np.sum(L**2, axis=0) ** 2 for L in factors])
    squares -= diagonals @ diagonals.T
    mean = np.outer(1 - off_diagonal, 1 - off_diagonal) / n
    variance = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3)) * squares / n**2
    return np.vectorize(gamma_tail)(sums / n**2, mean, variance)


def median_width_statistic(x: Floats, others: Floats) -> float:
    """lingam's HSIC statistic of a vector against the rows of `others` (q, n)."""
    points = x[None].copy()
    L = centred_factor(points, _median_gamma(points))
    return float(weighted_sum(others, _median_gamma(others), L) / len(x))


def _median_gamma(Z: Floats) -> float:
    """lingam takes the width from the first 100 points; we go on only if those are all equal."""
    distances = pair_distances(Z[:, :100].copy())
    if not distances.any():
        distances = pair_distances(Z)
    return float(1 / np.median(distances[distances > 0])) if distances.any() else 1.0
