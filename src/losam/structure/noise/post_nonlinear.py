"""The post-nonlinear model: y = h(f(pa) + ε), h monotone (Zhang and Hyvärinen, UAI 2009).

The inverse of h is fitted as a spline.
"""

from functools import partial

import numpy as np

from losam.numerics.monotone import best_blend, knots_for, ramps
from losam.numerics.probit import Start
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.noise.additive import Additive
from losam.structure.noise.continuous import Response
from losam.structure.noise.model import Fit, Rows


class PostNonlinear:
    """The post-nonlinear model of one child."""

    words = "is distorted, so it is fitted on a scale of its own"
    refits = Additive.refits
    iterative = False
    least_tail = 0.0

    def __init__(self, start: Additive) -> None:
        self._start = start
        self._ramps, self._slopes = ramps(
            start.response, knots_for(start.response, tuning.TRANSFORM_KNOTS)
        )
        quantiles = np.arange(0.5, tuning.TRANSFORM_POINTS) / tuning.TRANSFORM_POINTS
        typical = np.argsort(start.response)[(quantiles * len(start.response)).astype(int)]
        self._typical_slopes = np.ascontiguousarray(self._slopes[:, typical])
        self._mean_slopes = self._slopes.mean(axis=1)
        self._marks = self._ramps[:, start.marks]

    def fit(self, regression: Regression, rows: Rows, near: Start | None = None) -> Fit | None:
        splines = self._ramps[:, rows]
        n = splines.shape[1]
        left = splines - regression.coefficients(splines) @ regression.basis
        scatter = (left if regression.weights is None else left * regression.weights) @ left.T / n
        blend = best_blend(scatter, self._typical_slopes)
        gain = np.log(blend @ self._typical_slopes).sum() / tuning.TRANSFORM_POINTS
        gain -= np.log(max(blend @ scatter @ blend, 1e-300) / max(scatter.sum(), 1e-300)) / 2
        if not n * gain > tuning.MIN_TRANSFORM_GAIN:
            return None
        blend /= blend @ self._mean_slopes
        log_slope = np.log(blend @ self._slopes[:, rows]) + self._start.log_slope[rows]
        recorded = partial(np.interp, xp=blend @ self._marks, fp=self._start.marked)
        return Response(
            self, blend @ splines, log_slope, recorded, tuning.TRANSFORM_KNOTS - 1, 1
        ).fit(regression)
