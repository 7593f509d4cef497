"""Ordered probit: y = k where t_k < f(pa) + ε <= t_(k+1), ε Gaussian (McKelvey and Zavoina, 1975).

It serves yes/no values, ratings and small counts.
"""

from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from losam.base.arrays import Floats
from losam.numerics.monotone import ramps
from losam.numerics.probit import ABOVE, BELOW, BETWEEN, Bounds, Start, fit_probit, terms
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.noise.model import Fit, Rows


class OrderedProbit:
    """The thresholds are a smooth stretch of the marginal's, so a root is fitted exactly."""

    refits = ()
    iterative = True
    least_tail = 16.0

    def __init__(self, y: Floats, draws: Floats) -> None:
        self._levels, which, counts = np.unique(y, return_inverse=True, return_counts=True)
        top = len(counts) - 1
        self.words = (
            "takes two values, so its probability is fitted"
            if top == 1
            else "takes few values, so it is fitted as ordered steps"
        )
        cuts = ndtri(np.cumsum(counts)[:-1] / len(y))
        knots = np.linspace(cuts[0], cuts[-1], min(tuning.THRESHOLD_KNOTS, top - 1))
        self._cuts = ramps(cuts, knots)[0]
        lower, upper = (
            self._cuts[:, np.maximum(which - 1, 0)],
            self._cuts[:, np.minimum(which, top - 1)],
        )
        side = np.select([which == 0, which == top], [BELOW, ABOVE], BETWEEN)
        guess = -np.diff(np.r_[0, np.exp(-(cuts**2) / 2), 0]) / np.sqrt(2 * np.pi) * len(y) / counts
        self._bounds = Bounds((lower + upper) / 2, (upper - lower) / 2, side, guess[which])
        self._draws = draws
        self.optimism = top / len(y)

    def fit(self, regression: Regression, rows: Rows, near: Start | None = None) -> Fit:
        bounds = self._bounds.of(rows)
        draws = self._draws[rows]
        found = fit_probit(bounds, regression, near)

        def residual() -> Floats:
            """Dunn and Smyth's: drawn between the row's two thresholds."""
            lower = np.where(bounds.side == BELOW, 0, ndtr(found.middle - found.half))
            upper = np.where(bounds.side == ABOVE, 1, ndtr(found.middle + found.half))
            return ndtri((lower + draws * (upper - lower)).clip(1e-9, 1 - 1e-9))

        neg_log_density = terms(found.middle, found.half, bounds.side)[0] + self.optimism
        has_parents = len(regression.basis) > 1  # without, the thresholds are the marginal's
        edf = found.edf + len(found.blend) if has_parents else found.edf
        recorded = partial(_expected, levels=self._levels, cuts=found.blend @ self._cuts)
        return Fit(
            self,
            neg_log_density.sum(),
            neg_log_density.copy,
            edf,
            residual,
            found.coefficients,
            recorded,
            0,
            found.response,
            found.weights,
            pearson=found.pearson,
            blend=found.blend,
        )


def _expected(hidden: Floats, levels: Floats, cuts: Floats) -> Floats:
    grid = np.linspace(hidden.min(), hidden.max() + 1e-9, 200)
    return np.interp(hidden, grid, levels[0] + ndtr(grid[:, None] - cuts) @ np.diff(levels))
