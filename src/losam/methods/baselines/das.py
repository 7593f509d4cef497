"""DAS: SCORE's order, with edges chosen from the score's Jacobian."""

from losam.base.arrays import Floats
from losam.methods.baselines import score
from losam.methods.pruning.das import edges
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    order = score.fit(X, seed).order
    return Ordering(order, None, edges(X, order))
