"""The likelihood search from a random order: the control that shows what LoSAM's start adds."""

import numpy as np

from losam.numerics.arrays import Floats
from losam.order.ordering import Ordering
from losam.order.refinement import refine
from losam.search.constraints import Constraints


def fit(X: Floats, seed: int, constraints: Constraints | None = None) -> Ordering:
    start = np.random.default_rng(seed).permutation(X.shape[1]).tolist()
    return refine(X, seed, lambda X: start, constraints)
