"""SCORE: a leaf's entry in the diagonal of the score's Jacobian has the least variance."""

from losam.numerics.arrays import Floats
from losam.numerics.stein import median_distance, score_and_hessian
from losam.ordering.peeling import peel_leaves
from losam.ordering.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    return peel_leaves(X, lambda Z: score_and_hessian(Z, median_distance(Z))[1].var(axis=0))
