"""From an edge's margin to the chance that it is there and points the right way."""

import numpy as np
from scipy.special import expit

from losam.base.arrays import Floats

# A logistic regression on simulated tables: `make bench ARGS=fit_confidence` prints it.
WEIGHTS = np.array([-0.65, 0.51, 0.68, -0.28, -2.45])
MOST = 0.99  # real tables break the model in ways that no simulation does
MOST_IF_SUSPECT = 0.85  # an edge that a warning names is never drawn as sure
SURE, TOSS_UP = 0.9, 0.7


def evidence(difference: float, n: int, suspect: bool, misfit: float) -> Floats:
    """`suspect`: a hidden cause of this pair is suspected. `misfit`: the share of such columns."""
    return np.array([1, np.log1p(difference), np.log1p(100 * difference / n), suspect, misfit])


def confidence(
    difference: float, n: int, suspect: bool, misfit: float, frail: bool = False
) -> float:
    """`frail`: it leads narrowly, and under a varying spread."""
    if np.isinf(difference):  # the user said so
        return 1.0
    return min(
        MOST_IF_SUSPECT if suspect or frail else MOST,
        float(expit(WEIGHTS @ evidence(difference, n, suspect, misfit))),
    )
