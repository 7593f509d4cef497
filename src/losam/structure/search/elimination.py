"""Parents that matter only together, found by backward elimination in a linear regression."""

from collections.abc import Iterator, Sequence

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.structure import tuning
from losam.structure.local_score.family import Family, excess_width
from losam.structure.search.neighbourhood import Proposal, adjacency_of


class Elimination:
    """Works from the correlation matrix of n rows alone."""

    def __init__(self, correlation: Floats, n: int) -> None:
        self._n = n
        d = len(correlation)
        self._correlation = correlation + 1e-9 * np.eye(d)
        self._limit = tuning.ELIMINATION_T2 * np.log(n) + 2 * excess_width(d)
        self._found: dict[tuple[int, bytes], set[int]] = {}

    def proposals(
        self, order: Sequence[int], dag: list[Family] | None, constraints: Constraints
    ) -> Iterator[Proposal]:
        """Return for each variable the predecessors that survive backward elimination.

        On a wide table, only of those within two edges of it in the DAG.
        """
        place = np.argsort(order)
        usable = (place[:, None] < place) & constraints.allowed()
        wide = len(order) > min(tuning.NARROW, self._n / 4)
        if wide and dag is None:
            return
        if wide and dag:
            links = adjacency_of(dag).astype(bool)
            links |= links.T
            usable &= links | np.array([links[row].any(axis=0) for row in links])
        for j in order:
            among = np.flatnonzero(usable[:, j])
            if (key := (j, among.tobytes())) not in self._found:
                self._found[key] = self._parents(j, among[-(self._n // 2) :].tolist())
            yield Proposal(j, self._found[key])

    def _parents(self, child: int, kept: list[int]) -> set[int]:
        """Return those of `kept` that remain, once the weakest is dropped while its t is small."""
        index = [*kept, child]
        precision = np.linalg.inv(self._correlation[index][:, index])
        live = np.ones(len(kept), bool)
        for count in range(len(kept), 0, -1):
            diagonals = precision[-1, -1] * np.where(live, precision.diagonal()[:-1], 1.0)
            partial = np.where(live, precision[-1, :-1] ** 2 / diagonals, np.inf)  # squared
            k = partial.argmin()
            if (self._n - count - 1) * partial[k] > self._limit * (1 - partial[k]):
                break
            precision -= np.outer(precision[k], precision[k] / precision[k, k])
            live[k] = False
        return {i for i, stays in zip(kept, live, strict=True) if stays}
