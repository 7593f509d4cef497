"""CAM pruning on pyGAM, as the paper ran it. It keeps the edges of `cam`, and is far slower."""

from collections.abc import Sequence

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.numerics.on_libraries import fitted_gam


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """Return A, where A[i, j] = 1 if i precedes j and its p-value for j is below `cutoff`."""
    adjacency = np.zeros((len(order), len(order)), dtype=np.int64)
    for place, j in enumerate(order[1:], 1):
        predecessors = list(order[:place])
        p_values = fitted_gam(X[:, predecessors], X[:, j]).statistics_["p_values"]
        adjacency[predecessors, j] = np.less(p_values, cutoff)
    return adjacency
