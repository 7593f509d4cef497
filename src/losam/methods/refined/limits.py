"""Edges that only make up for a parent's values at a detection limit.

Where a cell says `<26`, the unseen value is what acts, and its own causes then tell more of the
child. On the rows in which the parent was measured exactly, they do not.
"""

from collections.abc import Iterator

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.local_score.metadata import Metadata
from losam.structure.search.hill_climbing import DAG


def proxy_edges(
    X: Floats, dag: DAG, metadata: Metadata, constraints: Constraints, seed: int
) -> Iterator[tuple[int, int]]:
    """The edges that backward elimination drops on the rows in which no parent is at a limit."""
    for j, family in enumerate(dag):
        limited = [i for i in family.parents if i in metadata.limits]
        if not limited or len(family.parents) == len(limited):
            continue
        rows = ~np.any([np.isin(X[:, i], metadata.limits[i]) for i in limited], axis=0)
        members = [*family.parents, j]
        part = X[np.ix_(rows, members)]
        if not all(len(np.unique(x[~np.isnan(x)])) > 1 for x in part.T):
            continue
        score = LikelihoodScore(part, seed, metadata.relabelled(members).of_rows(rows))
        kept = tuple(range(len(family.parents)))
        child = len(family.parents)
        for k, i in enumerate(family.parents):
            if i not in limited and not constraints.required[i, j]:
                fewer = tuple(other for other in kept if other != k)
                without, with_edge = score.comparable(
                    [score.fully_trained(child, p) for p in (fewer, kept)]
                )
                if without < with_edge:
                    kept = fewer
                    yield i, j
