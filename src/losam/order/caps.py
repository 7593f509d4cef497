"""CaPS: a leaf's entry in the diagonal of the score's Jacobian has the largest mean."""

from losam.numerics.arrays import Floats
from losam.numerics.stein import lower_median_distance, score_and_hessian
from losam.ordering.peeling import peel_leaves
from losam.ordering.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    return peel_leaves(X, lambda Z: -score_and_hessian(Z, lower_median_distance(Z))[1].mean(axis=0))
