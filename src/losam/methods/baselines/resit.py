"""RESIT: a leaf's residual on all other variables depends on them least.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear (Peters et al., JMLR 2014).
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.baselines.peeling import peel_leaves
from losam.methods.result import Ordering
from losam.numerics.forest import Forest
from losam.numerics.hsic import median_width_statistic
from losam.numerics.threads import each

FOREST = Forest(max_depth=4, min_samples_split=2, min_samples_leaf=1, sqrt_features=False)


def fit(X: Floats, seed: int, backend: str = "compiled") -> Ordering:
    """The causal order of the (n, d) data."""
    if backend == "lingam":
        forest = optional("sklearn.ensemble").RandomForestRegressor(max_depth=4, random_state=seed)
        # `fit` would go on to remove edges, which the evaluation never uses.
        order = optional("lingam").RESIT(forest)._estimate_order(X)[1]
        return Ordering([int(k) for k in order])
    return peel(X, partial(FOREST.residual, seed=seed))


def peel(X: Floats, residual: Callable[[Floats, Floats], Floats]) -> Ordering:
    """The order under this regression, which takes (q, n) predictors and a response."""

    def dependence(Z: Floats, j: int) -> float:
        others = np.delete(Z, j, axis=0)
        return median_width_statistic(residual(others, Z[j]), others)

    return peel_leaves(X, lambda Z: each(lambda j: dependence(Z, j), range(len(Z))))
