"""A test of whether a numeric column holds category codes, which no smooth function can follow."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.features import MAX_INDICATOR_LEVELS, Features

MAX_SATURATED_VALUES = 8  # up to which a spline gives each value its own mean
MIN_TIED_FRACTION = 0.5  # of the rows, that share their value with another row
NEIGHBOURS = 9  # values whose rows give the noise around one of them
MAX_SQUARED_JUMP = 6.0  # a squared z, at which jumps are cut: a few steps make no codes
JUMP_SD = 1.9  # of a truncated jump under the null, allowing for its neighbours
MIN_ROUGHNESS_Z = 3.5
# Past `MAX_INDICATOR_LEVELS`, where a false positive would add fixed effects
MIN_ROUGHNESS_Z_MANY_VALUES = 5.0


def are_codes(x: Floats, targets: Floats, calendar: Floats | None = None) -> bool:
    """Return whether any of the (n, k) targets jumps from each value of x to the next.

    It is a test of second differences, after von Neumann, on the residuals from a linear term and
    any `calendar` terms.
    """
    _, which, counts = np.unique(x, return_inverse=True, return_counts=True)
    rows = ~np.isnan(x) & (counts[which] > 1)
    values, which = np.unique(x[rows], return_inverse=True)
    if len(values) <= MAX_SATURATED_VALUES or rows.sum() < MIN_TIED_FRACTION * np.sum(~np.isnan(x)):
        return False
    linear_terms = Features(
        x[rows], calendar=None if calendar is None else calendar[rows]
    ).linear_terms
    residuals = targets[rows] - linear_terms @ np.linalg.lstsq(linear_terms, targets[rows])[0]
    return any(_is_rough(y, which) for y in residuals.T)


def _is_rough(y: Floats, which: Ints) -> bool:
    counts = np.bincount(which)
    means = np.bincount(which, y) / counts
    squares = np.bincount(which, (y - means[which]) ** 2)
    df = NEIGHBOURS * uniform_filter1d(counts - 1.0, NEIGHBOURS)
    noise = NEIGHBOURS * uniform_filter1d(squares, NEIGHBOURS) / (df - 2)
    noise = np.maximum(noise, 0.05 * y.var()) / counts  # where y is all but constant
    variances = noise[:-2] + 4 * noise[1:-1] + noise[2:]
    jumps = np.minimum(np.diff(means, 2) ** 2 / (variances + 1e-300), MAX_SQUARED_JUMP)
    z = (jumps.mean() - 1) * np.sqrt(len(jumps)) / JUMP_SD
    stands_out = z > (
        MIN_ROUGHNESS_Z_MANY_VALUES if len(counts) > MAX_INDICATOR_LEVELS else MIN_ROUGHNESS_Z
    )
    # Where a curve bends, neighbouring second differences agree. Those of codes alternate.
    signs = np.sign(np.diff(means, 2))
    return bool(stands_out and signs[1:] @ signs[:-1] < 0)
