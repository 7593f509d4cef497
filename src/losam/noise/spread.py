"""Noise whose size depends on the causes, or on the value that they predict."""

from collections.abc import Callable

import numpy as np

from losam.noise.continuous import Response
from losam.noise.model import Fit
from losam.numerics.arrays import Floats
from losam.numerics.regression import Regression
from losam.numerics.smoothers import bumps

BUMPS, RIDGE = 5, 1.0
WORTH_TRYING = 8.0  # nats, as foreseen from how well a basis predicts the residuals' sizes
LARGEST = 5.0  # times its expected size, beyond which a residual pulls no harder


def polish(
    fit: Fit, regression: Regression, parents: Callable[[], tuple[Floats, Floats]]
) -> Fit | None:
    lines, curves = parents()
    residual = fit.residual()
    n, sizes = len(residual), np.abs(residual)
    sizes = np.minimum(sizes * (n / (sizes.sum() + 1e-300)), LARGEST)
    sizes -= sizes.sum() / n
    # The in-sample mean: one that left a row out would betray that row's own value.
    mean = fit.coefficients @ regression.basis
    mean -= mean.sum() / n
    mean = (mean / np.sqrt(mean @ mean / n + 1e-18)).clip(-3, 3)
    basis = np.concatenate([lines, mean[None], bumps(mean / 5 + 0.5, BUMPS), curves])
    basis = basis[: max(n // 10, 1)]
    ridge = np.full(len(basis), RIDGE)
    ridge[0] = 1e-6
    scales = Regression(basis, ridge)
    gains = np.cumsum(scales.projected(sizes) ** 2 * (n / (2 * sizes @ sizes + 1e-9)) - 1.3)
    # Lines alone, with curves of the mean, or with curves of the parents as well.
    count = max(
        (min(k, len(basis)) for k in (len(lines) + 1, len(lines) + 1 + BUMPS, n)),
        key=lambda k: gains[k - 1],
    )
    if not gains[count - 1] > WORTH_TRYING:
        return None

    scales, response = scales.leading(count), Response.of(fit, regression)
    log_scale = _log_scale(residual, scales, None)
    weighted = regression.reweighted(1 / (np.exp(2 * log_scale) + (residual / 4) ** 2))
    fitted = weighted.coefficients(response.values) @ weighted.basis
    log_scale = _log_scale((response.values - fitted) * weighted.inflation, scales, log_scale)
    freedom, extras = response.freedom + scales.freedom - 1, response.extras + 1
    return response._replace(freedom=freedom, extras=extras, log_scale=log_scale).fit(weighted)


def _log_scale(residual: Floats, scales: Regression, start: Floats | None) -> Floats:
    """Leave-one-out: a scoring step of a gamma regression of the residuals' sizes."""
    sizes = np.abs(residual)
    typical = sizes.sum() / len(sizes) + 1e-12
    if start is None:
        start = scales.coefficients(np.log(sizes + 0.05 * typical) + 0.2) @ scales.basis
    working = start + np.minimum((sizes + 1e-3 * typical) * np.exp(-start), LARGEST) - 1
    fitted = scales.coefficients(working) @ scales.basis
    return working - (working - fitted) * scales.inflation
