"""What the continuous models share: noise of any one distribution, added to a response."""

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
        """Regress it. The noise is Gaussian, unless another distribution pays for its penalty."""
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
        # A transform can make any one distribution Gaussian, so it earns no credit for that.
        scale_extras = 0 if self.log_scale is None else 1
        transformed = self.extras > scale_extras
        is_non_gaussian = transformed or free + tuning.NON_GAUSSIAN_PENALTY * math.log(n) < n * (
            level + 0.5
        )

        def each_row() -> Floats:
            if is_non_gaussian:
                return neg_log_density(residual) + shift
            return level + residual**2 / (2 * variance) + shift

        return Fit(
            self.model,
            (free if is_non_gaussian else n * (level + 0.5)) + shift.sum(),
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
            is_non_gaussian,
        )
