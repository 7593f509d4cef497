"""The refined method with a random order for LoSAM's: the control that shows what LoSAM adds."""

import numpy as np

from losam.likelihood.traits import Traits
from losam.numerics.arrays import Floats
from losam.ordering.refinement import refine
from losam.ordering.result import Ordering
from losam.search.constraints import Constraints


def fit(
    X: Floats, seed: int, constraints: Constraints | None = None, traits: Traits | None = None
) -> Ordering:
    rng = np.random.default_rng(seed)
    return refine(X, seed, lambda X: rng.permutation(X.shape[1]).tolist(), constraints, traits)
