"""Monotone transforms: a few named ones for a marginal, and splines fitted to a regression."""

from dataclasses import dataclass

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import kernel

SHIFTS = np.geomspace(1e-3, 3, 15)  # in units of the distance from an end to the middle
POINTS = 1000  # quantiles that stand for a longer column


@dataclass(frozen=True)
class Transform:
    """log(x - low) - log(high - x), where either end may be infinite; or else an asinh."""

    low: float = -np.inf
    high: float = np.inf
    centre: float = 0.0
    width: float = 0.0

    def __call__(self, x: Floats) -> tuple[Floats, Floats]:
        """The values, and the slope at each."""
        if self.width:
            return np.arcsinh((x - self.centre) / self.width), 1 / np.hypot(
                x - self.centre, self.width
            )
        values, slope = np.zeros((2, len(x)))
        for sign, end in ((1, self.low), (-1, self.high)):
            if np.isfinite(end):
                distance = np.maximum(sign * (x - end), 1e-12)
                values = values + sign * np.log(distance)
                slope = slope + 1 / distance
        return values, slope


def most_gaussian(x: Floats) -> tuple[Transform, float]:
    """The transform under which x has the best Gaussian likelihood, and its gain in nats a row."""
    ordered = np.sort(x)
    low, median, high = ordered[[0, len(x) // 2, -1]]
    middle = (median + x.mean()) / 2
    lows = low - np.maximum(SHIFTS * (middle - low), _least_shift(ordered))
    highs = high + np.maximum(SHIFTS * (high - middle), _least_shift(-ordered[::-1]))
    widths = SHIFTS[6:14] * x.std() if np.mean(x == median) < 0.05 else SHIFTS[:0]
    x = ordered[np.linspace(0, len(x) - 1, min(len(x), POINTS)).round().astype(int)]

    up = np.log(x - lows[:, None])
    down = np.log(highs[:, None] - x)
    turned = (x - median) / widths[:, None]
    pairs = slice(0, 12, 2)
    spreads = [part.std(axis=1) for part in (up, down, (up - down)[pairs], np.arcsinh(turned))]
    up, down = up.mean(axis=1), down.mean(axis=1)
    slopes = [-up, -down, (np.log(highs - lows) - up - down)[pairs]]
    slopes.append(-np.log1p(turned**2).mean(axis=1) / 2 - np.log(widths))
    gains = np.concatenate(slopes) - np.log(np.concatenate(spreads) / x.std())
    candidates = [*(Transform(low=a) for a in lows), *(Transform(high=b) for b in highs)]
    candidates += map(Transform, lows[pairs], highs[pairs])
    candidates += [Transform(centre=median, width=width) for width in widths]
    return candidates[gains.argmax()], float(gains.max())


def _least_shift(ordered: Floats) -> float:
    """Ties at an end would win any likelihood by moving to minus infinity."""
    ties = int(np.searchsorted(ordered, ordered[0], "right"))
    return (ordered[min(len(ordered) - 1, ties * 3 // 2)] - ordered[0]) / 2 if ties > 1 else 0.0


def knots_for(x: Floats, count: int) -> Floats:
    """Halfway between even steps in rank and in value."""
    quantiles = np.quantile(x, np.linspace(0.005, 0.995, count))
    return (quantiles + np.linspace(quantiles[0], quantiles[-1] + 1e-6, count)) / 2


def ramps(x: Floats, knots: Floats) -> tuple[Floats, Floats]:
    """Quadratic splines (k, n) and their slopes: any positive blend rises, and their sum is x."""
    if len(knots) < 2:
        return x[None][: len(knots)], np.ones((len(knots), len(x)))
    widths = np.diff(knots)[:, None]
    climbed = np.clip((x - knots[:-1, None]) / widths, 0, 1)
    areas = widths * climbed**2 / 2 + np.maximum(x - knots[1:, None], 0)
    ends = np.zeros((1, len(x)))
    return -np.diff(np.vstack([x, areas, ends]), axis=0), -np.diff(
        np.vstack([ends + 1, climbed, ends]), axis=0
    )


@kernel("f8[::1](f8[:, ::1], f8[:, ::1])", reorder=True)
def best_blend(scatter: Floats, slopes: Floats) -> Floats:
    """The positive a that minimises a' scatter a / 2 - mean log(a . slopes), by Newton's method."""
    k, m = slopes.shape
    blend = np.full(k, 1 / np.sqrt(max(scatter.sum(), 1e-300)))
    gradient = np.empty(k)
    curvature = np.empty((k, k))
    step = np.empty(k)
    shares = np.empty((k, m))
    for _ in range(20):
        for a in range(m):
            total = 0.0
            for i in range(k):
                total += blend[i] * slopes[i, a]
            for i in range(k):
                shares[i, a] = slopes[i, a] / total
        for i in range(k):  # the barrier keeps each weight positive
            gradient[i] = -0.002 / blend[i] - shares[i].sum() / m
            for j in range(k):
                product = 0.0
                for a in range(m):
                    product += shares[i, a] * shares[j, a]
                gradient[i] += scatter[i, j] * blend[j]
                curvature[i, j] = scatter[i, j] + product / m
            curvature[i, i] += 0.002 / blend[i] ** 2
            step[i] = gradient[i]
        for i in range(k):  # Gauss-Jordan: numba's own solver takes seconds to compile
            for j in range(k):
                if j != i:
                    factor = curvature[j, i] / curvature[i, i]
                    step[j] -= factor * step[i]
                    for c in range(k):
                        curvature[j, c] -= factor * curvature[i, c]
        length = 1.0
        decrement = 0.0
        for i in range(k):
            step[i] /= curvature[i, i]
            decrement += step[i] * gradient[i]
            if step[i] * length > 0.7 * blend[i]:
                length = 0.7 * blend[i] / step[i]
        for i in range(k):
            blend[i] -= length * step[i]
        if not decrement > 1e-6:
            break
    return blend
