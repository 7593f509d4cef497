"""LISTEN: with equal noise variances, a leaf has the least entry in the precision's diagonal.

Model: x_j = Σ b_ij x_i + ε_j, with equal noise variances (Ghoshal and Honorio, AISTATS 2018).
"""

import numpy as np
from scipy.optimize import linprog

from losam.base.arrays import Floats
from losam.methods.result import Ordering


def fit(X: Floats, seed: int, form: str = "plain") -> Ordering:
    """The causal order of the (n, d) data."""
    C = np.atleast_2d(np.cov(X.T))
    return Ordering((_plain(C) if form == "plain" else _clime(C, len(X)))[::-1])


def _plain(C: Floats) -> list[int]:
    W = np.linalg.inv(C)
    remaining = list(range(len(C)))
    leaves = []
    while remaining:
        leaves.append(leaf := remaining.pop(int(W.diagonal()[remaining].argmin())))
        W = W - np.outer(W[:, leaf], W[leaf]) / W[leaf, leaf]
    return leaves


def _clime(C: Floats, n: int) -> list[int]:
    """Order by CLIME's sparse precision matrix, updated around each leaf that is removed."""
    d = len(C)
    slack = 4 * np.sqrt(np.log(d / np.sqrt(0.05)) / n)

    def column(j: int, among: list[int]) -> Floats:
        if among == [j]:
            return np.array([1 / C[j, j]])
        block = C[np.ix_(among, among)]
        unit = 1.0 * np.equal(among, j)
        limits = np.block([[block, -block], [-block, block]]), np.r_[slack + unit, slack - unit]
        positive, negative = linprog(np.ones(2 * len(among)), *limits).x.reshape(2, -1)
        return positive - negative

    remaining = list(range(d))
    leaves = []
    W = np.column_stack([column(j, remaining) for j in range(d)])
    W = np.where(np.abs(W) <= np.abs(W.T), W, W.T)
    while remaining:
        leaves.append(leaf := remaining.pop(int(W.diagonal()[remaining].argmin())))
        touched = [j for j in remaining if W[j, leaf]]
        for j in touched:
            among = [k for k in remaining if k in touched or W[k, j]]
            W[among, j] = W[j, among] = column(j, among)
    return leaves
