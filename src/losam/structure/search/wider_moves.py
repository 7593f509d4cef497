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
from losam.structure.search.screening import Screen


def wider_moves(dag: list[Family], screen: Screen, constraints: Constraints) -> Iterator[Proposal]:
    adjacency, allowed = adjacency_of(dag), constraints.allowed()
    below, everywhere = ancestry(adjacency), screen.dag_signals(dag)
    for j, family in enumerate(dag):
        parents, signals = set(family.parents), everywhere[j] * allowed[:, j]
        signals[list(parents)] = 0
        ranked = np.argsort(-signals, kind="stable").tolist()
        if family.warm_startable:
            faint = [c for c in ranked if signals[c] > tuning.FAINT_SIGNAL and not below[j, c]]
            yield from (Proposal(j, parents | {c}, family) for c in faint[: tuning.FAINT_TRIES])
        if any(dag[child].warm_startable for child in np.flatnonzero(adjacency[j])):
            # It may be the joint effect of what now seem to be its descendants.
            signals = screen.signals(family) * allowed[:, j]
            ranked = [
                c
                for c in np.argsort(-signals, kind="stable").tolist()
                if c not in parents and signals[c] > tuning.SIGNAL
            ]
            for count in range(2, min(len(ranked), tuning.SMALL_FAMILY - len(parents)) + 1):
                yield Proposal(j, parents | set(ranked[:count]))
