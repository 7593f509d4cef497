"""Which variables a family's residual still depends on, found without fitting anything."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.contingency import bin_codes, dependence
from losam.numerics.threads import each
from losam.structure.local_score.family import Family, LocalScore


class Screen:
    """Signals are roughly in standard deviations above what independence would give."""

    def __init__(self, local_score: LocalScore) -> None:
        self._local_score = local_score
        self._codes = np.array([bin_codes(x) for x in local_score.responses])
        self._correlation = local_score.predictors @ local_score.predictors.T / local_score.n
        self._seen: dict[Any, tuple[Any, Floats]] = {}

    def signals(self, family: Family) -> Floats:
        """Of the residual against each variable."""
        return self._look(family)[1]

    def dag_signals(self, dag: list[Family]) -> Floats:
        """[j, c]: of j's residual against c or against c's residual, whichever is stronger."""
        codes = np.array([codes for codes, _ in each(self._look, dag)])
        return np.maximum(list(map(self.signals, dag)), [dependence(row, codes) for row in codes])

    def _look(self, family: Family) -> tuple[Any, Floats]:
        key = family.child, family.parents, family.score
        if key not in self._seen:
            residual = self._local_score.residual(family)
            codes = bin_codes(residual)
            # A grid misses a variable that is nearly a line in the parents; partial correlation
            # does not. Its chi-square of 9 is set level with three deviations.
            partial = self._partial_chi_square(residual, list(family.parents)) / 3
            self._seen[key] = codes, np.maximum(dependence(codes, self._codes), partial)
        return self._seen[key]

    def _partial_chi_square(self, residual: Floats, parents: list[int]) -> Floats:
        n, with_parents = self._local_score.n, self._correlation[parents]
        covariance = self._local_score.predictors @ residual / (n * (residual.std() or 1.0))
        slopes = np.linalg.lstsq(with_parents[:, parents], with_parents)[0]
        unexplained = np.maximum(1 - np.sum(slopes * with_parents, axis=0), 1e-9)
        return n * (covariance - covariance[parents] @ slopes) ** 2 / unexplained
