"""The penalised additive spline model of CAM and its pruning, equal to pyGAM's linear GAM.

Every fit is made from Gram blocks that are computed once for a table.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotri, dpstrf
from scipy.special import fdtrc

from losam.base.arrays import Floats

RIDGE = 2.0**-26  # pyGAM's, which only keeps the system regular
# Smoothing is chosen in two rounds: among the keys, then among the winner's values.
LAMBDAS = {1.0: (0.1, 0.5, 1.0), 20.0: (5.0, 10.0, 20.0), 100.0: (50.0, 80.0, 100.0)}


@dataclass(frozen=True)
class Fit:
    """A penalised additive spline fit."""

    gram: Floats  # B'B
    inverse: Floats  # of B'B plus the penalty
    coefficients: Floats
    rss: float
    edf: float
    gcv: float


class AdditiveModels:
    """Regressions of one column of X on others."""

    def __init__(self, X: Floats) -> None:
        self._X = X
        self._n = len(X)
        self._products: dict[int, tuple[Floats, Floats]] = {}

    def fit(self, response: int, predictors: Sequence[int]) -> Fit:
        """The fit whose smoothing has the least generalised cross-validation score."""
        n = self._n
        q = len(predictors)
        m = basis_size(n, q)
        all_gram, all_moments = self._cross_products(m)
        index = (np.asarray(predictors)[:, None] * m + np.arange(m)).ravel()
        gram = all_gram[index[:, None], index]
        moments = all_moments[index, response]
        total = float(self._X[:, response] @ self._X[:, response])
        pin, ridge, penalty = _penalties(q, m)
        pinned = gram + pin + ridge

        @cache
        def at(smoothing: float) -> Fit:
            inverse = _invert(pinned + smoothing * penalty)
            beta = inverse @ moments
            rss = max(total - beta @ (2 * moments - gram @ beta), 1e-15 * total)
            edf = float(np.vdot(inverse, gram))
            return Fit(gram, inverse, beta, rss, edf, n * rss / (n - 1.4 * edf) ** 2)

        coarse = min(LAMBDAS, key=lambda smoothing: at(smoothing).gcv)
        return min(map(at, LAMBDAS[coarse]), key=lambda fit: fit.gcv)

    def p_values(self, response: int, predictors: Sequence[int]) -> Floats:
        """pyGAM's significance of each predictor. It is not calibrated: see docs/methods.md."""
        fit = self.fit(response, predictors)
        q = len(predictors)
        freedom = self._n - fit.edf
        m = len(fit.gram) // q
        # The covariance is formed from a root, so that a basis function with no data under it
        # gives a singular value of zero and not of rounding noise.
        root = (fit.inverse @ _root(fit.gram)).reshape(q, m, -1)
        values, vectors = np.linalg.eigh(root @ root.transpose(0, 2, 1) * (fit.rss / freedom))
        kept = values > m * 2.0**-52 * values[:, -1:]
        blocks = fit.coefficients.reshape(q, m)
        scores = np.einsum("jab,ja->jb", vectors, blocks - blocks.mean(axis=1, keepdims=True))
        rank = kept.sum(axis=1)
        statistic = np.sum(scores**2 / np.where(kept, values, np.inf), axis=1)
        return fdtrc(rank, freedom, statistic / rank)

    def _cross_products(self, m: int) -> tuple[Floats, Floats]:
        """B'B and B'X for the bases of all columns, a slab of rows at a time."""
        if m not in self._products:
            X = self._X
            size = m * self._X.shape[1]
            unit = (X - X.min(axis=0)) / np.ptp(X, axis=0)
            gram = np.zeros((size, size))
            moments = np.zeros((size, X.shape[1]))
            for start in range(0, self._n, 4096):
                B = basis(unit[start : start + 4096], m)
                gram += B.T @ B
                moments += B.T @ X[start : start + 4096]
            self._products[m] = gram, moments
        return self._products[m]


def basis_size(n: int, q: int) -> int:
    return 10 if n >= 30 * q else max(4, -(-n // 30))


def basis(unit: Floats, m: int) -> Floats:
    """m cubic B-splines on equal knots for each column of `unit` (n, d) in [0, 1]: (n, d * m)."""
    position = unit * (m - 3)
    cell = np.minimum(position.astype(int), m - 4)
    t = position - cell
    s = 1 - t
    pieces = np.stack([s**3, 4 - 3 * t**2 * (1 + s), 4 - 3 * s**2 * (1 + t), t**3], axis=-1) / 6
    B = np.zeros((*unit.shape, m))
    np.put_along_axis(B, cell[..., None] + np.arange(4), pieces, axis=-1)
    return B.reshape(len(unit), -1)


@lru_cache(maxsize=8)
def _penalties(q: int, m: int) -> tuple[Floats, Floats, Floats]:
    """Return the pin, the ridge and the roughness penalty of q blocks of m coefficients.

    Each block sums to one, so differences of the blocks' constants are held by the ridge alone.
    They never reach the fit, and pinning them keeps the system well conditioned.
    """
    differences = np.diff(np.eye(m), 2, axis=0)
    pin = np.kron(np.eye(q) - 1 / q, np.full((m, m), 1 / m))
    return pin, RIDGE * np.eye(q * m), np.kron(np.eye(q), differences.T @ differences)


def _invert(matrix: Floats) -> Floats:
    lower, failed = dpotrf(matrix.T, lower=True, overwrite_a=True)
    if failed:
        raise ValueError("the spline model is singular: some columns determine others exactly")
    half = dpotri(lower, lower=True, overwrite_c=True)[0]
    inverse = half + half.T
    inverse.flat[:: len(inverse) + 1] /= 2
    return inverse


def _root(gram: Floats) -> Floats:
    """R with R R' = gram, by pivoted Cholesky at unit diagonal, so that faint columns count."""
    scale = np.sqrt(gram.diagonal())
    safe = np.where(scale > 0, scale, 1.0)
    lower, pivots, rank, _ = dpstrf(gram / safe / safe[:, None], lower=True)
    return np.tril(lower)[np.argsort(pivots), :rank] * scale[:, None]
