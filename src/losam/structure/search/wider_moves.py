"""Longer shots, for a graph that no nearby proposal improves.

A flexible score can cover for a missing parent, or for a reversed edge, and so hide its signal.
"""

from collections.abc import Iterator

import numpy as np

from losam.base.constraints import Constraints
from losam.base.graphs import ancestry
from losam.structure import tuning
from losam.structure.local_score.family import Family
from losam.structure.search.neighbourhood import Proposal, adjacency_of
from losam.structure.search.screening import Screen, strongest


def wider_moves(dag: list[Family], screen: Screen, constraints: Constraints) -> Iterator[Proposal]:
    """Faint additions to a pursuit, a variable as its descendants' joint effect, and colliders."""
    adjacency = adjacency_of(dag)
    allowed = constraints.allowed()
    below = ancestry(adjacency)
    everywhere = screen.dag_signals(dag)
    for j, family in enumerate(dag):
        parents = set(family.parents)
        usable = allowed[:, j] & (adjacency[:, j] == 0)
        if family.warm_startable:
            signals = everywhere[j] * usable * ~below[j]
            for c in strongest(signals, tuning.FAINT_SIGNAL, tuning.FAINT_TRIES):
                yield Proposal(j, parents | {c}, family)
        if any(dag[child].warm_startable for child in np.flatnonzero(adjacency[j])):
            room = max(0, tuning.SMALL_FAMILY - len(parents))
            ranked = strongest(screen.signals(family) * usable, tuning.SIGNAL, room)
            for count in range(2, len(ranked) + 1):
                yield Proposal(j, parents | set(ranked[:count]))
    yield from _colliders(dag)


def _colliders(dag: list[Family]) -> Iterator[Proposal]:
    """The families of a -> v <- b, for each triangle v -> a -> b <- v whose a -> b is covered.

    A collider that is searched in the wrong order looks just so, and no one reversal improves it.
    """
    for b, family in enumerate(dag):
        parents = set(family.parents)
        for a in family.parents if len(parents) < tuning.SMALL_FAMILY else ():
            if parents != {a, *dag[a].parents}:
                continue
            for v in dag[a].parents:
                yield Proposal(v, {a, b})
                yield Proposal(v, {a, b, *dag[v].parents})
                yield Proposal(b, parents - {a, v})
