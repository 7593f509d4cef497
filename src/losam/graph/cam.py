"""CAM pruning: keep the predecessors that an additive model finds significant."""

from collections.abc import Sequence

import numpy as np

from losam.numerics.arrays import Floats, Ints, standardise
from losam.numerics.splines import AdditiveModels
from losam.numerics.threads import each


def cam_pruning(X: Floats, order: Sequence[int], cutoff: float = 0.05) -> Ints:
    """A[i, j] = 1 where i precedes j, and its p-value in j's model is below the cut-off."""
    models = AdditiveModels(standardise(X))
    adjacency = np.zeros((len(order), len(order)), dtype=np.int64)

    def keep(k: int) -> None:
        before = list(order[:k])
        adjacency[before, order[k]] = models.p_values(order[k], before) < cutoff

    each(keep, range(1, len(order)))
    return adjacency
