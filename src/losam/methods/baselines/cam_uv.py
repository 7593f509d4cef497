"""CAM-UV, by lingam: additive models that allow hidden causes."""

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.result import BIDIRECTED, Ordering


def fit(X: Floats, seed: int) -> Ordering:
    marks = optional("lingam").CAMUV().fit(X).adjacency_matrix_.T
    return Ordering.of_graph(
        np.where(np.isnan(marks), BIDIRECTED, marks != 0).astype(np.int64), seed
    )
