"""FLOP, by the flopsearch package, which takes no seed.

Model: x_j = Σ b_ij x_i + ε_j, ε_j Gaussian (Wienöbst, Henckel and Weichwald, ICLR 2026).
"""

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.result import Ordering


def fit(X: Floats, seed: int, restarts: int = 50) -> Ordering:
    """The graph of the (n, d) data, and a seeded order that fits it."""
    if X.shape[1] == 1:  # on which the package panics
        return Ordering.of_graph(np.zeros((1, 1), np.int64), seed)
    marks = optional("flopsearch").flop(np.ascontiguousarray(X), 2.0, restarts=restarts)
    return Ordering.of_graph((marks > 0).astype(np.int64), seed)  # undirected is 2, both ways
