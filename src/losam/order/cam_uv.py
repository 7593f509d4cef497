"""CAM-UV, by lingam: additive models that allow hidden causes."""

import numpy as np

from losam.messages import optional
from losam.numerics.arrays import Floats
from losam.ordering.result import TWO_WAY, Ordering


def fit(X: Floats, seed: int) -> Ordering:
    marks = optional("lingam").CAMUV().fit(X).adjacency_matrix_.T
    return Ordering.of_graph(np.where(np.isnan(marks), TWO_WAY, marks != 0).astype(np.int64), seed)
