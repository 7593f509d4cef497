"""The distribution of a censored sample: some values are known only to lie beyond a bound."""

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.numerics.compiled import kernel
from losam.numerics.entropy import windows
from losam.numerics.probit import ABOVE, BELOW, EXACT


def censored_neg_log_density(sample: Floats, side: Ints) -> tuple[Floats, Floats]:
    """Minus the log of each row's density or tail mass, and the distribution function there."""
    ranking = sample.argsort()
    ordered = sample[ranking]
    sides = side[ranking]
    exact = sides == EXACT
    below = cumulative_masses(sides)
    lower, upper, offset = windows(int(exact.sum()))
    points = ordered[exact]
    levels = below[exact]
    out = np.empty((2, len(sample)))
    found = -np.log(np.where(sides == ABOVE, 1 - below, below).clip(0.2 / len(sample)))
    each_mass = (levels[upper] - levels[lower]) / (upper - lower) * len(points)
    found[exact] = np.log((points[upper] - points[lower] + 1e-12) / each_mass) + offset
    out[:, ranking] = found, below
    return out[0], out[1]


@kernel("f8[::1](i8[::1])")
def cumulative_masses(sides: Ints) -> Floats:
    """Turnbull's estimate at each row of a sorted sample: Kaplan and Meier's, on both sides.

    Mass sits on the exact values, and just beyond the largest; what is left lies below them all.
    """
    n = len(sides)
    mass = np.zeros(n + 1)
    below = np.zeros(n)
    tails = np.empty(n)
    for a in range(n):
        mass[a] = 1 / n if sides[a] == EXACT else 0.0
        mass[n] += (sides[a] == ABOVE) / n
    for _ in range(50):
        # Given the masses, rows known to be higher are shared out; the rest is a product limit.
        beyond = mass[n]
        claim = 0.0
        for a in range(n - 1, -1, -1):
            beyond += mass[a]
            tails[a] = beyond
        for a in range(n):
            if sides[a] == ABOVE:
                claim += 1 / tails[a]
            mass[a] = mass[a] * claim + (sides[a] == EXACT)
        mass[n] *= claim
        left = 1.0
        at_risk = float(n)
        moved = 0.0
        for a in range(n, -1, -1):
            if a < n:
                moved = max(moved, abs(below[a] - left))
                below[a] = left
                at_risk -= sides[a] == BELOW
            count = mass[a]
            mass[a] = left * count / max(at_risk, count, 1e-300)
            left = max(left - mass[a], 0.0)
            at_risk -= count
        if claim == 0 or moved < 1e-5:
            break
    return below
