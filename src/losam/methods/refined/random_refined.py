"""The refined method with a random order for LoSAM's: the control that shows what LoSAM adds."""

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.methods.refined.refinement import refine
from losam.methods.result import Ordering
from losam.structure.local_score.metadata import Metadata


def fit(
    X: Floats, seed: int, constraints: Constraints | None = None, metadata: Metadata | None = None
) -> Ordering:
    rng = np.random.default_rng(seed)
    return refine(X, seed, lambda X: rng.permutation(X.shape[1]).tolist(), constraints, metadata)
