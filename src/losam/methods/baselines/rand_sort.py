"""Rand-Sort: a random order, the floor for every other method."""

import numpy as np

from losam.base.arrays import Floats
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    return Ordering(np.random.default_rng(seed).permutation(X.shape[1]).tolist())
