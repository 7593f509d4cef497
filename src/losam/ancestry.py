"""Who is whose ancestor."""

import numpy as np

from losam.numerics.arrays import Bools, Ints


def ancestry(adjacency: Ints | Bools) -> Bools:
    """[i, j]: a directed path leads from i to j. True on the diagonal marks a cycle."""
    reach = adjacency.astype(bool)
    for via in range(len(reach)):
        reach |= np.outer(reach[:, via], reach[via])
    return reach
