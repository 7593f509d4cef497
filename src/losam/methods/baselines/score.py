"""SCORE: a leaf's entry in the diagonal of the score's Jacobian has the least variance.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear, ε_j Gaussian (Rolland et al., ICML 2022).
"""

from losam.base.arrays import Floats
from losam.methods.baselines.peeling import peel_leaves
from losam.methods.result import Ordering
from losam.numerics.on_libraries import DenseStein
from losam.numerics.stein import median_distance, score_and_hessian


def fit(X: Floats, seed: int, backend: str = "compiled") -> Ordering:
    """Return the causal order of the (n, d) data."""
    if backend == "libraries":
        return peel_leaves(X, lambda Z: DenseStein(Z).hessian_diagonal().var(axis=0))
    return peel_leaves(X, lambda Z: score_and_hessian(Z, median_distance(Z))[1].var(axis=0))
