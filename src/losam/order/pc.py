"""PC with Fisher's z test at 0.05, by causal-learn."""

from losam.messages import optional
from losam.numerics.arrays import Floats
from losam.ordering.result import Ordering
from losam.ordering.rivals import through_causal_learn


def fit(X: Floats, seed: int) -> Ordering:
    package = optional("causallearn.search.ConstraintBased.PC")
    return through_causal_learn(lambda X: package.pc(X, show_progress=False).G, X, seed)
