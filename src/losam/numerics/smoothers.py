"""Linear smoothers with exact leave-one-out residuals. One factorisation serves every response."""

from functools import cache

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.gram import gaussian
from losam.numerics.regression import inverse_cholesky

RIDGE = 0.03  # on the nonlinear terms: more is smoother, and blunts sharp bends


def rank_transform(x: Floats) -> Floats:
    """Onto [0, 1], halfway between the values and their ranks: knots follow both data and range."""
    ordered = np.sort(x)
    ranks = (np.searchsorted(ordered, x, "left") + np.searchsorted(ordered, x, "right")) / 2
    low, high = np.quantile(x, [0.005, 0.995])
    return (ranks / len(x) + np.clip((x - low) / (high - low or 1.0), 0, 1)) / 2


def design(predictors: Floats, ranked: Floats, count: int) -> Floats:
    """Rows: a constant, the q predictors, then `count` evenly spaced Gaussian bumps for each."""
    return np.vstack([np.ones(predictors.shape[1]), predictors, *(bumps(u, count) for u in ranked)])


def bumps(u: Floats, count: int) -> Floats:
    """Evenly spaced over [0, 1], each as wide as the step between them."""
    return gaussian(_centres(count), u[None], (count - 1) ** 2 / 2)


@cache
def _centres(count: int) -> Floats:
    return np.linspace(0, 1, count)[None]


def coefficients(basis: Floats, q: int, y: Floats) -> Floats:
    """The ridge coefficients of y on a (k, n) basis, whose constant and q lines are free."""
    return np.linalg.solve(basis @ basis.T + np.diag(_ridge(basis, q)), basis @ y)


def leave_one_out(basis: Floats, q: int, Y: Floats) -> tuple[Floats, float]:
    """Residuals of the rows of Y on a `design` of q predictors, and the degrees of freedom used."""
    whitened = whiten(basis, _ridge(basis, q))
    leverage = np.einsum("ka,ka->a", whitened, whitened)
    residuals = Y - (Y @ whitened.T) @ whitened
    return residuals / np.maximum(1 - leverage, 1e-3), float(leverage.sum())


def whiten(basis: Floats, ridge: Floats) -> Floats:
    """W such that W'W is the hat matrix of the ridge regression on the rows of `basis`."""
    gram = basis @ basis.T
    gram.flat[:: len(gram) + 1] += ridge
    return inverse_cholesky(gram) @ basis


def _ridge(basis: Floats, q: int) -> Floats:
    """Return the penalty. Only the bumps are shrunk, so a fit falls back on a linear one."""
    return np.where(np.arange(len(basis)) <= q, 1e-9, RIDGE)
