"""Outliers: values that lie far apart from the rest. A long, smooth tail has none."""

import numpy as np

from losam.base.arrays import Bools, Floats

MOST, MAX_IF_EQUAL = 0.01, 0.05  # shares of a column; many equal values are a code, not a group
LEAP, LEAP_IF_EQUAL = 1.6, 5.0  # times as far from the centre as the next value
RARITY = 6.0  # minus the log of the probability that the tail itself makes such a leap
MIN_GAP = 3.5  # in steps of the column's rounding, which by itself makes leaps among small counts
LIGHTEST_TAIL = 0.15  # a floor on the tail's scale, so that a sharp edge makes no outliers


def find_outliers(x: Floats) -> Bools:
    """A mask of the values that lie far beyond a gap in either tail."""
    ordered = np.sort(x)
    steps = np.diff(ordered)
    if not steps.any():
        return np.zeros(len(x), bool)
    grain = steps[steps > 0].min()
    return (x > _last_sound(ordered, grain)) | (-x > _last_sound(-ordered[::-1], grain))


def _last_sound(ordered: Floats, grain: float) -> float:
    """The largest value that is no outlier, or infinity.

    In any power-law tail, k x the log ratio of the k-th largest to the next is exponential.
    """
    n = len(ordered)
    most = max(2, int(MOST * n))
    most_if_equal = max(2, int(MAX_IF_EQUAL * n))
    top = ordered[::-1][: most_if_equal + max(8, n // 20)]
    centre = ordered[n // 2] if top[-1] > ordered[n // 2] else ordered[0]
    top = top[top > centre]
    if len(top) < 2:
        return np.inf
    leaps = (top[:-1] - centre) / (top[1:] - centre)
    rank = np.arange(1, len(top))
    sizes = rank * np.log(leaps)
    plausible = (rank <= most) & (leaps > LEAP)
    plausible |= (rank <= most_if_equal) & (leaps > LEAP_IF_EQUAL) & (top[:-1] == top[0])
    for k in np.flatnonzero(plausible & (top[:-1] - top[1:] > MIN_GAP * grain))[::-1]:
        rest = sizes[k + 1 :]
        if sizes[k] > RARITY * max(LIGHTEST_TAIL, rest.mean() if len(rest) else 0):
            return float(top[k + 1])
    return np.inf
