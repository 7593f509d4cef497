"""The parent sets worth scoring next, around the best graph so far."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from losam.ancestry import ancestry
from losam.numerics.arrays import Bools, Ints
from losam.search.constraints import Constraints
from losam.search.family import Family
from losam.search.screening import Screen
from losam.search.table import FamilyTable

SIGNAL = 3.0  # needed to try a variable as a parent
STRONG_SIGNAL = 4.0  # needed to keep adding to a set that is not in the graph
WIDTH, AT_ONCE, DEPTH, SMALL_FAMILY = 5, 2, 3, 4


class Proposal(NamedTuple):
    child: int
    parents: set[int]
    like: Family | None = None  # a fit to start from


def adjacency_of(graph: Sequence[Family]) -> Ints:
    adjacency = np.zeros((len(graph), len(graph)), dtype=np.int64)
    for family in graph:
        adjacency[list(family.parents), family.child] = 1
    return adjacency


def removals(graph: list[Family]) -> Iterator[Proposal]:
    for family in graph:
        for parent in family.parents:
            yield Proposal(family.child, set(family.parents) - {parent}, family)


class Neighbourhood:
    def __init__(
        self,
        graph: list[Family],
        table: FamilyTable,
        screen: Screen,
        constraints: Constraints,
        frugal: bool,
    ) -> None:
        self._graph, self._table, self._screen = graph, table, screen
        self._allowed, self._frugal = constraints.allowed(), frugal
        adjacency = adjacency_of(graph)
        self._parents = [set(family.parents) for family in graph]
        self._children = [set(np.flatnonzero(row).tolist()) for row in adjacency]
        self._below = ancestry(adjacency)
        self._signals = screen.graph_signals(graph)

    def __iter__(self) -> Iterator[Proposal]:
        for j in range(len(self._graph)):
            yield from self._additions(j)
            yield from self._swaps(j)
            yield from self._reversals(j)

    def _additions(self, j: int) -> Iterator[Proposal]:
        parents, usable = self._parents[j], self._allowed[:, j] & ~self._below[j]
        signals = self._signals[j] * usable
        ranked = np.argsort(-signals, kind="stable").tolist()
        best = [c for c in ranked if signals[c] > SIGNAL and c not in parents][:WIDTH]
        untried = [c for c in best if not self._table.get(j, parents | {c})]
        for c in untried[:AT_ONCE]:
            yield Proposal(j, parents | {c}, self._graph[j])
        # Causes that act jointly may each make the fit worse alone, so look further ahead too.
        for count in range(2, min(len(best), SMALL_FAMILY) + 1):
            yield Proposal(j, parents | set(best[:count]))
        if best:
            yield from self._look_ahead(j, parents | {best[0]}, usable)

    def _look_ahead(self, j: int, parents: set[int], usable: Bools) -> Iterator[Proposal]:
        """Keep adding whatever the residual depends on most, whether or not the cost falls."""
        for _ in range(DEPTH):
            family = self._table.get(j, parents)
            if family is None:
                return
            signals = self._screen.signals(family) * usable
            signals[list(parents)] = 0
            if signals.max() < STRONG_SIGNAL:
                return
            parents = parents | {int(signals.argmax())}
            yield Proposal(j, parents, family)

    def _swaps(self, j: int) -> Iterator[Proposal]:
        """A parent may be standing in for one of its own neighbours."""
        parents, family = self._parents[j], self._graph[j]
        if family.laboured and len(parents) <= SMALL_FAMILY:
            for i in family.parents:
                for c in sorted((self._parents[i] | self._children[i]) - parents - {j}):
                    if not self._below[j, c]:
                        yield Proposal(j, parents - {i} | {c}, family)

    def _reversals(self, i: int) -> Iterator[Proposal]:
        """What turning an edge i -> j around would need, if that is allowed."""
        P, children = self._parents, self._children[i]
        movable = [j for j in sorted(children) if self._allowed[j, i]]
        if self._frugal:  # among many straight lines, few edges can turn without many more
            movable = [
                j for j in movable if self._graph[j].laboured or len(P[i] ^ P[j]) <= SMALL_FAMILY
            ]
        for j in movable:
            yield Proposal(i, P[i] | {j})
            yield Proposal(i, (P[i] | P[j] | {j}) - {i})
            yield Proposal(j, (P[j] | P[i]) - {i})
            usable = self._allowed[:, i] & ~self._below[list(children)].any(axis=0)
            usable[list(children)] = False
            yield from self._look_ahead(i, P[i] | {j}, usable)
        crowded = self._frugal and len(P[i] | children) > 2 * SMALL_FAMILY
        if movable and not crowded:  # a collider, fitted the wrong way round, shows as a triangle
            for a, b in combinations(sorted(P[i] | children), 2):
                if a in P[b] or b in P[a]:
                    yield Proposal(i, {a, b})
