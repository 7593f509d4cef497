"""The best orientation of a DAG's skeleton and Markov blankets under the linear Gaussian BIC.

That score is cheap enough for every subset of a variable's neighbours, so it finds colliders that
need many edges turned at once. The real score then judges what it proposes.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.structure import tuning
from losam.structure.local_score.family import Family
from losam.structure.search.neighbourhood import Proposal, adjacency_of
from losam.structure.search.order_search import Option, Options, Ranking, best_order


class LinearOptimum:
    """Works from the correlation matrix of n rows alone."""

    def __init__(self, correlation: Floats, n: int) -> None:
        self._correlation = correlation + 1e-9 * np.eye(len(correlation))
        self._n = n
        self._strength = np.abs(self._correlation)
        self._blanket = np.zeros(correlation.shape, bool)  # dependent, given all the rest
        if len(correlation) <= min(tuning.NARROW, n / 4):
            precision = np.linalg.inv(self._correlation)
            scale = np.sqrt(precision.diagonal())
            self._strength = np.abs(precision) / scale / scale[:, None]
            self._blanket = n * self._strength**2 > tuning.ELIMINATION_T2 * np.log(n)
        self._options = cache(self._subsets)

    def proposals(
        self,
        order: list[int],
        dag: list[Family],
        constraints: Constraints,
        rng: np.random.Generator,
    ) -> Iterator[Proposal]:
        """The families that it would change, among those that are no pursuit."""
        adjacency = adjacency_of(dag)
        linked = ((adjacency + adjacency.T > 0) | self._blanket) & constraints.allowed()
        rankings = []
        for j in range(len(dag)):
            near = np.flatnonzero(linked[:, j])
            near = near[np.argsort(-self._strength[j, near], kind="stable")]
            rankings.append(
                self._options(j, tuple(sorted(near[: tuning.LINEAR_NEIGHBOURS].tolist())))
            )
        count = tuning.LINEAR_PERTURBATIONS * len(order)
        options = [ranking.arrays for ranking in rankings]
        best = best_order(options, order, constraints.before, count, rng)
        old, new = np.argsort(order).tolist(), np.argsort(best).tolist()
        for j, ranking in enumerate(rankings):
            before, after = (
                next(
                    parents
                    for _, parents in ranking.listed
                    if all(place[i] < place[j] for i in parents)
                )
                for place in (old, new)
            )
            if before != after and not dag[j].warm_startable:
                yield Proposal(j, set(after))

    def _subsets(self, child: int, near: tuple[int, ...]) -> Ranking:
        """The subsets of `near` that beat all of their own subsets as the child's parents."""
        index = [*near, child]
        left = self._correlation[index][:, index][None]  # covariances, given each subset so far
        for _ in near:
            rest = left[:, 1:, 1:]
            across = left[:, 1:, :1]
            left = np.concatenate([rest, rest - across * across.swapaxes(1, 2) / left[:, :1, :1]])
        masks = np.arange(len(left))
        scores = self._n / 2 * np.log(left[:, 0, 0].clip(1e-12))
        scores += np.log(self._n) * np.bitwise_count(masks).astype(float)
        least = scores.copy()  # over each subset's subsets
        for k in range(len(near)):
            least = np.minimum(least, least[masks & ~(1 << k)])
        options = sorted(
            Option(float(scores[mask]), tuple(i for k, i in enumerate(near) if mask >> k & 1))
            for mask in np.flatnonzero(scores <= least).tolist()
        )
        return Ranking(options, Options.of(options))
