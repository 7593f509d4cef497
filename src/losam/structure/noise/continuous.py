"""What the continuous models share: noise of any one law, added on to some response."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.entropy import neg_log_density, neg_log_likelihood
from losam.numerics.regression import Regression
from losam.structure.noise.model import Fit, NoiseModel


class Response(NamedTuple):
    """A monotone function of the record, and perhaps a varying size for its noise."""

    model: NoiseModel
    values: Floats
    log_slope: Floats
    recorded: Callable[..., Any]
    edf: float
    extras: int
    log_scale: Floats | None = None

    @classmethod
    def of(cls, fit: Fit, regression: Regression) -> "Response":
        assert fit.response is not None and fit.log_slope is not None
        edf = fit.edf - regression.edf
        return cls(fit.model, fit.response, fit.log_slope, fit.recorded, edf, fit.extras)

    def fit(self, regression: Regression) -> Fit:
        """Regress it, and judge the residuals by their own spacings."""
        coefficients = regression.coefficients(self.values)
        residual = (self.values - coefficients @ regression.basis) * regression.inflation
        shift, weights = -self.log_slope, None
        if self.log_scale is not None:
            sharpness = np.exp(-self.log_scale)
            residual, shift, weights = residual * sharpness, shift + self.log_scale, sharpness**2
            weights *= len(weights) / weights.sum()
        return Fit(
            self.model,
            neg_log_likelihood(residual) + shift.sum(),
            lambda: neg_log_density(residual) + shift,
            self.edf + regression.edf,
            lambda: residual,
            coefficients,
            self.recorded,
            self.extras,
            self.values,
            weights,
            self.log_slope,
            self.log_scale,
        )
