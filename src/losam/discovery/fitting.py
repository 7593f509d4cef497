"""One order and graph from one design, by any method."""

from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.arrays import standardise
from losam.base.graphs import ancestry, one_way, orders_fitting
from losam.methods import registry
from losam.methods.arrangement import arrangement
from losam.methods.design import Design
from losam.methods.result import BIDIRECTED, Ordering

Pairs = list[tuple[int, int]]


def fit_graph(design: Design, method: str, seed: int) -> Ordering:
    """Columns come in any units, so they are standardised, except where variance is the method."""
    X = design.values
    settings = dict[str, Any]()
    if not registry.lookup(method).takes_knowledge:  # the refined methods arrange it themselves
        X = X[arrangement(X, seed)[0]]
    if registry.lookup(method).takes_any_table:
        settings["metadata"] = design.metadata
    elif method != "var-sort":
        X = standardise(X)
    if design.constraints:
        settings["constraints"] = design.constraints
    found = registry.load(method)(X, seed, **settings)
    if found.adjacency is not None:
        return found
    from losam.methods.pruning import cam

    return replace(found, adjacency=cam.edges(X, found.order))


def without_doubts(found: Ordering, seed: int) -> tuple[Ordering, Pairs, Pairs]:
    """An acyclic graph; the edges in it whose direction is arbitrary; and the two-way pairs."""
    assert found.adjacency is not None
    if found.model:
        return found, [], []
    bidirected = found.adjacency == BIDIRECTED
    links = (found.adjacency > 0) & ~bidirected
    order = found.order
    place = np.argsort(order)
    if np.any(one_way(found.adjacency) & (place[:, None] > place)):
        place = np.argsort(order := orders_fitting(found.adjacency, 1, seed)[0])
    adjacency = (links | links.T) & (place[:, None] < place)
    arbitrary = adjacency & (links.T | ancestry(one_way(found.adjacency)).T)
    pairs = [
        [(i, j) for i, j in np.argwhere(marked).tolist()]
        for marked in (arbitrary, np.triu(bidirected))
    ]
    return replace(found, order=order, adjacency=adjacency.astype(np.int64)), pairs[0], pairs[1]
