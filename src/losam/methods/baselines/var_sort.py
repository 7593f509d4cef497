"""Var-Sort: by increasing variance. On standardised columns it sorts rounding noise."""

import numpy as np

from losam.base.arrays import Floats
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    return Ordering(np.argsort(X.var(axis=0), kind="stable").tolist())
