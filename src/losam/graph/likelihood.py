"""The refined method's choice of edges, for any order."""

from collections.abc import Sequence

from losam.likelihood.measured import MeasuredScorer
from losam.numerics.arrays import Floats, Ints
from losam.search.climb import Search
from losam.search.constraints import Constraints
from losam.search.proposals import adjacency_of


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """Each variable's cheapest parents among its predecessors."""
    pinned = Constraints.none(len(order)).pinned(order)
    return adjacency_of(Search(MeasuredScorer(X, seed), seed, pinned).climb(order, pinned)[1])
