"""Edge Discovery: one conditional independence test for each dependent pair, nearest first."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from losam.base.arrays import Floats, Ints, rows
from losam.numerics import kci
from losam.numerics.conditional_kci import ConditionalKCI

ALPHA = 0.01  # of each independence test, as in the original


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """The (d, d) adjacency matrix that this rule keeps of `order`."""
    columns = rows(X)
    d = len(order)
    embedded = list(map(kci.embed, columns))
    dependent = np.zeros((d, d), bool)
    for i, j in combinations(range(d), 2):
        dependent[i, j] = dependent[j, i] = kci.p_value(embedded[i], embedded[j]) < ALPHA
    test_given = lru_cache(2)(lambda given: ConditionalKCI(columns, given))
    adjacency = np.zeros((d, d), dtype=np.int64)
    for k, j in enumerate(order):
        for i in (i for i in reversed(order[:k]) if dependent[i, j]):
            given = tuple(np.flatnonzero(dependent[j] & adjacency[:, [i, j]].any(axis=1)).tolist())
            # The test is not symmetric, and the original puts the lower column index first.
            adjacency[i, j] = not given or test_given(given).p_value(min(i, j), max(i, j)) < ALPHA
    return adjacency
