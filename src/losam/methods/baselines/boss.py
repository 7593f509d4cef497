"""BOSS with the Gaussian BIC, by causal-learn.

Model: x_j = Σ b_ij x_i + ε_j, ε_j Gaussian (Andrews et al., NeurIPS 2023).
"""

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.baselines.causal_learn import through_causal_learn
from losam.methods.result import Ordering

BIC = {"lambda_value": 0.5}  # times log n, in nats; the package's default is four times that


def fit(X: Floats, seed: int) -> Ordering:
    """The graph of the (n, d) data, and a seeded order that fits it."""
    package = optional("causallearn.search.PermutationBased.BOSS")
    return through_causal_learn(lambda X: package.boss(X, parameters=BIC, verbose=False), X, seed)
