"""CAM-UV, by lingam: additive models that allow hidden causes.

Model: x_j = Σ f_ij(x_i) + Σ g_kj(u_k) + ε_j, u hidden (Maeda and Shimizu, UAI 2021).
"""

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.result import BIDIRECTED, Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The graph of the (n, d) data, and a seeded order that fits it."""
    marks = optional("lingam").CAMUV().fit(X).adjacency_matrix_.T
    return Ordering.of_graph(
        np.where(np.isnan(marks), BIDIRECTED, marks != 0).astype(np.int64), seed
    )
