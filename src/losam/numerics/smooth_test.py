"""Neyman's smooth test of independence (Kallenberg and Ledwina, JASA 1999).

It sees changes of scale, skew and tails, and one matrix product tests every pair.
"""

import numpy as np
from numpy.polynomial.legendre import legvander

from losam.base.arrays import Floats

DEGREE = 4  # of the Legendre polynomials in the ranks: more see finer shapes, with less power
FREEDOM = DEGREE**2


def rank_polynomials(X: Floats) -> Floats:
    """Return (d, DEGREE, n) polynomials of unit length in the ranks of X, which has no ties."""
    n = X.shape[1]
    table = legvander((2 * np.arange(n) + 1) / n - 1, DEGREE) * np.sqrt(
        2 * np.arange(DEGREE + 1) + 1
    )
    ranks = X.argsort(axis=1, kind="stable").argsort(axis=1)
    return np.ascontiguousarray(
        (table[:, 1:] / np.sqrt(n)).astype(np.float32)[ranks].swapaxes(1, 2)
    )


def smooth_statistics(first: Floats, second: Floats) -> Floats:
    """[i, j] for two sets of `rank_polynomials`: chi-square on `FREEDOM`, under independence."""
    n = first.shape[2]
    products = first.reshape(-1, n) @ second.reshape(-1, n).T
    return n * np.square(products).reshape(len(first), DEGREE, -1, DEGREE).sum(axis=(1, 3))
