"""NoGAM: a leaf's score is a function of its own regression residual.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear (Montagna et al., CLeaR 2023).
"""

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
    return peel_leaves(X, _prediction_errors)


def _prediction_errors(Z: Floats) -> list[float]:
    score = score_and_hessian(Z, median_distance(Z))[0]

    def error(j: int) -> float:
        noise = out_of_fold_residual(np.delete(Z, j, axis=0), Z[j], GAMMA, RIDGE)
        return float(np.mean(out_of_fold_residual(noise[None], score[:, j], GAMMA, RIDGE) ** 2))

    return each(error, range(len(Z)))
