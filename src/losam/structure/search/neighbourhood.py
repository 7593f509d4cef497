"""The parent sets worth scoring next, around the best graph so far."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Ints
from losam.base.constraints import Constraints
from losam.base.graphs import ancestry
from losam.structure import tuning
from losam.structure.local_score.family import Family
from losam.structure.search.cache import FamilyCache
from losam.structure.search.screening import Screen, strongest


class Proposal(NamedTuple):
    """A parent set to score, and a fitted family to start its training from."""

    child: int
    parents: set[int]
    warm_start: Family | None = None  # a fit to start from


def adjacency_of(dag: Sequence[Family]) -> Ints:
    """The (d, d) adjacency matrix of a DAG given as families."""
    adjacency = np.zeros((len(dag), len(dag)), dtype=np.int64)
    for family in dag:
        adjacency[list(family.parents), family.child] = 1
    return adjacency


def removals(dag: list[Family]) -> Iterator[Proposal]:
    """Each family of the DAG with one parent removed."""
    for family in dag:
        for parent in family.parents:
            yield Proposal(family.child, set(family.parents) - {parent}, family)


def reversals(dag: list[Family], constraints: Constraints) -> Iterator[Proposal]:
    """Each edge's cause with its effect as one more parent, where that is allowed."""
    allowed = constraints.allowed()
    for i, j in edges_of(dag).tolist():
        if allowed[j, i]:
            yield Proposal(i, {j, *dag[i].parents})


def edges_of(dag: Sequence[Family]) -> Ints:
    """Return a row of (cause, effect) for each edge."""
    edges = [(i, family.child) for family in dag for i in family.parents]
    return np.array(edges, np.int64).reshape(-1, 2)


class Neighbourhood:
    """The proposals near one DAG: additions, swaps and reversals."""

    def __init__(
        self,
        dag: list[Family],
        cache: FamilyCache,
        screen: Screen,
        constraints: Constraints,
        n: int,
    ) -> None:
        self._dag = dag
        self._cache = cache
        self._screen = screen
        self._allowed = constraints.allowed()
        self._close = tuning.CLOSE_REVERSAL * n
        adjacency = adjacency_of(dag)
        self._parents = [set(family.parents) for family in dag]
        self._children = [set(np.flatnonzero(row).tolist()) for row in adjacency]
        self._below = ancestry(adjacency)
        self._signals = screen.dag_signals(dag)

    def additions(self) -> Iterator[Proposal]:
        """One or more parents for each variable, where its residual signals them."""
        for j in range(len(self._dag)):
            yield from self._additions(j)

    def exchanges(self) -> Iterator[Proposal]:
        """Swaps of one parent for another, and reversals of edges."""
        for j in range(len(self._dag)):
            yield from self._swaps(j)
            yield from self._reversals(j)

    def _additions(self, j: int) -> Iterator[Proposal]:
        parents = self._parents[j]
        usable = self._allowed[:, j] & ~self._below[j]
        signals = self._signals[j] * usable
        signals[list(parents)] = 0
        best = strongest(signals, tuning.SIGNAL, tuning.CANDIDATES)
        untried = [c for c in best if not self._cache.get(j, parents | {c})]
        for c in untried[: tuning.ADDITIONS_AT_ONCE]:
            yield Proposal(j, parents | {c}, self._dag[j])
        yield from self._joint_additions(j, best)

    def _joint_additions(self, j: int, best: list[int]) -> Iterator[Proposal]:
        """The strongest signals together, as causes that act jointly may each be useless alone."""
        for count in range(2, min(len(best), tuning.SMALL_FAMILY) + 1):
            yield Proposal(j, self._parents[j] | set(best[:count]))

    def _swaps(self, j: int) -> Iterator[Proposal]:
        """A parent may be standing in for one of its own neighbours."""
        parents = self._parents[j]
        family = self._dag[j]
        if family.warm_startable and len(parents) <= tuning.SMALL_FAMILY:
            for i in family.parents:
                for c in sorted((self._parents[i] | self._children[i]) - parents - {j}):
                    if not self._below[j, c] and self._signals[j, c] > tuning.SWAP_SIGNAL:
                        yield Proposal(j, parents - {i} | {c}, family)

    def _reversals(self, i: int) -> Iterator[Proposal]:
        """What turning an edge i -> j around would need, if that is allowed."""
        P = self._parents
        children = self._children[i]
        movable = [j for j in sorted(children) if self._allowed[j, i]]
        movable = [  # among many straight lines, few edges can turn without many more
            j
            for j in movable
            if self._dag[j].warm_startable or len(P[i] ^ P[j]) <= tuning.SMALL_FAMILY
        ]
        for j in movable:
            yield Proposal(i, P[i] | {j})
            if self._dag[j].warm_startable or self._is_close(i, j):
                yield Proposal(i, (P[i] | P[j] | {j}) - {i})
                yield Proposal(j, (P[j] | P[i]) - {i})

    def _is_close(self, i: int, j: int) -> bool:
        """Whether turning i -> j, and nothing else, has been scored and loses little."""
        turned = self._cache.get(i, self._parents[i] | {j})
        left = self._cache.get(j, self._parents[j] - {i})
        if not turned or not left:
            return False
        return turned.score + left.score - self._dag[i].score - self._dag[j].score < self._close
