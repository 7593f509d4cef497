"""CAM's additive model and the Stein estimators, computed as the paper's baselines computed them.

These are for timing the baselines as they were run, and are oracles for `splines` and `stein`. The
additive model is pyGAM's. The Stein estimators are our own numpy code, with the originals' dense
steps: an n x n x q array of differences, and one explicit inverse for each estimate.
"""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.numerics.splines import LAMBDAS, basis_size
from losam.numerics.stein import RIDGE


def fitted_gam(predictors: Floats, y: Floats) -> Any:
    """Return pyGAM's model of y on the (n, q) predictors, after two rounds of grid search."""
    pygam = optional("pygam")
    n, q = predictors.shape

    def best_of(smoothings: Any) -> Any:
        terms = pygam.terms.TermList(*(pygam.s(k, n_splines=basis_size(n, q)) for k in range(q)))
        model = pygam.LinearGAM(terms, fit_intercept=False)
        return model.gridsearch(predictors, y, lam=smoothings, objective="GCV", progress=False)

    coarse = best_of(list(LAMBDAS))
    return best_of(list(LAMBDAS[np.ravel(coarse.lam)[0]]))


class DenseStein:
    """Stein estimates for the columns of Z (q, n), with the median positive distance as width."""

    def __init__(self, Z: Floats) -> None:
        self._differences = Z.T[:, None] - Z.T
        distances = np.linalg.norm(self._differences, axis=2)
        self._width = np.median(distances[distances > 0]) if distances.any() else 1.0
        self._kernel = np.exp(-0.5 * (distances / self._width) ** 2) / self._width

    def score(self) -> Floats:
        """Return the gradient of the log density at each observation, as an (n, q) array."""
        return self._estimate(-self._differences / self._width**2)

    def hessian_diagonal(self) -> Floats:
        """Return the diagonal of the log density's Hessian at each observation."""
        curvature = self._differences**2 / self._width**4 - 1 / self._width**2
        return self._estimate(curvature) - self.score() ** 2

    def _estimate(self, terms: Floats) -> Floats:
        inverse = np.linalg.inv(self._kernel + RIDGE * np.eye(len(self._kernel)))
        return inverse @ np.einsum("ab,abj->aj", self._kernel, terms)
