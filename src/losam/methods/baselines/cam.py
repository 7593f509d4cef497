"""CAM's order: greedily add the edge that most raises an additive model's Gaussian likelihood.

Model: x_j = Σ f_ij(x_i) + ε_j, ε_j Gaussian (Bühlmann, Peters and Ernest, Ann. Statist. 2014).
"""

import numpy as np

from losam.base.arrays import Floats
from losam.methods.result import Ordering
from losam.numerics.splines import AdditiveModels


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    n, d = X.shape
    models = AdditiveModels(X)
    parents: list[list[int]] = [[] for _ in range(d)]
    reaches = np.eye(d, dtype=bool)
    current = -np.log(X.var(axis=0))
    with_edge = np.full((d, d), -np.inf)  # [i, j]: j's likelihood if i joins its parents

    def rescore(j: int) -> None:
        for i in range(d):
            admissible = not reaches[j, i] and i not in parents[j]
            with_edge[i, j] = (
                -np.log(models.fit(j, [*parents[j], i]).rss / n) if admissible else -np.inf
            )

    for j in range(d):
        rescore(j)
    # The original goes on to the complete graph, but the order is fixed once all pairs are joined.
    while not (reaches | reaches.T).all():
        i, j = divmod(int(np.argmax(with_edge - current)), d)
        parents[j].append(i)
        current[j] = with_edge[i, j]
        reaches |= np.outer(reaches[:, i], reaches[j])
        with_edge[reaches.T] = -np.inf
        rescore(j)
    return Ordering(np.argsort(-reaches.sum(axis=1)).tolist())
