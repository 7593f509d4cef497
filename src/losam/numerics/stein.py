"""Stein estimates of the score and of its Jacobian's diagonal, from one Cholesky factor."""

import numpy as np
from scipy.linalg.blas import dsymm

from losam.base.arrays import Floats
from losam.numerics.gram import gaussian_triangle, pair_distances
from losam.numerics.ridge import solve_ridge

RIDGE = 0.001  # SCORE's, in Stein's estimator


def median_distance(Z: Floats) -> float:
    """SCORE's and NoGAM's bandwidth: the median positive distance between the columns of Z."""
    distances = pair_distances(Z)
    positive = int(np.count_nonzero(distances > 0))
    if not positive:
        return 1.0
    middle = len(distances) - positive + positive // 2
    distances.partition(middle)
    below = distances[middle] if positive % 2 else distances[:middle].max()
    return float(np.sqrt(below) + np.sqrt(distances[middle])) / 2


def lower_median_distance(Z: Floats) -> float:
    """CaPS's bandwidth: the lower median of all n^2 distances, the diagonal's zeros included."""
    n = Z.shape[1]
    distances = pair_distances(Z)
    middle = ((n * n - 1) // 2 - n) // 2
    distances.partition(middle)
    return float(np.sqrt(distances[middle])) or 1.0


def score(Z: Floats, bandwidth: float) -> Floats:
    """The (n, q) gradient of the log density."""
    K = gaussian_triangle(Z, 0.5 / bandwidth**2)
    X = Z.T - Z.mean(axis=1)
    moments = dsymm(1, K.T, np.column_stack([X, np.ones(len(X))]), lower=True)
    return solve_ridge(K, RIDGE * bandwidth, (moments[:, :-1] - X * moments[:, -1:]) / bandwidth**2)


def score_and_hessian(Z: Floats, bandwidth: float) -> tuple[Floats, Floats]:
    """Two (n, q) arrays: the gradient of the log density, and its Hessian's diagonal."""
    q = len(Z)
    s2 = bandwidth**2
    K = gaussian_triangle(Z, 0.5 / s2)
    X = Z.T - Z.mean(axis=1)
    # Sums of K_ab (z_a - z_b)^k expand into three products, so no n x n x q array is needed.
    moments = dsymm(1, K.T, np.column_stack([X, X**2, np.ones(len(X))]), lower=True)
    first = moments[:, :q]
    second = moments[:, q:-1]
    mass = moments[:, -1:]
    gradient = (first - X * mass) / s2
    curvature = (X**2 * mass - 2 * X * first + second) / s2**2 - mass / s2
    # The originals scale K by 1 / bandwidth; scaling the ridge the other way is the same.
    solved = solve_ridge(K, RIDGE * bandwidth, np.hstack([gradient, curvature]))
    return solved[:, :q], solved[:, q:] - solved[:, :q] ** 2


def score_and_cross_hessian(Z: Floats, bandwidth: float) -> tuple[Floats, Floats]:
    """The gradient of the log density (n, q), and its whole Hessian (n, q, q)."""
    q, n = Z.shape
    s2 = bandwidth**2
    K = gaussian_triangle(Z, 0.5 / s2)
    X = Z.T - Z.mean(axis=1)
    j, k = np.triu_indices(q)
    moments = dsymm(1, K.T, np.column_stack([X, X[:, j] * X[:, k], np.ones(n)]), lower=True)
    first = moments[:, :q]
    second = moments[:, q:-1]
    mass = moments[:, -1:]
    spread = X[:, j] * X[:, k] * mass - X[:, j] * first[:, k] - X[:, k] * first[:, j] + second
    curvature = spread / s2**2 - (j == k) * mass / s2
    solved = solve_ridge(K, RIDGE * bandwidth, np.hstack([(first - X * mass) / s2, curvature]))
    hessian = np.empty((n, q, q))
    hessian[:, j, k] = hessian[:, k, j] = solved[:, q:] - solved[:, j] * solved[:, k]
    return solved[:, :q], hessian
