"""Categories with no order: a multinomial logit."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from losam.base.arrays import Floats
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.noise.model import Fit, Rows


class Categorical:
    words = "is a category, so the chance of each level is fitted"
    refits = ()
    least_tail = 0.0

    def __init__(self, y: Floats, draws: Floats) -> None:
        self.levels, self._which = np.unique(y, return_inverse=True)
        self._draws = draws

    def fit(self, regression: Regression, rows: Rows) -> Fit:
        which, draws = self._which[rows], self._draws[rows]
        n, count, every = len(which), len(self.levels), np.arange(len(which))
        basis = regression.inverse @ regression.basis * np.sqrt(n)
        # Whitening has folded the ridge in: this is what the basis lacks of being orthonormal.
        ridge = 3 * (n * np.eye(len(basis)) - basis @ basis.T) + tuning.LOGIT_RIDGE * np.eye(
            len(basis)
        )

        def objective(flat: Floats) -> tuple[float, Floats]:
            weights = flat.reshape(count, -1)
            chances, pull = _chances(weights @ basis), weights @ ridge
            value = np.vdot(weights, pull) / 2 - np.log(chances[which, every] + 1e-300).sum()
            chances[which, every] -= 1
            return value / n, (chances @ basis.T + pull).ravel() / n

        options = {"maxiter": 60, "ftol": 0.01 / n}
        start = np.zeros((count, len(basis)))
        start[:, 0] = np.log((np.bincount(which, minlength=count) + 0.1) / n * count)
        weights = minimize(
            objective, start.ravel(), jac=True, method="L-BFGS-B", options=options
        ).x.reshape(count, -1)
        chances = _chances(weights @ basis)
        own = chances[which, every]
        # Akaike's correction stands in for leaving each row out.
        neg_log_density = (count - 1) * regression.leverage - np.log(own + 1e-6)

        def residual() -> Floats:
            drawn = np.cumsum(chances, axis=0)[which, every] - draws * own
            return ndtri(drawn.clip(1e-9, 1 - 1e-9))

        coefficients = weights @ regression.inverse * np.sqrt(n)
        return Fit(
            self,
            neg_log_density.sum(),
            neg_log_density.copy,
            (count - 1) * regression.edf,
            residual,
            coefficients,
            _chances,
        )


def _chances(logits: Floats) -> Floats:
    odds = np.exp(logits - logits.max(axis=0))
    return odds / odds.sum(axis=0)
