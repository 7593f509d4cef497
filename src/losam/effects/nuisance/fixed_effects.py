"""Fixed effects of units, periods or the levels of a large category."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.folds import Folds


def demeaned(values: Floats, fixed_effects: Sequence[Ints], weights: Floats) -> Floats:
    """Return the within transformation of the (n,) or (n, k) values.

    These are the residuals of a weighted regression on an indicator for each level of each fixed
    effect or, if there is none, on a constant.
    """
    n = len(values)
    roots = np.sqrt(weights)
    blocks = []
    for level in fixed_effects or [np.zeros(n, int)]:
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
    """Return for each row the weighted sum of the values at its level, outside its fold."""
    sums = np.empty(len(values))
    for fitted, held_out in folds.splits():
        weighted = (folds.weights * values)[fitted]
        sums[held_out] = np.bincount(level[fitted], weighted, level.max() + 1)[level[held_out]]
    return sums


def within_variance_fraction(values: Floats, fixed_effects: Sequence[Ints]) -> float:
    """Return the fraction of the variance that remains within the fixed effects."""
    return float(
        demeaned(values, fixed_effects, np.ones(len(values))).var() / (values.var() or 1.0)
    )


def is_constant_within(values: Floats | Ints, level: Floats | Ints) -> bool:
    """Return whether the values that are not missing are the same at each level."""
    known = ~np.isnan(values + level)
    order = np.argsort(level[known], kind="stable")
    return not np.any((np.diff(level[known][order]) == 0) & (np.diff(values[known][order]) != 0))
