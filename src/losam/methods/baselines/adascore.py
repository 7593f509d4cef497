"""AdaScore: peel leaves by the score, and leave a pair two-way where neither direction fits.

Model: x_j = f_j(pa_j) + ε_j, with hidden causes allowed (Montagna et al., CLeaR 2025).
"""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations

import numpy as np

from losam.base.arrays import Floats
from losam.base.graphs import one_way
from losam.methods.baselines.adascore_tests import ScoreTests, subsets
from losam.methods.pruning.cam import significant
from losam.methods.result import BIDIRECTED, Ordering

ALPHA = 0.05
PRUNING_LEVEL = 0.001


def fit(X: Floats, seed: int, time_limit: float = 600) -> Ordering:
    """The causal order of the (n, d) data, and its graph."""
    state = _Peeling(ScoreTests(X, time_limit), X.shape[1])
    removed = [state.remove_leaf() for _ in range(X.shape[1] - 1)]
    state.retest_bidirected()
    arcs = state.arcs
    kept = significant(
        X, [np.flatnonzero(into).tolist() for into in one_way(arcs).T], PRUNING_LEVEL
    )
    return Ordering([*state.neighbours, *removed[::-1]], None, kept + BIDIRECTED * (arcs & arcs.T))


class _Peeling:
    def __init__(self, tests: ScoreTests, d: int) -> None:
        self.neighbours = {i: set(range(d)) - {i} for i in range(d)}  # of those that remain
        self.arcs = np.zeros((d, d), np.int64)
        self._tests = tests
        self._visited = set[int]()

    def remove_leaf(self) -> int:
        near = self.neighbours
        tests = self._tests
        for i, j in combinations(near, 2):
            if j in near[i] and tests.flatness(i, j, near)[1] >= ALPHA:
                self._part(i, j)
        leaf = min(near, key=lambda v: tests.error(v, tuple(sorted(near[v]))))
        if not near[leaf] or tests.independence(leaf, tuple(sorted(near[leaf]))) >= ALPHA:
            self.arcs[list(near[leaf]), leaf] = 1
        else:
            leaf = self._descend(leaf)
        for other in near.pop(leaf):
            near[other].discard(leaf)
        return leaf

    def retest_bidirected(self) -> None:
        """Each variable loses at most one such pair."""
        for i, arcs in enumerate(self.arcs):
            joined = np.flatnonzero(arcs | self.arcs[:, i]).tolist()
            partners = np.flatnonzero(arcs & self.arcs[:, i]).tolist()
            j = next((j for j in partners if self._separable(i, j, joined)), None)
            if j is not None:
                self.arcs[i, j] = self.arcs[j, i] = 0

    def _descend(self, v: int) -> int:
        """Orient v's edges, and follow one-way arcs out of it to a variable that has none."""
        moves: Counter[int] = Counter()
        while True:
            if v not in self._visited:
                self._visited.add(v)
                self._orient(v)
            below = [
                k
                for k in sorted(self.neighbours[v])
                if self.arcs[v, k] > self.arcs[k, v] and moves[k] <= len(self.arcs)
            ]
            if not below:
                return v
            v = below[0]
            moves[v] += 1

    def _orient(self, v: int) -> None:
        for k in sorted(self.neighbours[v] - self._visited):
            if self._separable(v, k, self.neighbours[v]):
                self._part(v, k)
        for k in sorted(self.neighbours[v] - self._visited):
            as_effect = self._fits_as_effect(v, k)
            as_cause = self._fits_as_effect(k, v)
            if not as_effect < ALPHA < as_cause:
                self.arcs[k, v] = 1
            if not as_cause < ALPHA < as_effect:
                self.arcs[v, k] = 1

    def _fits_as_effect(self, v: int, cause: int) -> float:
        choices = (tuple(sorted((cause, *rest))) for rest in subsets(self.neighbours[v] - {cause}))
        return self._tests.independence(
            v, min(choices, key=lambda parents: self._tests.error(v, parents))
        )

    def _separable(self, i: int, j: int, among: Iterable[int]) -> bool:
        tried = (self._tests.flatness(i, j, subset) for subset in subsets(set(among) - {i, j}))
        return min(tried, key=lambda found: found[0])[1] > ALPHA

    def _part(self, i: int, j: int) -> None:
        self.neighbours[i].discard(j)
        self.neighbours[j].discard(i)
