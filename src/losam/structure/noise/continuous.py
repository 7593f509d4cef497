"""What the continuous models share: noise of any one law, added on to some response."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.entropy import neg_log_density, neg_log_likelihood
from losam.numerics.regression import Regression
from losam.structure import tuning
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
        """Regress it. The noise is Gaussian, unless a free law pays for its penalty."""
        coefficients = regression.coefficients(self.values)
        residual = (self.values - coefficients @ regression.basis) * regression.inflation
        shift = -self.log_slope
        weights = None
        n = len(residual)
        if self.log_scale is not None:
            sharpness = np.exp(-self.log_scale)
            residual = residual * sharpness
            shift = shift + self.log_scale
            weights = sharpness**2
            weights *= n / weights.sum()
        variance = residual @ residual / n + 1e-24
        free = neg_log_likelihood(residual)
        level = math.log(2 * math.pi * variance) / 2
        # A transform can make any one law Gaussian, so it earns no credit for that.
        scale_extras = 0 if self.log_scale is None else 1
        transformed = self.extras > scale_extras
        free_law = transformed or free + tuning.FREE_LAW_PENALTY * math.log(n) < n * (level + 0.5)

        def each_row() -> Floats:
            if free_law:
                return neg_log_density(residual) + shift
            return level + residual**2 / (2 * variance) + shift

        return Fit(
            self.model,
            (free if free_law else n * (level + 0.5)) + shift.sum(),
            each_row,
            self.edf + regression.edf,
            lambda: residual,
            coefficients,
            self.recorded,
            self.extras,
            self.values,
            weights,
            self.log_slope,
            self.log_scale,
            free_law,
        )
