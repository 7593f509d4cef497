"""Categories with no order: P(y = k | pa) ∝ exp f_k(pa), the multinomial logit (McFadden, 1974)."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from losam.base.arrays import Bools, Floats
from losam.numerics.probit import Start
from losam.numerics.regression import Regression, newton
from losam.structure import tuning
from losam.structure.noise.model import Fit, Rows

NEWTON_UP_TO = 40  # weights: its steps are few, but each costs their square
MAX_STEPS = 30  # of L-BFGS


class Categorical:
    """The multinomial logit of one child."""

    words = "is a category, so the probability of each level is fitted"
    refits = ()
    iterative = True
    least_tail = 0.0

    def __init__(self, y: Floats, draws: Floats) -> None:
        self.levels, self._which = np.unique(y, return_inverse=True)
        self._draws = draws

    def fit(self, regression: Regression, rows: Rows, near: Start | None = None) -> Fit:
        which = self._which[rows]
        draws = self._draws[rows]
        n = len(which)
        count = len(self.levels)
        every = np.arange(len(which))
        whitening = regression.inverse * np.sqrt(n)
        basis = whitening @ regression.basis
        ridge = 3 * (whitening * regression.ridge) @ whitening.T
        ridge += tuning.LOGIT_RIDGE * np.eye(len(basis))
        leverage = regression.leverage_of(basis / np.sqrt(n))

        seen = np.equal.outer(np.arange(count), which)
        weights = _fit_logit(basis, ridge, seen, near)
        probabilities = _probabilities(weights @ basis)
        pearson = (seen - probabilities) / np.sqrt(
            (probabilities * (1 - probabilities)).mean(axis=1) + 1e-6
        )[:, None]
        observed_probability = probabilities[which, every]
        # Akaike's correction stands in for leaving each row out.
        neg_log_density = (count - 1) * leverage - np.log(observed_probability + 1e-6)

        def residual() -> Floats:
            drawn = np.cumsum(probabilities, axis=0)[which, every] - draws * observed_probability
            return ndtri(drawn.clip(1e-9, 1 - 1e-9))

        coefficients = weights @ whitening
        return Fit(
            self,
            neg_log_density.sum(),
            neg_log_density.copy,
            (count - 1) * float(leverage.sum()),
            residual,
            coefficients,
            _probabilities,
            pearson=pearson * np.sqrt(1 - 1 / count),
        )


def _fit_logit(basis: Floats, ridge: Floats, seen: Bools, near: Start | None) -> Floats:
    """Fit a multinomial logit on a whitened basis, by Newton's method or, if large, L-BFGS."""
    count, n = seen.shape
    size = len(seen) * len(basis)
    rows = basis.astype(np.float32)
    picked = np.flatnonzero(seen)
    observed = seen @ basis.T

    def objective(flat: Floats) -> tuple[float, Floats, Floats]:
        weights = flat.reshape(count, -1)
        probabilities = _probabilities(weights.astype(np.float32) @ rows)
        pull = weights @ ridge
        value = np.vdot(weights, pull) / 2 - np.log(probabilities.take(picked)).sum(dtype=float)
        return float(value), (probabilities @ rows.T - observed + pull).ravel(), probabilities

    def with_curvature(flat: Floats) -> tuple[float, Callable[[], tuple[Floats, Floats]]]:
        value, gradient, probabilities = objective(flat)

        def derivatives() -> tuple[Floats, Floats]:
            weighted = probabilities[:, None] * basis
            curvature = -weighted.reshape(size, n) @ weighted.reshape(size, n).T
            blocks = curvature.reshape(count, len(basis), count, -1)
            levels = np.arange(count)
            blocks[levels, :, levels] += weighted @ basis.T + ridge
            return gradient, curvature + 1e-3 * np.eye(size)

        return value, derivatives

    start = np.zeros((count, len(basis)))
    counts = seen.sum(axis=1) + 0.1
    start[:, 0] = np.log(counts / n * count)
    starts = [start.ravel()]
    if near:
        starts.append((near.hidden @ basis.T / n).ravel())
    if size <= NEWTON_UP_TO:
        return newton(starts, with_curvature, tolerance=0.1).reshape(count, -1)

    # A level's curvature goes with its count, so on this scale rare ones converge as fast.
    scale = np.repeat(counts**-0.5, len(basis))

    def scaled(flat: Floats) -> tuple[float, Floats]:
        value, gradient, _ = objective(flat * scale)
        return value + n, gradient * scale

    options = {"maxiter": MAX_STEPS, "ftol": 0.1 / n}
    best = min(starts, key=lambda flat: objective(flat)[0])
    found = minimize(scaled, best / scale, jac=True, method="L-BFGS-B", options=options)
    return (found.x * scale).reshape(count, -1)


def _probabilities(logits: Floats) -> Floats:
    odds = np.exp(np.maximum(logits - logits.max(axis=0), -30))  # no subnormal, which is slow
    return odds / odds.sum(axis=0)
