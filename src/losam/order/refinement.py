"""Repair a first order by the likelihood search. docs/refined.md describes the method."""

from collections.abc import Callable, Sequence

import numpy as np

from losam.likelihood.additive import AdditiveScorer
from losam.numerics.arrays import Floats, standardise
from losam.order.ordering import Ordering
from losam.search.climb import Search
from losam.search.constraints import Constraints
from losam.search.proposals import adjacency_of


def refine(
    X: Floats,
    seed: int,
    first_order: Callable[[Floats], Sequence[int]],
    constraints: Constraints | None,
) -> Ordering:
    # Columns are sorted by their content, so that how they came arranged cannot matter.
    arrangement = np.lexsort(standardise(X)[:200].round(6))
    X = np.ascontiguousarray(X[:, arrangement])
    constraints = (constraints or Constraints.none(X.shape[1])).relabelled(arrangement.tolist())

    order = constraints.repaired(first_order(X))
    search = Search(AdditiveScorer(X, seed), seed, constraints)
    search.climb(order, constraints.pinned(order))  # the first order's own best graph
    order, graph = search.climb(order, constraints)

    back = np.argsort(arrangement)
    adjacency = adjacency_of(graph)[np.ix_(back, back)]
    roots = np.flatnonzero(~adjacency.any(axis=0)).tolist()
    return Ordering(arrangement[order].tolist(), roots, adjacency)
