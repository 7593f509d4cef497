"""Var-Sort: by increasing variance. On standardised columns it sorts rounding noise.

Model: none; it assumes that variance grows along the order (Reisach et al., NeurIPS 2021).
"""

import numpy as np

from losam.base.arrays import Floats
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    return Ordering(np.argsort(X.var(axis=0), kind="stable").tolist())
