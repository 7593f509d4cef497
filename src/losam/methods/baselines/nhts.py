"""NHTS, as the LoSAM evaluation ran it: roots by regression tests, then the least dependent.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear (Hiremath et al., NeurIPS 2024).
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from losam.base.arrays import Floats, rows
from losam.methods.result import Ordering
from losam.numerics import kci
from losam.numerics.conditional_kci import ConditionalKCI
from losam.numerics.hsic import pairwise_p_values
from losam.numerics.mi import mutual_information
from losam.numerics.ridge import polynomial_residuals

ALPHA = 0.05  # the original's level for dependence
SEPARATION_ALPHA = 0.5  # the original's p-value above which a pair counts as separated
NEGLIGIBLE_BITS = 0.05  # less mutual information counts as none, as in the original


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    x = rows(X)
    variables = range(len(x))
    p = pairwise_p_values(x)
    dep = [{j for j in variables if j != i and p[i, j] < ALPHA} for i in variables]

    @cache
    def all_residuals(on: tuple[int, ...]) -> Floats:
        return rows(polynomial_residuals(x[list(on)], X, degree=8, ridge=0.1))

    def residual(j: int, on: Iterable[int]) -> Floats:
        return all_residuals(tuple(sorted(on)))[j]

    def is_root(i: int) -> bool:
        embedded = kci.embed(x[i])
        children = [
            j
            for j in sorted(dep[i])
            if any(
                kci.p_value(embedded, kci.embed(residual(j, on))) > ALPHA
                for on in ({i}, dep[j] - dep[i] | {i})
            )
        ]
        given = ConditionalKCI(x, [i])
        return not any(
            all(given.p_value(*sorted((j, k))) > SEPARATION_ALPHA for j in children)
            for k in sorted(dep[i].difference(children))
        )

    @cache
    def cost(j: int, placed: frozenset[int]) -> float:
        if not placed:
            return np.inf
        bits = [max(0, mutual_information(x[f], residual(j, placed), seed)) for f in sorted(placed)]
        return 0.0 if max(bits) < NEGLIGIBLE_BITS else float(np.mean(bits))

    roots = [i for i in variables if is_root(i)]
    order = list(roots)
    rng = np.random.default_rng(seed)
    while costs := {j: cost(j, frozenset(dep[j] & {*order})) for j in variables if j not in order}:
        best = min(costs, key=costs.__getitem__)
        order.append(best if costs[best] < np.inf else int(rng.choice(list(costs))))
    return Ordering(order, roots)
