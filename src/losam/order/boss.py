"""BOSS with the Gaussian BIC, by causal-learn."""

from losam.messages import optional
from losam.numerics.arrays import Floats
from losam.ordering.result import Ordering
from losam.ordering.rivals import through_causal_learn


def fit(X: Floats, seed: int) -> Ordering:
    package = optional("causallearn.search.PermutationBased.BOSS")
    return through_causal_learn(lambda X: package.boss(X, verbose=False), X, seed)
