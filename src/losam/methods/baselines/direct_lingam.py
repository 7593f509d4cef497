"""DirectLiNGAM with pairwise likelihood ratios: lingam's default, order for order.

Model: x_j = Σ b_ij x_i + ε_j, ε_j not Gaussian (Shimizu et al., JMLR 2011; Hyvärinen and Smith,
JMLR 2013).
"""

import numpy as np

from losam.base.arrays import Floats, rows, standardise
from losam.base.messages import optional
from losam.methods.result import Ordering
from losam.numerics.negentropy import residual_entropies


def fit(X: Floats, seed: int, backend: str = "compiled") -> Ordering:
    """The causal order of the (n, d) data."""
    if backend == "lingam":
        return Ordering([int(k) for k in optional("lingam").DirectLiNGAM().fit(X).causal_order_])
    remaining = list(range(X.shape[1]))
    order = []
    while len(remaining) > 1:
        X = standardise(X)
        entropy = residual_entropies(rows(X))
        as_cause = entropy.diagonal()[:, None] + entropy.T  # [i, j]: total entropy if i -> j
        root = int(np.argmin(np.sum(np.maximum(0, as_cause - as_cause.T) ** 2, axis=1)))
        order.append(remaining.pop(root))
        x = X[:, root]
        X = np.delete(X, root, axis=1)
        X -= np.outer(x, x @ X / len(x))
    return Ordering(order + remaining)
