"""The refined method's choice of edges, for any order."""

from collections.abc import Sequence

from losam.base.arrays import Floats, Ints
from losam.base.constraints import Constraints
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.search.hill_climbing import HillClimbSearch
from losam.structure.search.neighbourhood import adjacency_of


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """Each variable's cheapest parents among its predecessors."""
    pinned = Constraints.none(len(order)).pinned(order)
    return adjacency_of(
        HillClimbSearch(LikelihoodScore(X, seed), seed, pinned).hill_climb(order, pinned)[1]
    )
