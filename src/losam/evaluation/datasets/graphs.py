"""Random DAGs, as upper-triangular adjacency matrices with about density x d edges."""

import numpy as np
from numpy.random import Generator

from losam.base.arrays import Ints


def erdos_renyi(rng: Generator, d: int, density: float) -> Ints:
    """Return a graph with independent edges, and at least one."""
    while True:
        graph = np.triu(rng.random((d, d)) < 2 * density / (d - 1), 1)
        if graph.any():
            return graph.astype(np.int64)


def scale_free(rng: Generator, d: int, density: float) -> Ints:
    """Return a Barabási–Albert graph in which each new variable picks its parents by degree.

    So hubs have many children. At density 1 it is a tree with one root and no collider.
    """
    graph = np.zeros((d, d), dtype=np.int64)
    for j in range(1, d):
        degree = 1.0 + graph[:j].sum(axis=1) + graph[:, :j].sum(axis=0)
        count = min(j, max(1, round(density)))
        graph[rng.choice(j, count, replace=False, p=degree / degree.sum()), j] = 1
    return graph


def scale_free_in(rng: Generator, d: int, density: float) -> Ints:
    """Return `scale_free`'s graph with every edge reversed, so that hubs have many parents."""
    return scale_free(rng, d, density).T[::-1, ::-1]


GRAPHS = {"erdos-renyi": erdos_renyi, "scale-free": scale_free, "scale-free-in": scale_free_in}
