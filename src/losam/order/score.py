"""SCORE: a leaf's entry in the diagonal of the score's Jacobian has the least variance."""

from losam.numerics.arrays import Floats
from losam.numerics.stein import median_distance, score_and_hessian
from losam.order.ordering import Ordering
from losam.order.peeling import peel_leaves


def fit(X: Floats, seed: int) -> Ordering:
    return peel_leaves(X, lambda Z: score_and_hessian(Z, median_distance(Z))[1].var(axis=0))
