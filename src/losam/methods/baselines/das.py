"""DAS: SCORE's order, with edges chosen from the score's Jacobian.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear, ε_j Gaussian (Montagna et al., CLeaR 2023).
"""

from losam.base.arrays import Floats
from losam.methods.baselines import score
from losam.methods.pruning.das import edges
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data, and its graph."""
    order = score.fit(X, seed).order
    return Ordering(order, None, edges(X, order))
