"""Kernel ridge regressions without an intercept, as NoGAM and NHTS use them."""

from itertools import combinations_with_replacement
from math import comb, factorial, prod

import numpy as np
from scipy.linalg import LinAlgError
from scipy.linalg.blas import dtrsv
from scipy.linalg.lapack import dpotrf, dpotrs

from losam.base.arrays import Floats
from losam.numerics.gram import factor, full_factor, gaussian, gaussian_triangle


def solve_ridge(K: Floats, ridge: float, Y: Floats) -> Floats:
    """Return (K + ridge I)^-1 Y. Only the upper triangle of K is read, and it is overwritten."""
    K.flat[:: len(K) + 1] += ridge
    lower, failed = dpotrf(K.T, lower=True, clean=False, overwrite_a=True)
    if failed:
        raise LinAlgError("a kernel matrix is not positive definite")
    if Y.ndim == 1:
        return dtrsv(lower, dtrsv(lower, Y, lower=True), lower=True, trans=True)
    return dpotrs(lower, Y, lower=True)[0]


def out_of_fold_residual(predictors: Floats, y: Floats, gamma: float, ridge: float) -> Floats:
    """Residual when each half of the rows is predicted from the other, with a Gaussian kernel."""
    half = (len(y) + 1) // 2
    y1, y2 = y[:half], y[half:]
    if len(predictors) <= 4:  # few dimensions, so a low rank: solve in the factor's space
        L = factor(predictors, gamma, tolerance=1e-13)
        L1, L2 = L[:, :half], L[:, half:]
        fit1 = solve_ridge(L2 @ L2.T, ridge, L2 @ y2) @ L1
        fit2 = solve_ridge(L1 @ L1.T, ridge, L1 @ y1) @ L2
    else:
        Z1, Z2 = predictors[:, :half].copy(), predictors[:, half:].copy()
        between = gaussian(Z1, Z2, gamma)
        fit1 = between @ solve_ridge(gaussian_triangle(Z2, gamma), ridge, y2)
        fit2 = solve_ridge(gaussian_triangle(Z1, gamma), ridge, y1) @ between
    return y - np.concatenate([fit1, fit2])


def cross_validated_residual(
    predictors: Floats, y: Floats, gamma: float, ridge: float, folds: int
) -> Floats:
    """The same with any number of consecutive folds."""
    L = (
        factor(predictors, gamma, 1e-12)
        if len(predictors) <= 4
        else full_factor(predictors, gamma, 1e-12)
    )
    gram = L @ L.T
    moments = L @ y
    left = []
    for part, held_out in zip(
        np.array_split(L, folds, axis=1), np.array_split(y, folds), strict=True
    ):
        weights = solve_ridge(gram - part @ part.T, ridge, moments - part @ held_out)
        left.append(held_out - weights @ part)
    return np.concatenate(left)


def polynomial_residuals(predictors: Floats, Y: Floats, degree: int, ridge: float) -> Floats:
    """In-sample residuals of the columns of Y, with the kernel (1 + v.w / q)^degree."""
    q, n = predictors.shape
    points = np.vstack([np.ones(n), predictors / np.sqrt(q)])
    if comb(q + degree, q) < n / 3:
        features = _monomials(points, degree)
        stacked = np.vstack([features.T, np.sqrt(ridge) * np.eye(len(features))])
        basis = np.linalg.qr(stacked)[0][:n]
        return Y - basis @ (basis.T @ Y)
    K = _power(points.T @ points, degree)
    try:
        weights = solve_ridge(K.copy(), ridge, Y)
    except LinAlgError:
        weights = np.linalg.lstsq(K + ridge * np.eye(n), Y)[0]
    return Y - K @ weights


def _power(base: Floats, exponent: int) -> Floats:
    """Return a power by repeated squaring, which is many times faster than numpy's `**`."""
    if exponent == 1:
        return base
    root = _power(base, exponent // 2)
    return root * root * base if exponent % 2 else root * root


def _monomials(points: Floats, degree: int) -> Floats:
    """Features whose inner product is (v.w)^degree, by the multinomial theorem."""
    features = []
    for term in combinations_with_replacement(range(len(points)), degree):
        ways = factorial(degree) // prod(factorial(term.count(k)) for k in set(term))
        features.append(np.sqrt(ways) * points[list(term)].prod(axis=0))
    return np.array(features)
