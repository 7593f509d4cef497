"""Ordering from the leaves up."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from losam.base.arrays import Floats, rows
from losam.methods.result import Ordering


def peel_leaves(X: Floats, criterion: Callable[[Floats], ArrayLike]) -> Ordering:
    """Repeatedly remove the variable with the least criterion, given the rest as a (q, n) array."""
    columns = rows(X)
    remaining = list(range(len(columns)))
    leaves = []
    while len(remaining) > 1:
        leaves.append(remaining.pop(int(np.argmin(criterion(columns[remaining])))))
    return Ordering(remaining + leaves[::-1])
