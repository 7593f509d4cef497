"""The basis functions of the treatment in a structural mean model."""

from collections.abc import Callable

import numpy as np
from scipy.special import huber

from losam.base.arrays import Floats

Basis = Callable[[Floats], Floats]  # from n treatment values to (n, p)

KNOTS = (  # as quantiles, in the order of their use
    *(0.25, 0.75),
    *(0.5, 0.1, 0.9, 0.375, 0.625),
    *(0.17, 0.83, 0.04, 0.96),
    *(0.31, 0.69, 0.44, 0.56, 0.21, 0.79),
)
MAX_TIED_FRACTION = 0.05  # of the rows: further ties on one value attract no more knots
MIN_ROWS_PER_TERM = 15
QUADRATIC_RANGE = 4.0  # standard deviations of the treatment, beyond which its square is a line


def spline_basis(t: Floats) -> Basis:
    """Return nested functions, orthonormal on t: a line, a square, a sigmoid and cubic splines."""
    quartiles = np.quantile(t, [0.25, 0.5, 0.75])

    def compressed(values: Floats) -> Floats:
        return np.arcsinh((values - quartiles[1]) / (np.ptp(quartiles) or t.std()))

    distinct, counts = np.unique(compressed(t), return_counts=True)
    spaced = np.repeat(distinct, np.minimum(counts, int(MAX_TIED_FRACTION * len(t)) + 1))
    low, high = np.quantile(spaced, [0.01, 0.99])
    knots = np.quantile(spaced, KNOTS)
    fraction = (high - knots) / (high - low or 1.0)

    def raw(values: Floats) -> Floats:
        x = compressed(values)[:, None]
        cubes = [np.maximum(x - at, 0) ** 3 for at in (knots, low, high)]
        splines = cubes[0] - fraction * cubes[1] - (1 - fraction) * cubes[2]
        line = (values - t.mean()) / t.std()
        return np.column_stack(
            [np.ones(len(x)), line, huber(QUADRATIC_RANGE, np.abs(line)), x, splines]
        )

    design = raw(t)
    kept = [0, 1]
    for k in range(2, min(design.shape[1], len(t) // MIN_ROWS_PER_TERM + 2)):
        if abs(np.linalg.qr(design[:, [*kept, k]]).R[-1, -1]) > 1e-6 * np.sqrt(len(t)):
            kept.append(k)
    whitening = np.linalg.inv(np.linalg.qr(design[:, kept]).R)[:, 1:] * np.sqrt(len(t))
    return lambda values: raw(values)[:, kept] @ whitening


def indicator_basis(t: Floats, first: float, second: float) -> Basis:
    """Return an indicator for each level of t but the `first`, starting with the `second`."""
    levels = np.r_[second, np.setdiff1d(t, [first, second])]
    return lambda values: 1.0 * np.equal.outer(values, levels)
