"""CAM's order: greedily add the edge that most raises an additive model's Gaussian likelihood.

Model: x_j = Σ f_ij(x_i) + ε_j, ε_j Gaussian (Bühlmann, Peters and Ernest, Ann. Statist. 2014).
"""

from collections.abc import Callable
from math import comb

import numpy as np

from losam.base.arrays import Floats
from losam.methods.result import Ordering
from losam.numerics.on_libraries import fitted_gam
from losam.numerics.splines import AdditiveModels


def fit(X: Floats, seed: int, backend: str = "compiled") -> Ordering:
    """Return the causal order of the (n, d) data."""
    if backend == "libraries":

        def residual_variance(j: int, parents: list[int]) -> float:
            model = fitted_gam(X[:, parents], X[:, j])
            return float(np.var(X[:, j] - model.predict(X[:, parents])))

        return _greedy_order(X, residual_variance, to_complete_graph=True)
    models = AdditiveModels(X)
    return _greedy_order(X, lambda j, parents: models.fit(j, parents).rss / len(X))


def _greedy_order(
    X: Floats, residual_variance: Callable[[int, list[int]], float], to_complete_graph: bool = False
) -> Ordering:
    """Add the best edge until a path joins every pair, which fixes the order.

    The original goes on to the complete graph. That only takes longer.
    """
    d = X.shape[1]
    parents: list[list[int]] = [[] for _ in range(d)]
    reaches = np.eye(d, dtype=bool)
    current = -np.log(X.var(axis=0))
    with_edge = np.full((d, d), -np.inf)  # [i, j]: j's likelihood if i joins its parents

    def rescore(j: int) -> None:
        for i in range(d):
            admissible = not reaches[j, i] and i not in parents[j]
            with_edge[i, j] = (
                -np.log(residual_variance(j, [*parents[j], i])) if admissible else -np.inf
            )

    def is_finished() -> bool:
        if to_complete_graph:
            return sum(map(len, parents)) == comb(d, 2)
        return bool((reaches | reaches.T).all())

    for j in range(d):
        rescore(j)
    while not is_finished():
        i, j = divmod(int(np.argmax(with_edge - current)), d)
        parents[j].append(i)
        current[j] = with_edge[i, j]
        reaches |= np.outer(reaches[:, i], reaches[j])
        with_edge[reaches.T] = -np.inf
        rescore(j)
    return Ordering(np.argsort(-reaches.sum(axis=1)).tolist())
