"""Wild residuals steer no fit: where there are any, they are weighted down as by a Student t."""

from typing import Any

import numpy as np

from losam.noise.continuous import Response
from losam.noise.model import Fit
from losam.numerics.regression import Regression

WILD, TAIL = 8.0, 9.0  # in median absolute residuals, and in their square
ROUNDS = 1


def polish(fit: Fit, regression: Regression, parents: Any) -> Fit | None:
    if regression.weights is not None:  # a pursuit is robust already
        return None
    response, better = Response.of(fit, regression), None
    for _ in range(ROUNDS):
        sizes = np.abs(fit.residual())
        typical = np.partition(sizes, len(sizes) // 2)[len(sizes) // 2] + 1e-12
        if sizes.max() < WILD * typical:
            break
        fit = better = response.fit(regression.reweighted(1 / (TAIL + (sizes / typical) ** 2)))
    return better
