"""Gaussian regression of a hidden value that is seen exactly, or only between two bounds.

The hidden value is a blend of some functions of the record, fitted along with the regression.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.numerics.compiled import kernel
from losam.numerics.regression import Regression, newton

BELOW = -1
BETWEEN = 0
ABOVE = 1
EXACT = 2
LEAST_WEIGHT = 0.05  # keeps Newton steps stable where rows separate, and slows them


@dataclass(frozen=True)
class Bounds:
    """For each row, in terms of k functions of the record: (k, n), (k, n) and (n,)."""

    middle: Floats  # the value, its one bound, or the middle of its two
    half: Floats  # half the distance between two bounds, or the slope at an exact value
    side: Ints
    guess: Floats  # of the hidden value, when all k weights are 1

    def of(self, rows: Any) -> "Bounds":
        return Bounds(self.middle[:, rows], self.half[:, rows], self.side[rows], self.guess[rows])


@dataclass(frozen=True)
class Probit:
    blend: Floats
    coefficients: Floats
    middle: Floats  # less the leave-one-out fit
    half: Floats
    edf: float
    response: Floats  # with `weights`: least squares on these is one Newton step
    weights: Floats
    pearson: Floats  # (1, n): the slope of each row's log likelihood, at unit variance


def fit_probit(bounds: Bounds, regression: Regression) -> Probit:
    """The ordered probit fit of rows whose latent value lies within `bounds`."""
    k = len(bounds.middle)
    basis = regression.basis
    first = regression.coefficients(bounds.guess)
    scale = max(float(np.std(bounds.guess - first @ basis)), 1e-4)
    ridge = np.r_[np.full(k, 1e-3), 3 * regression.ridge + 0.01] * scale**2
    design = np.vstack([bounds.middle, -basis])

    def objective(point: Floats) -> tuple[float, Callable[[], tuple[Floats, Floats]]]:
        loss, by_m, by_h, by_mm, by_mh, by_hh = terms(
            point @ design, point[:k] @ bounds.half, bounds.side
        )

        def derivatives() -> tuple[Floats, Floats]:
            # A symmetric product takes half the time.
            scaled = design * np.sqrt(np.maximum(by_mm, 0))
            gradient = design @ by_m + ridge * point
            curvature = scaled @ scaled.T
            gradient[:k] += bounds.half @ by_h
            cross = (bounds.half * by_mh) @ design.T
            curvature[:k] += cross
            curvature[:, :k] += cross.T
            curvature[:k, :k] += (bounds.half * by_hh) @ bounds.half.T
            return gradient, curvature + np.diag(ridge)

        return loss.sum() + ridge @ point**2 / 2, derivatives

    point = newton(np.r_[np.ones(k), first] / scale, objective, tolerance=0.3)
    middle = point @ design
    half = point[:k] @ bounds.half
    _, pull, _, weights, *_ = terms(middle, half, bounds.side)
    weights = np.maximum(weights, 1e-6)
    final = Regression(basis, ridge[k:], weights, borrowed=regression.borrowed)
    left_out = middle + (final.inflation - 1) * pull / weights
    weights = np.maximum(weights, LEAST_WEIGHT)
    response = point[k:] @ basis + pull / weights
    return Probit(
        point[:k],
        point[k:],
        left_out,
        half,
        final.edf,
        response,
        weights,
        pull[None] / np.sqrt(pull @ pull / len(pull) + 1e-12),
    )


@kernel("f8[:, ::1](f8[::1], f8[::1], i8[::1])")
def terms(middle: Floats, half: Floats, side: Ints) -> Floats:
    """Rows: minus the log likelihood, and its derivatives by m, h, (m, m), (m, h) and (h, h)."""
    out = np.zeros((6, len(middle)))
    for a in range(len(middle)):
        m = middle[a]
        h = half[a]
        if side[a] in (BETWEEN, EXACT) and not h > 0:
            out[0, a] = np.inf
        elif side[a] == EXACT:
            out[0, a] = m * m / 2 + 0.9189385332046727 - math.log(h)
            out[1, a] = m
            out[2, a] = -1 / h
            out[3, a] = 1
            out[5, a] = 1 / h**2
        else:  # mirrored into the lower tail, where the differences keep their digits
            sign = -1.0 if side[a] == ABOVE or (side[a] == BETWEEN and m > 0) else 1.0
            h = h if side[a] == BETWEEN else 0.0
            upper = max(sign * m + h, -30.0)
            lower = upper - 2 * h
            mass = math.erfc(-upper * 0.7071067811865476) / 2
            at_lower = 0.0
            if side[a] == BETWEEN:
                mass = max(mass - math.erfc(-lower * 0.7071067811865476) / 2, 1e-300)
                at_lower = math.exp(-lower * lower / 2) * 0.3989422804014327 / mass
            at_upper = math.exp(-upper * upper / 2) * 0.3989422804014327 / mass
            bend = upper * at_upper - lower * at_lower
            out[0, a] = -math.log(mass)
            out[1, a] = sign * (at_lower - at_upper)
            out[3, a] = bend + (at_upper - at_lower) ** 2
            if side[a] == BETWEEN:
                out[2, a] = -at_upper - at_lower
                out[5, a] = bend + (at_upper + at_lower) ** 2
                out[4, a] = sign * (upper * at_upper + lower * at_lower + at_upper**2 - at_lower**2)
    return out
