"""Longer shots, for a graph that no nearby proposal improves.

A flexible score can cover for a missing parent, or for a reversed edge, and so hide its signal.
"""

from collections.abc import Iterator

import numpy as np

from losam.ancestry import ancestry
from losam.search.constraints import Constraints
from losam.search.family import Family
from losam.search.proposals import SIGNAL, SMALL_FAMILY, Proposal, adjacency_of
from losam.search.screening import Screen

FAINT_SIGNAL = 1.5
FAINT_TRIES = 2


def reaches(graph: list[Family], screen: Screen, constraints: Constraints) -> Iterator[Proposal]:
    adjacency, allowed = adjacency_of(graph), constraints.allowed()
    below, everywhere = ancestry(adjacency), screen.graph_signals(graph)
    for j, family in enumerate(graph):
        parents, signals = set(family.parents), everywhere[j] * allowed[:, j]
        signals[list(parents)] = 0
        ranked = np.argsort(-signals, kind="stable").tolist()
        if family.laboured:
            faint = [c for c in ranked if signals[c] > FAINT_SIGNAL and not below[j, c]]
            yield from (Proposal(j, parents | {c}, family) for c in faint[:FAINT_TRIES])
        if any(graph[child].laboured for child in np.flatnonzero(adjacency[j])):
            # It may be the joint effect of what now seem to be its descendants.
            signals = screen.signals(family) * allowed[:, j]
            ranked = [
                c
                for c in np.argsort(-signals, kind="stable").tolist()
                if c not in parents and signals[c] > SIGNAL
            ]
            for count in range(2, min(len(ranked), SMALL_FAMILY - len(parents)) + 1):
                yield Proposal(j, parents | set(ranked[:count]))
