"""PC with Fisher's z test at 0.05, by causal-learn.

Model: x_j = Σ b_ij x_i + ε_j, ε_j Gaussian (Spirtes, Glymour and Scheines, 2000).
"""

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.baselines.causal_learn import through_causal_learn
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The graph of the (n, d) data, and a seeded order that fits it."""
    package = optional("causallearn.search.ConstraintBased.PC")
    return through_causal_learn(lambda X: package.pc(X, show_progress=False).G, X, seed)
