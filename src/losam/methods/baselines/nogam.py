"""NoGAM: a leaf's score is a function of its own regression residual.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear (Montagna et al., CLeaR 2023).
"""

from collections.abc import Callable

import numpy as np

from losam.base.arrays import Floats
from losam.methods.baselines.peeling import peel_leaves
from losam.methods.result import Ordering
from losam.numerics.ridge import out_of_fold_residual
from losam.numerics.stein import median_distance, score_and_hessian
from losam.numerics.threads import each

RIDGE = 0.01  # of the kernel regression, as in the original
GAMMA = RIDGE  # the original documents 0.1, but passes its ridge value here


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    return peel(X, kernel_ridge_residual)


def kernel_ridge_residual(predictors: Floats, y: Floats) -> Floats:
    """The out-of-fold residual of y on the (q, n) predictors."""
    return out_of_fold_residual(predictors, y, GAMMA, RIDGE)


def peel(X: Floats, residual: Callable[[Floats, Floats], Floats]) -> Ordering:
    """The order under this regression, which takes (q, n) predictors and a response."""

    def prediction_errors(Z: Floats) -> list[float]:
        score = score_and_hessian(Z, median_distance(Z))[0]

        def error(j: int) -> float:
            noise = residual(np.delete(Z, j, axis=0), Z[j])
            return float(np.mean(residual(noise[None], score[:, j]) ** 2))

        return each(error, range(len(Z)))

    return peel_leaves(X, prediction_errors)
