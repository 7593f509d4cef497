"""Lasso pruning: keep the predecessors that a cross-validated lasso gives any weight."""

from collections.abc import Sequence

import numpy as np
from sklearn.linear_model import LassoCV

from losam.base.arrays import Floats, Ints


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """The (d, d) adjacency matrix that this rule keeps of `order`."""
    adjacency = np.zeros((len(order), len(order)), dtype=np.int64)
    for k in range(1, len(order)):
        before = list(order[:k])
        adjacency[before, order[k]] = (
            LassoCV(max_iter=50_000).fit(X[:, before], X[:, order[k]]).coef_ != 0
        )
    return adjacency
