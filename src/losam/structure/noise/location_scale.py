"""Location-scale noise: g(y) = f(pa) + σ(pa) ε (Immer et al., ICML 2023).

σ depends on the causes, or on the value that they predict.
"""

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.regression import Regression
from losam.numerics.smoothers import bumps
from losam.structure import tuning
from losam.structure.noise.continuous import Response
from losam.structure.noise.model import Fit, Parents


def refit(fit: Fit, regression: Regression, parents: Parents) -> Fit | None:
    """Refit with a fitted log scale too, or return None if the residuals promise no gain."""
    residual = fit.residual()
    n = len(residual)
    sizes = np.abs(residual)
    sizes = np.minimum(sizes * (n / (sizes.sum() + 1e-300)), tuning.SCALE_CLIP)
    sizes -= sizes.sum() / n
    # The in-sample mean: one that left a row out would betray that row's own value.
    mean = fit.coefficients @ regression.basis
    mean -= mean.sum() / n
    mean = (mean / np.sqrt(mean @ mean / n + 1e-18)).clip(-3, 3)
    lines, curves = parents.for_spread()
    basis = np.concatenate([lines, mean[None], bumps(mean / 5 + 0.5, tuning.SCALE_BUMPS), curves])
    basis = basis[: max(n // 10, 1)]
    ridge = np.full(len(basis), tuning.SCALE_RIDGE)
    ridge[0] = 1e-6
    scales = Regression(basis, ridge)
    gains = np.cumsum(scales.projected(sizes) ** 2 * (n / (2 * sizes @ sizes + 1e-9)) - 1.3)
    # Lines alone, with curves of the mean, or with curves of the parents as well.
    count = max(
        (min(k, len(basis)) for k in (len(lines) + 1, len(lines) + 1 + tuning.SCALE_BUMPS, n)),
        key=lambda k: gains[k - 1],
    )
    if not gains[count - 1] > tuning.SCALE_GAIN:
        return None

    scales = scales.leading(count)
    response = Response.of(fit, regression)
    log_scale = _log_scale(residual, scales, None)
    weighted = regression.reweighted(1 / (np.exp(2 * log_scale) + (residual / 4) ** 2))
    fitted = weighted.coefficients(response.values) @ weighted.basis
    log_scale = _log_scale((response.values - fitted) * weighted.inflation, scales, log_scale)
    edf = response.edf + scales.edf - 1
    extras = response.extras + 1
    return response._replace(edf=edf, extras=extras, log_scale=log_scale).fit(weighted)


def _log_scale(residual: Floats, scales: Regression, start: Floats | None) -> Floats:
    """Leave-one-out: a scoring step of a gamma regression of the residuals' sizes."""
    sizes = np.abs(residual)
    typical = sizes.sum() / len(sizes) + 1e-12
    if start is None:
        start = scales.coefficients(np.log(sizes + 0.05 * typical) + 0.2) @ scales.basis
    working = start + np.minimum((sizes + 1e-3 * typical) * np.exp(-start), tuning.SCALE_CLIP) - 1
    fitted = scales.coefficients(working) @ scales.basis
    return working - (working - fitted) * scales.inflation
