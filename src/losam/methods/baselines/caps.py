"""CaPS: a leaf's entry in the diagonal of the score's Jacobian has the largest mean."""

from losam.base.arrays import Floats
from losam.methods.baselines.peeling import peel_leaves
from losam.methods.result import Ordering
from losam.numerics.stein import lower_median_distance, score_and_hessian


def fit(X: Floats, seed: int) -> Ordering:
    return peel_leaves(X, lambda Z: -score_and_hessian(Z, lower_median_distance(Z))[1].mean(axis=0))
