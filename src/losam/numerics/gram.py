"""Gaussian Gram matrices, whole or as low-rank factors. Points are columns of a (q, n) array."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg.lapack import dpstrf

from losam.base.arrays import Floats
from losam.numerics.compiled import decay, helper, kernel

BLOCK = 48  # rows of a Gram matrix that are held at once, to stay in the processor's cache


@helper
def _distances_from(A: Floats, a: int, B: Floats, start: int, out: Floats) -> None:
    """Squared distances from point a of A to the points of B from `start` on."""
    for b in range(len(out)):
        out[b] = 0.0
    whole = len(A) - len(A) % 3
    for k in range(0, whole, 3):  # three coordinates to a pass, as `out` is the bottleneck
        x, y, z = A[k, a], A[k + 1, a], A[k + 2, a]
        xs, ys, zs = B[k, start:], B[k + 1, start:], B[k + 2, start:]
        for b in range(len(out)):
            out[b] = out[b] + (xs[b] - x) ** 2 + (ys[b] - y) ** 2 + (zs[b] - z) ** 2
    for k in range(whole, len(A)):
        x, xs = A[k, a], B[k, start:]
        for b in range(len(out)):
            out[b] += (xs[b] - x) ** 2


@helper
def _gaussian_from(A: Floats, a: int, B: Floats, gamma: float, out: Floats) -> None:
    """The kernel between point a of A and the first points of B."""
    _distances_from(A, a, B, 0, out)
    for b in range(len(out)):
        out[b] = decay(gamma * out[b])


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
        _gaussian_from(A, a, B, gamma, out[a])
    return out


@kernel("f8[:, ::1](f8[:, ::1], f8)")
def gaussian_triangle(Z: Floats, gamma: float) -> Floats:
    """`gaussian(Z, Z, gamma)` from the diagonal rightwards. The other entries are not set.

    Its transpose is what LAPACK takes as a lower triangle.
    """
    n = Z.shape[1]
    out = np.empty((n, n))
    for a in range(n):
        row = out[a, a:]
        _distances_from(Z, a, Z, a, row)
        for b in range(len(row)):
            row[b] = decay(gamma * row[b])
    return out


@kernel("f8(f8[::1], f8[::1])", reorder=True)
def _dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for a in range(len(x)):
        total += x[a] * y[a]
    return total


def lower_blocks(n: int, height: int = BLOCK) -> Iterator[tuple[slice, slice]]:
    """Cover the lower triangle of an n x n matrix by blocks of rows, each up to the diagonal."""
    for start in range(0, n, height):
        yield slice(start, start + height), slice(start + height)


def weighted_sum(Z: Floats, gamma: float, L: Floats) -> float:
    """The sum of `gaussian(Z, Z, gamma) * (L.T @ L)`, with neither matrix held whole."""
    return sum(
        _weighted_rows(Z, gamma, rows.start, L[:, rows].T @ L[:, columns])
        for rows, columns in lower_blocks(Z.shape[1])
    )


@kernel("f8(f8[:, ::1], f8, i8, f8[:, ::1])")
def _weighted_rows(Z: Floats, gamma: float, start: int, weights: Floats) -> float:
    buffer = np.empty(weights.shape[1])
    total = 0.0
    for k in range(len(weights)):
        a = start + k
        _gaussian_from(Z, a, Z, gamma, buffer[:a])
        total += 2 * _dot(buffer[:a], weights[k, :a]) + weights[k, a]
    return total


def factor(Z: Floats, gamma: float, tolerance: float = 1e-11) -> Floats:
    """L (rank, n) with L'L within `tolerance` of the Gram matrix: pivoted Cholesky."""
    n = Z.shape[1]
    unexplained = np.ones(n)
    L = np.empty((0, n))
    rank = 0
    while rank == len(L) < n:
        L = np.concatenate([L, np.empty((min(max(rank, 64), n - rank), n))])
        rank = _extend_factor(Z, gamma, tolerance, L, rank, unexplained)
    return L[:rank]


@kernel("i8(f8[:, ::1], f8, f8, f8[:, ::1], i8, f8[::1])")
def _extend_factor(
    Z: Floats, gamma: float, tolerance: float, L: Floats, start: int, unexplained: Floats
) -> int:
    """Fill the rows of L from `start` on, and return the rank at which it stops."""
    n = len(unexplained)
    for rank in range(start, len(L)):
        pivot, largest = 0, unexplained[0]
        for b in range(n):
            if unexplained[b] > largest:
                pivot, largest = b, unexplained[b]
        if largest <= tolerance:
            return rank
        new = L[rank]
        _gaussian_from(Z, pivot, Z, gamma, new)
        whole = rank - rank % 4
        for r in range(0, whole, 4):
            l0, l1, l2, l3 = L[r], L[r + 1], L[r + 2], L[r + 3]
            c0, c1, c2, c3 = l0[pivot], l1[pivot], l2[pivot], l3[pivot]
            for b in range(n):
                new[b] -= c0 * l0[b] + c1 * l1[b] + c2 * l2[b] + c3 * l3[b]
        for r in range(whole, rank):
            l0, c0 = L[r], L[r, pivot]
            for b in range(n):
                new[b] -= c0 * l0[b]
        scale = 1 / np.sqrt(largest)
        for b in range(n):
            new[b] *= scale
            unexplained[b] -= new[b] ** 2
    return len(L)


def full_factor(Z: Floats, gamma: float, tolerance: float) -> Floats:
    """The same by LAPACK, from the whole matrix: quicker where the rank is in the hundreds."""
    lower, pivots, rank, _ = dpstrf(
        gaussian_triangle(Z, gamma).T, tolerance, lower=True, overwrite_a=True
    )
    return np.tril(lower[:, :rank])[np.argsort(pivots)].T


def centred_factor(Z: Floats, gamma: float) -> Floats:
    """A factor of the doubly centred Gram matrix."""
    L = factor(Z, gamma) if len(Z) <= 2 else full_factor(Z, gamma, 1e-10)
    return L - L.mean(axis=1, keepdims=True)
