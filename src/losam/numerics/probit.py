"""Gaussian regression of a hidden value that is seen exactly, or only between two bounds.

The hidden value is a blend of some functions of the record, fitted along with the regression.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.numerics.compiled import kernel
from losam.numerics.regression import Regression, inverse_cholesky, newton

BELOW = -1
BETWEEN = 0
ABOVE = 1
EXACT = 2
MIN_WEIGHT = 0.05  # keeps Newton steps stable where rows separate, and slows them
DAMPING = 2e-6  # of the curvature's diagonal, to outweigh its rounding


@dataclass(frozen=True)
class Bounds:
    """Each row's bounds in terms of k functions of its value: (k, n), (k, n) and (n,)."""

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


class Start(NamedTuple):
    """A related fit, for an iterative one to start from."""

    hidden: Floats  # its linear predictor on the same rows: (n,), or one row for each level
    blend: Floats | None = None


def fit_probit(bounds: Bounds, regression: Regression, near: Start | None = None) -> Probit:
    """The ordered probit fit of rows whose latent value lies within `bounds`."""
    k = len(bounds.middle)
    basis = regression.basis
    first = regression.coefficients(bounds.guess)
    scale = max(float(np.std(bounds.guess - first @ basis)), 1e-4)
    ridge = np.r_[np.full(k, 1e-3), 3 * regression.ridge + 0.01] * scale**2
    starts = [np.r_[np.ones(k), first] / scale]
    if near and near.blend is not None:
        starts.append(np.r_[near.blend, regression.coefficients(near.hidden)])
    likelihood = _Likelihood(bounds, basis, ridge)
    point = newton(starts, likelihood.objective, tolerance=0.3)

    middle, half, pull, weights, scaled, curvature = likelihood.last
    whitening = inverse_cholesky(curvature[k:, k:]).astype(np.float32)
    leverage = regression.leverage_of(whitening @ scaled)
    left_out = middle + leverage / (1 - leverage) * pull / weights
    weights = np.maximum(weights, MIN_WEIGHT)
    response = point[k:] @ basis + pull / weights
    return Probit(
        point[:k],
        point[k:],
        left_out,
        half,
        float(leverage.sum()),
        response,
        weights,
        pull[None] / np.sqrt(pull @ pull / len(pull) + 1e-12),
    )


class _Likelihood:
    """The penalised negative log likelihood of the blend and the coefficients together.

    The large block of its curvature is in single precision, which only slows Newton's steps.
    """

    def __init__(self, bounds: Bounds, basis: Floats, ridge: Floats) -> None:
        self._bounds = bounds
        self._basis = basis
        self._single = basis.astype(np.float32)
        self._ridge = ridge
        self.last: tuple[Floats, ...] = ()  # what the last derivatives were made of

    def objective(self, point: Floats) -> tuple[float, Callable[[], tuple[Floats, Floats]]]:
        bounds = self._bounds
        k = len(bounds.middle)
        middle = point[:k] @ bounds.middle - point[k:] @ self._basis
        half = point[:k] @ bounds.half
        loss, by_m, by_h, by_mm, by_mh, by_hh = terms(middle, half, bounds.side)

        def derivatives() -> tuple[Floats, Floats]:
            weights = np.maximum(by_mm, 1e-6)
            scaled = self._single * np.sqrt(weights, dtype=np.float32)
            of_middle = bounds.middle * weights + bounds.half * by_mh
            of_half = bounds.middle * by_mh + bounds.half * by_hh
            on_basis = np.vstack([of_middle, by_m]) @ self._basis.T
            curvature = np.empty((len(point), len(point)))
            curvature[:k, :k] = of_middle @ bounds.middle.T + of_half @ bounds.half.T
            curvature[:k, k:] = -on_basis[:k]
            curvature[k:, :k] = -on_basis[:k].T
            curvature[k:, k:] = scaled @ scaled.T
            diagonal = curvature.ravel()[:: len(point) + 1]
            diagonal[k:] *= 1 + DAMPING
            diagonal += self._ridge
            gradient = np.concatenate([bounds.middle @ by_m + bounds.half @ by_h, -on_basis[k]])
            self.last = middle, half, by_m, weights, scaled, curvature
            return gradient + self._ridge * point, curvature

        return loss.sum() + self._ridge @ point**2 / 2, derivatives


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
