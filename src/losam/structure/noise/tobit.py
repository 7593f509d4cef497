"""Censoring: y = max(limit, f(pa) + ε), or min for a ceiling (Tobin, Econometrica 1958).

ε may have any distribution.
"""

from functools import partial

import numpy as np
from scipy.special import ndtri

from losam.base.arrays import Floats, Ints
from losam.numerics.censoring import censored_neg_log_density
from losam.numerics.monotone import knots_for, ramps
from losam.numerics.probit import ABOVE, BELOW, EXACT, Bounds, Start, fit_probit
from losam.numerics.regression import Regression
from losam.structure.noise.additive import Additive
from losam.structure.noise.model import Fit, Rows


class Tobit:
    """The censored regression, on the scale of `start` or, with `knots`, on a spline of it."""

    refits = ()
    iterative = True
    least_tail = 6.0

    def __init__(self, start: Additive, side: Ints, draws: Floats, knots: int = 1) -> None:
        limits = [word for word, at in (("a floor", BELOW), ("a ceiling", ABOVE)) if at in side]
        self.words = f"has {' and '.join(limits)}, beyond which it is not seen"
        y = start.response
        splines, slopes = ramps(y, knots_for(y[side == EXACT], knots))
        self._bounds = Bounds(splines, slopes, side, y + 0.4 * np.where(side == EXACT, 0, side))
        self._start = start
        self._draws = draws

    def fit(self, regression: Regression, rows: Rows, near: Start | None = None) -> Fit | None:
        bounds = self._bounds.of(rows)
        draws = self._draws[rows]
        start = self._start
        exact = bounds.side == EXACT
        if exact.sum() < 5:
            return None
        found = fit_probit(bounds, regression, near)
        neg_log_density, below = censored_neg_log_density(found.middle, bounds.side)
        neg_log_density[exact] -= np.log(found.half[exact]) + start.log_slope[rows][exact]

        def residual() -> Floats:
            drawn = np.where(bounds.side == BELOW, draws * below, below + draws * (1 - below))
            return ndtri(np.where(exact, below, drawn).clip(1e-4, 1 - 1e-4))

        hidden = np.maximum.accumulate(found.blend @ self._bounds.middle[:, start.marks])
        recorded = partial(np.interp, xp=hidden, fp=start.marked)
        bent = len(found.blend) - 1
        return Fit(
            self,
            neg_log_density.sum(),
            neg_log_density.copy,
            found.edf + bent,
            residual,
            found.coefficients,
            recorded,
            int(bent > 0),
            found.response,
            found.weights,
            pearson=found.pearson,
            blend=found.blend,
        )
