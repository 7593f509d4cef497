"""The columns in the order given. It scores well only where that order leaks the answer."""

from losam.base.arrays import Floats
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """Return the column indices of the (n, d) data in increasing order."""
    return Ordering(list(range(X.shape[1])))
