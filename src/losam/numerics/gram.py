"""Gaussian Gram matrices, whole or as low-rank factors. Points are columns of a (q, n) array."""

import numpy as np
from scipy.linalg.lapack import dpstrf

from losam.base.arrays import Floats
from losam.numerics.compiled import decay, helper, kernel


@helper
def _distances_from(A: Floats, a: int, B: Floats, start: int, out: Floats) -> None:
    """Squared distances from point a of A to the points of B from `start` on."""
    for b in range(len(out)):
        out[b] = 0.0
    for k in range(len(A)):
        centre = A[k, a]
        others = B[k, start:]
        for b in range(len(out)):
            out[b] += (others[b] - centre) ** 2


@kernel("f8[::1](f8[:, ::1])")
def pair_distances(Z: Floats) -> Floats:
    """The squared distance of every unordered pair."""
    n = Z.shape[1]
    out = np.empty(n * (n - 1) // 2)
    filled = 0
    for a in range(n - 1):
        _distances_from(Z, a, Z, a + 1, out[filled : filled + n - a - 1])
        filled += n - a - 1
    return out


@kernel("f8[:, ::1](f8[:, ::1], f8[:, ::1], f8)")
def gaussian(A: Floats, B: Floats, gamma: float) -> Floats:
    """exp(-gamma |a - b|^2) for each point a of A and b of B."""
    out = np.empty((A.shape[1], B.shape[1]))
    for a in range(A.shape[1]):
        row = out[a]
        _distances_from(A, a, B, 0, row)
        for b in range(len(row)):
            row[b] = decay(gamma * row[b])
    return out


@kernel("f8(f8[::1], f8[::1])", reorder=True)
def _dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for a in range(len(x)):
        total += x[a] * y[a]
    return total


@kernel("f8(f8[:, ::1], f8, f8[:, ::1])")
def weighted_sum(Z: Floats, gamma: float, weights: Floats) -> float:
    """The sum of `gaussian(Z, Z, gamma) * weights` for symmetric weights, from one triangle."""
    n = Z.shape[1]
    buffer = np.empty(n)
    total = 0.0
    for a in range(n):
        row = buffer[:a]
        _distances_from(Z, a, Z, 0, row)
        for b in range(a):
            row[b] = decay(gamma * row[b])
        total += 2 * _dot(row, weights[a, :a]) + weights[a, a]
    return total


def factor(Z: Floats, gamma: float, tolerance: float = 1e-11) -> Floats:
    """L (rank, n) with L'L within `tolerance` of the Gram matrix: pivoted Cholesky."""
    n = Z.shape[1]
    L = np.empty((min(n, 32), n))
    unexplained = np.ones(n)
    for rank in range(n):
        pivot = int(unexplained.argmax())
        if unexplained[pivot] <= tolerance:
            return L[:rank]
        if rank == len(L):
            L = np.concatenate([L, np.empty_like(L)])[:n]
        column = gaussian(Z[:, pivot : pivot + 1].copy(), Z, gamma)[0]
        L[rank] = (column - L[:rank, pivot] @ L[:rank]) / np.sqrt(unexplained[pivot])
        unexplained -= L[rank] ** 2
    return L


def full_factor(Z: Floats, gamma: float, tolerance: float) -> Floats:
    """The same by LAPACK, from the whole matrix: quicker where the rank is in the hundreds."""
    lower, pivots, rank, _ = dpstrf(
        gaussian(Z, Z, gamma).T, tolerance, lower=True, overwrite_a=True
    )
    return np.tril(lower[:, :rank])[np.argsort(pivots)].T


def centred_factor(Z: Floats, gamma: float) -> Floats:
    """A factor of the doubly centred Gram matrix."""
    L = factor(Z, gamma) if len(Z) <= 2 else full_factor(Z, gamma, 1e-10)
    return L - L.mean(axis=1, keepdims=True)
