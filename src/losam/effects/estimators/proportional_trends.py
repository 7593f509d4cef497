"""Trends that are parallel in ratios, as in Poisson fixed effects (Wooldridge, Econom J 2023).

Without treatment, E[y] = exp(unit effect + period effect + x β). An outcome that is divided by that
model's fit has additive parallel trends to first order, so the same estimators serve for a ratio.
"""

import numpy as np

from losam.base.arrays import Floats
from losam.effects.estimators.panel import Panel

PSEUDO_COUNT = 1e-3  # of the mean outcome: it keeps the fit positive where every outcome is 0
MAX_ITERATIONS = 25
TOLERANCE = 1e-4  # on the log scale. What is left, the additive estimator corrects


def poisson_fit(panel: Panel, terms: Floats) -> tuple[Floats, float]:
    """Return each row's expected outcome, and the pooled ratio by which the treated's is scaled.

    The regression is on the untreated rows. Each unit's level is then taken from all its rows, or
    one with no event before adoption would have next to no weight, and a vast relative outcome.
    """
    y, s = panel.outcome + PSEUDO_COUNT * panel.outcome.mean(), panel.weights
    logs = np.log((y + y.mean()) / 2)
    for _ in range(MAX_ITERATIONS):  # iteratively reweighted least squares
        working = logs + np.where(panel.treated, 0, y / np.exp(logs) - 1)
        previous, logs = logs, working - panel.residuals(working, terms, s * np.exp(logs))
        logs = logs.clip(np.log(y.min()) - 10, np.log(y.max()) + 10)
        if np.abs(logs - previous).max() < TOLERANCE:
            break
    fitted = np.exp(logs)
    ratio = (s * y) @ panel.treated / ((s * fitted) @ panel.treated)
    fitted *= np.where(panel.treated, ratio, 1)
    levels = np.bincount(panel.units, s * y) / np.bincount(panel.units, s * fitted)
    return fitted * levels[panel.units], float(ratio)
