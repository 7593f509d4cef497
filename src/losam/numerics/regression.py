"""A weighted ridge regression on one basis, factorised once for any number of responses."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from losam.base.arrays import Floats

MAX_LEVERAGE = 0.95  # caps a leave-one-out residual: less is steadier, and hides overfitting
MAX_STEPS = 25  # of Newton's method
WIDE = 16  # functions
JITTERS = (1e-10, 1e-7, 1e-4)  # shares of the diagonal, tried in turn


class Regression:
    """`basis` is (p, n). `borrowed` is each row's leverage on the choice of the basis itself."""

    def __init__(
        self,
        basis: Floats,
        ridge: Floats,
        weights: Floats | None = None,
        borrowed: Floats | float = 0.0,
        inverse: Floats | None = None,
    ) -> None:
        self.basis = basis
        self.ridge = ridge
        self.weights = weights
        self.borrowed = borrowed
        self._scaled = basis if weights is None else basis * np.sqrt(weights)
        if inverse is None:
            gram = self._scaled @ self._scaled.T
            gram.flat[:: len(gram) + 1] += ridge + 1e-13 * gram.diagonal()
            inverse = inverse_cholesky(gram)
        self.inverse: Floats = inverse  # of the Cholesky factor

    @cached_property
    def leverage(self) -> Floats:
        """A wide basis is whitened in single precision, which moves a leverage by about 1e-5."""
        kind = np.float32 if len(self.basis) > WIDE else float
        return self.leverage_of(self.inverse.astype(kind) @ self._scaled.astype(kind, copy=False))

    def leverage_of(self, whitened: Floats) -> Floats:
        """Return the leverages, from the weighted basis times an inverse Cholesky factor."""
        squares = np.einsum("ka,ka->a", whitened, whitened).astype(float)
        return np.minimum(squares + self.borrowed, MAX_LEVERAGE)

    @cached_property
    def inflation(self) -> Floats:
        """What a residual is multiplied by when its row is left out of the fit."""
        return 1 / (1 - self.leverage)

    @cached_property
    def edf(self) -> float:
        return float(self.leverage.sum())

    def coefficients(self, Y: Floats) -> Floats:
        return self.projected(Y) @ self.inverse

    def projected(self, Y: Floats) -> Floats:
        """The first k squares add up to what the first k functions explain."""
        return (Y if self.weights is None else Y * self.weights) @ self.basis.T @ self.inverse.T

    def leading(self, k: int) -> "Regression":
        """Return the regression on the first k functions alone."""
        return Regression(
            self.basis[:k], self.ridge[:k], self.weights, inverse=self.inverse[:k, :k]
        )

    def reweighted(self, weights: Floats) -> "Regression":
        return Regression(
            self.basis, self.ridge, weights * (len(weights) / weights.sum()), self.borrowed
        )

    def with_leverage(self, leverage: Floats) -> "Regression":
        """Return it with the `leverage` of a larger fit, of which the basis was a part."""
        borrowed = np.maximum(leverage - self.leverage, 0)
        whole = Regression(self.basis, self.ridge, self.weights, borrowed, self.inverse)
        whole.leverage = np.minimum(self.leverage + borrowed, MAX_LEVERAGE)
        return whole


def inverse_cholesky(gram: Floats) -> Floats:
    """L^-1, where L L' = gram. If rounding has made it indefinite, its diagonal is raised first."""
    lower, failed = dpotrf(gram, lower=True)
    for jitter in JITTERS:
        if failed:
            lower, failed = dpotrf(gram + np.diag(jitter * (1 + gram.diagonal())), lower=True)
    if failed:
        raise np.linalg.LinAlgError("a regression's Gram matrix is not positive definite")
    return dtrtri(lower, lower=True)[0]


def newton(
    starts: Sequence[Floats],
    objective: Callable[[Floats], tuple[float, Callable[[], tuple[Floats, Floats]]]],
    tolerance: float = 0.02,
) -> Floats:
    """Minimise a convex function, which gives its value and a way to its first two derivatives.

    It goes from the best of the `starts`. The last derivatives that it asks for are at its result.
    """
    value, derivatives, point = min(
        ((*objective(start), start) for start in starts), key=lambda tried: tried[0]
    )
    for steps in count():
        gradient, curvature = derivatives()
        step = np.linalg.solve(curvature, gradient)
        if steps == MAX_STEPS or not step @ gradient > 2 * tolerance:
            break
        for length in 0.5 ** np.arange(12):
            trial = point - length * step
            trial_value, trial_derivatives = objective(trial)
            if trial_value < value:
                point = trial
                value = trial_value
                derivatives = trial_derivatives
                break
        else:
            break
    return point
