"""Who is whose ancestor, and the orders that follow from it."""

import numpy as np

from losam.base.arrays import Bools, Floats, Ints


def ancestry(adjacency: Ints | Bools) -> Bools:
    """[i, j]: a directed path leads from i to j. True on the diagonal marks a cycle."""
    reach = adjacency.astype(bool)
    for via in range(len(reach)):
        reach[reach[:, via]] |= reach[via]
    return reach


def one_way(adjacency: Ints) -> Bools:
    """The arcs that have no arc against them."""
    return (adjacency > 0) & (adjacency.T == 0)


def topological_order(arcs: Bools, priority: Floats | Ints) -> list[int]:
    """An order that respects these acyclic arcs, taking the free variable of least priority."""
    waiting = arcs.sum(axis=0)  # parents that are not placed yet
    order = []
    for _ in arcs:
        v = int(np.argmin(np.where(waiting == 0, priority, np.inf)))
        order.append(v)
        waiting -= arcs[v]
        waiting[v] = -1
    return order


def orders_fitting(adjacency: Ints, count: int, seed: int) -> list[list[int]]:
    """Random orders that respect every one-way arc which is not part of a cycle."""
    rng = np.random.default_rng([seed, 1])
    arcs = one_way(adjacency)
    arcs &= ~ancestry(arcs).T
    return [topological_order(arcs, rng.random(len(arcs))) for _ in range(count)]
