"""NoGAM: a leaf's score is a function of its own regression residual.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear (Montagna et al., CLeaR 2023).
"""

from collections.abc import Callable

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.baselines.peeling import peel_leaves
from losam.methods.result import Ordering
from losam.numerics import stein
from losam.numerics.on_libraries import DenseStein
from losam.numerics.ridge import out_of_fold_residual
from losam.numerics.threads import each

RIDGE = 0.01  # of the kernel regression, as in the original
GAMMA = RIDGE  # the original documents 0.1, but passes its ridge value here


def fit(X: Floats, seed: int, backend: str = "compiled") -> Ordering:
    """Return the causal order of the (n, d) data."""
    if backend == "libraries":
        return peel(X, _scikit_learn_residual, lambda Z: DenseStein(Z).score())
    return peel(X, kernel_ridge_residual)


def kernel_ridge_residual(predictors: Floats, y: Floats) -> Floats:
    """The out-of-fold residual of y on the (q, n) predictors."""
    return out_of_fold_residual(predictors, y, GAMMA, RIDGE)


def _scikit_learn_residual(predictors: Floats, y: Floats) -> Floats:
    model = optional("sklearn.kernel_ridge").KernelRidge(alpha=RIDGE, kernel="rbf", gamma=GAMMA)
    return y - optional("sklearn.model_selection").cross_val_predict(model, predictors.T, y, cv=2)


def _stein_score(Z: Floats) -> Floats:
    return stein.score(Z, stein.median_distance(Z))


def peel(
    X: Floats,
    residual: Callable[[Floats, Floats], Floats],
    estimate_score: Callable[[Floats], Floats] = _stein_score,
) -> Ordering:
    """Return the order under this regression, which takes (q, n) predictors and a response."""

    def prediction_errors(Z: Floats) -> list[float]:
        score = estimate_score(Z)

        def error(j: int) -> float:
            noise = residual(np.delete(Z, j, axis=0), Z[j])
            return float(np.mean(residual(noise[None], score[:, j]) ** 2))

        return each(error, range(len(Z)))

    return peel_leaves(X, prediction_errors)
