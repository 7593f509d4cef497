"""Comparing within strata: units, times, or the levels of a large category (fixed effects)."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.folds import Folds


def demeaned(values: Floats, strata: Sequence[Ints], weights: Floats) -> Floats:
    """The residuals of the (n,) or (n, k) values on an indicator for each level of each stratum.

    With no stratum, they are the values less their mean. The regression is weighted.
    """
    n = len(values)
    roots = np.sqrt(weights)
    blocks = []
    for level in strata or [np.zeros(n, int)]:
        lengths = np.sqrt(np.bincount(level, weights))
        blocks.append(sparse.csr_array((roots / lengths[level], (np.arange(n), level))))
    design = sparse.hstack(blocks, format="csr")
    Y = values.reshape(n, -1) * roots[:, None]
    if len(blocks) == 1:  # its columns are orthonormal
        Y -= design @ (design.T @ Y)
    else:
        for y in Y.T:
            y -= design @ lsqr(design, y, atol=1e-10, btol=1e-10)[0]
    return (Y / roots[:, None]).reshape(values.shape)


def level_sums(values: Floats, level: Ints, folds: Folds) -> Floats:
    """For each row, the weighted sum of the values at its level, outside its fold."""
    sums = np.empty(len(values))
    for fitted, held_out in folds.splits():
        weighted = (folds.weights * values)[fitted]
        sums[held_out] = np.bincount(level[fitted], weighted, level.max() + 1)[level[held_out]]
    return sums


def share_within(values: Floats, strata: Sequence[Ints]) -> float:
    """The share of the values' variance that is left within the strata."""
    return float(demeaned(values, strata, np.ones(len(values))).var() / (values.var() or 1.0))
