"""`losam_refined` with a random order for LoSAM's: the control that shows what LoSAM adds."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.methods.refined.refinement import refine
from losam.methods.result import Ordering


def fit(X: Floats, seed: int, **settings: Any) -> Ordering:
    """Takes what `refine` takes."""
    rng = np.random.default_rng(seed)
    return refine(X, seed, lambda sample: rng.permutation(sample.shape[1]).tolist(), **settings)
