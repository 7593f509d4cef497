"""DAS: SCORE's order, with edges chosen from the score's Jacobian."""

from losam.graph.das import edges
from losam.numerics.arrays import Floats
from losam.order import score
from losam.ordering.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    order = score.fit(X, seed).order
    return Ordering(order, None, edges(X, order))
