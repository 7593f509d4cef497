"""CAM pruning: keep the predecessors that an additive model finds significant."""

from collections.abc import Sequence

import numpy as np

from losam.base.arrays import Floats, Ints, standardise
from losam.numerics.splines import AdditiveModels
from losam.numerics.threads import each


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """A[i, j] = 1 where i precedes j, and its p-value in j's model is below the cut-off."""
    return significant(X, [list(order[:k]) for k in np.argsort(order)], cutoff)


def significant(X: Floats, candidates: Sequence[list[int]], cutoff: float) -> Ints:
    """Test each variable's candidate parents, fitted together, for significance."""
    models = AdditiveModels(standardise(X))
    adjacency = np.zeros((len(candidates), len(candidates)), dtype=np.int64)

    def keep(j: int) -> None:
        adjacency[candidates[j], j] = models.p_values(j, candidates[j]) < cutoff

    each(keep, [j for j, parents in enumerate(candidates) if parents])
    return adjacency
