"""Additive noise: g(y) = f(pa) + ε, with g the identity or one fixed transform.

Hoyer et al., NeurIPS 2008.
"""

from functools import partial

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.monotone import Transform
from losam.numerics.probit import Start
from losam.numerics.regression import Regression
from losam.structure.noise import location_scale, robust
from losam.structure.noise.continuous import Response
from losam.structure.noise.model import Fit, Rows


class Additive:
    """The additive noise model of one child, on the scale of `transform`."""

    refits = (robust.refit, location_scale.refit)
    iterative = False
    least_tail = 0.0

    def __init__(self, y: Floats, transform: Transform | None = None) -> None:
        self.words = _words(transform)
        self.response, slope = transform(y) if transform else (y, np.ones(len(y)))
        centre = self.response.mean()
        scale = self.response.std()
        self.response = (self.response - centre) / scale
        self.log_slope = np.log(slope / scale)
        self.marks = np.argsort(y)[np.linspace(0, len(y) - 1, 100).astype(int)]
        self.marked = y[self.marks]
        inverse = partial(np.interp, xp=self.response[self.marks], fp=self.marked)
        self._recorded = inverse if transform else lambda fitted: centre + scale * fitted
        self._extras = int(bool(transform))

    def fit(self, regression: Regression, rows: Rows, near: Start | None = None) -> Fit:
        response = self.response[rows]
        log_slope = self.log_slope[rows]
        return Response(self, response, log_slope, self._recorded, 0, self._extras).fit(regression)


def _words(transform: Transform | None) -> str:
    if not transform:
        return "has noise added on"
    if transform.width:
        return "has long tails, so it is fitted on a compressed scale"
    if np.isfinite(transform.low - transform.high):
        return "levels off at both ends, so it is fitted on a stretched scale"
    return "is skewed, so it is fitted on a logarithmic scale"
