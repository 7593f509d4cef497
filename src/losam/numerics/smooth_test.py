"""Neyman's smooth test: does the shape of one variable's law drift with another?"""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import chdtrc

from losam.base.arrays import Floats

DRIFTS, SHAPES = 2, 5  # Legendre polynomials of each variable's ranks


def drift_p_value(x: Floats, y: Floats) -> float:
    """It sees changes of skew and of tails, which a Gaussian kernel all but ignores."""
    products = _polynomials(x, DRIFTS).T @ _polynomials(y, SHAPES)
    return float(chdtrc(products.size, np.sum(products**2) / len(x)))


def _polynomials(x: Floats, degree: int) -> Floats:
    ranks = (2 * x.argsort(kind="stable").argsort() + 1) / len(x) - 1
    return (legvander(ranks, degree) * np.sqrt(2 * np.arange(degree + 1) + 1))[:, 1:]
