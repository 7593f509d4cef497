"""CaPS: a leaf's entry in the diagonal of the score's Jacobian has the largest mean.

Model: x_j = f_j(pa_j) + ε_j, f_j linear or not (Xu et al., NeurIPS 2024).
"""

from losam.base.arrays import Floats
from losam.methods.baselines.peeling import peel_leaves
from losam.methods.result import Ordering
from losam.numerics.stein import lower_median_distance, score_and_hessian


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    return peel_leaves(X, lambda Z: -score_and_hessian(Z, lower_median_distance(Z))[1].mean(axis=0))
