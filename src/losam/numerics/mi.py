"""npeet's Kraskov-Stoegbauer-Grassberger mutual information of two vectors, in O(n log n)."""

from functools import lru_cache

import numpy as np
from scipy.special import digamma

from losam.base.arrays import Floats, Ints
from losam.numerics.compiled import helper, kernel

NEIGHBOURS = 3  # as in the paper: more lower the variance, and raise the bias


def mutual_information(x: Floats, y: Floats, seed: int) -> float:
    """Return the KSG estimate in bits, with 3 neighbours. `seed` fixes the tie-breaking."""
    n = len(x)
    jitter, psi = _tables(n, seed)
    x, y = x + jitter[0], y + jitter[1]
    marginal = _mean_marginal_digamma(x, y, np.argsort(x), np.argsort(y), psi)
    return float((psi[NEIGHBOURS] + psi[n] - marginal) / np.log(2))


@lru_cache(maxsize=2)
def _tables(n: int, seed: int) -> tuple[Floats, Floats]:
    """The jitter that npeet draws after `np.random.seed(seed)`, and digamma of every count."""
    jitter = 1e-10 * np.random.RandomState(seed).random_sample((2, n))
    return jitter, digamma(np.maximum(np.arange(n + 1), 1))


@helper
def _offer(distance: float, a: float, b: float, c: float) -> tuple[float, float, float]:
    """The three smallest of `distance` and a <= b <= c."""
    return min(a, distance), min(b, max(a, distance)), min(c, max(b, distance))


@helper
def _count_within(ordered: Floats, centre: float, radius: float) -> int:
    below = through = 0
    size = len(ordered)
    while size > 1:
        half = size >> 1
        below += half * (centre - ordered[np.uint64(below + half - 1)] > radius)
        through += half * (ordered[np.uint64(through + half)] - centre <= radius)
        size -= half
    return max(through - below + 1, 1)


@kernel("f8(f8[::1], f8[::1], i8[::1], i8[::1], f8[::1])")
def _mean_marginal_digamma(x: Floats, y: Floats, by_x: Ints, by_y: Ints, psi: Floats) -> float:
    # Cut the plane into vertical strips of equal count, each sorted by y. A point's neighbours are
    # then near its own height, in its own strip and the few beside it.
    n = len(x)
    size = int(2.5 * np.sqrt(n)) + 1
    strips = (n + size - 1) // size
    x_sorted, y_sorted = np.empty(n), np.empty(n)
    strip_of = np.empty(n, np.int64)
    for a in range(n):
        x_sorted[a] = x[by_x[a]]
        y_sorted[a] = y[by_y[a]]
        strip_of[by_x[a]] = a // size
    xs, ys = np.empty(n), np.empty(n)
    cursor = np.arange(strips) * size
    for a in by_y:
        xs[cursor[strip_of[a]]], ys[cursor[strip_of[a]]] = x[a], y[a]
        cursor[strip_of[a]] += 1

    radius = np.empty(n)
    for home in range(strips):
        for strip in range(strips):
            cursor[strip] = strip * size
        for a in range(home * size, min(n, (home + 1) * size)):
            px, py = xs[a], ys[a]
            d1 = d2 = d3 = np.inf
            for step in (1, -1):
                strip = home if step == 1 else home - 1
                while 0 <= strip < strips:
                    start, stop = strip * size, min(n, (strip + 1) * size)
                    if strip == home:
                        up = a + 1
                        down = a - 1
                    elif max(x_sorted[start] - px, px - x_sorted[stop - 1]) >= d3:
                        break
                    else:
                        up = cursor[strip]
                        while up < stop and ys[up] < py:
                            up += 1
                        cursor[strip] = up
                        down = up - 1
                    rising = falling = True
                    while rising or falling:
                        rising = up < stop and ys[up] - py < d3
                        if rising:
                            d1, d2, d3 = _offer(max(abs(xs[up] - px), ys[up] - py), d1, d2, d3)
                            up += 1
                        falling = down >= start and py - ys[down] < d3
                        if falling:
                            d1, d2, d3 = _offer(max(abs(xs[down] - px), py - ys[down]), d1, d2, d3)
                            down -= 1
                    strip += step
            radius[a] = d3 - 1e-15  # npeet's way of saying "strictly closer"

    total = 0.0
    for a in range(n):
        total += psi[_count_within(x_sorted, xs[a], radius[a])]
        total += psi[_count_within(y_sorted, ys[a], radius[a])]
    return total / n
