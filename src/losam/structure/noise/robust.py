"""Heavy-tailed noise: y = f(pa) + ε, with f fitted as if ε were Student t.

Outlying residuals are weighted down (Lange, Little and Taylor, JASA 1989).
"""

from typing import Any

import numpy as np

from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.noise.continuous import Response
from losam.structure.noise.model import Fit


def refit(fit: Fit, regression: Regression, parents: Any) -> Fit | None:
    """One reweighting step; None if no residual is wild, or the regression is robust already."""
    if regression.weights is not None:
        return None
    sizes = np.abs(fit.residual())
    typical = np.partition(sizes, len(sizes) // 2)[len(sizes) // 2] + 1e-12
    if sizes.max() < tuning.ROBUST_FROM * typical:
        return None
    weights = 1 / (tuning.ROBUST_TAIL + (sizes / typical) ** 2)
    return Response.of(fit, regression).fit(regression.reweighted(weights))
