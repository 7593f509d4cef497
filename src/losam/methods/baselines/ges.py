"""GES with the Gaussian BIC, by causal-learn.

Model: x_j = Σ b_ij x_i + ε_j, ε_j Gaussian (Chickering, JMLR 2002).
"""

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.baselines.causal_learn import through_causal_learn
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The graph of the (n, d) data, and a seeded order that fits it."""
    package = optional("causallearn.search.ScoreBased.GES")
    return through_causal_learn(lambda X: package.ges(X)["G"], X, seed)
