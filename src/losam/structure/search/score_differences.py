"""How much dearer the best graph becomes when one of its edges is turned around or taken out."""

from collections.abc import Iterator

import numpy as np

from losam.base.arrays import Bools
from losam.base.constraints import Constraints
from losam.structure import tuning
from losam.structure.search.hill_climbing import DAG, HillClimbSearch
from losam.structure.search.neighbourhood import Proposal, adjacency_of


def score_differences(
    search: HillClimbSearch, order: list[int], dag: DAG, constraints: Constraints
) -> dict[tuple[int, int], float]:
    """In nats, for each edge. Infinite for one that is required."""
    adjacency, allowed = adjacency_of(dag) > 0, constraints.allowed()
    place, score, found = np.argsort(order), search.cache.score(order), {}
    edges = [(int(i), int(j)) for i, j in np.argwhere(adjacency)]
    for i, j in edges:
        usable = [
            (c, p) for c, p in search.cache.options()[j] if all(place[k] < place[j] for k in p)
        ]
        found[i, j] = min((c for c, p in usable if i not in p), default=np.inf) - usable[0][0]
    for i, j in edges:
        if allowed[j, i]:
            turned, others = constraints.with_ahead(j, i), [v for v in order if v != j]
            # Either the cause is held back, or the effect is brought forward.
            starts = [
                turned.repaired(start)
                for start in (order, [*others[: place[i]], j, *others[place[i] :]])
            ]
            for start in starts:
                search.score(_reoriented(adjacency, start), turned)
            rival = min(
                search.cache.score(search.order_search(start, turned, 0)[0]) for start in starts
            )
            found[i, j] = max(0.0, min(found[i, j], rival - score))
    return found


def _reoriented(adjacency: Bools, order: list[int]) -> Iterator[Proposal]:
    """The same links, pointing along another order."""
    place = np.argsort(order)
    links = (adjacency | adjacency.T) & (place[:, None] < place)
    for j in np.flatnonzero(
        (links != adjacency).any(axis=0) & (links.sum(axis=0) <= tuning.SMALL_FAMILY)
    ):
        yield Proposal(int(j), set(np.flatnonzero(links[:, j]).tolist()))
