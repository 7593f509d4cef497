"""Kurtosis-Sort: by decreasing |excess kurtosis|, as sums of noises are nearer to Gaussian.

It has no model of the mechanisms. Like Var-Sort (Reisach et al., NeurIPS 2021), it shows what a
simulator gives away.
"""

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The seed is unused."""
    excess = np.mean(standardise(X) ** 4, axis=0) - 3
    return Ordering(np.argsort(-np.abs(excess), kind="stable").tolist())
