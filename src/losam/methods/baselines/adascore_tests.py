"""AdaScore's questions to the data, each answered once."""

import time
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import stdtr

from losam.base.arrays import Floats, rows
from losam.numerics.joint_kci import joint_p_value
from losam.numerics.ridge import cross_validated_residual
from losam.numerics.stein import median_distance, score_and_cross_hessian

GAMMA = 0.01
RIDGE = 0.01
FOLDS = 5
Columns = tuple[int, ...]  # in increasing order


class ScoreTests:
    """Cached tests on the score of subsets of the columns, within a time limit."""

    def __init__(self, X: Floats, time_limit: float) -> None:
        self._x = rows(X)
        self._limit = time_limit
        self._start = time.process_time()
        self._stein = cache(self._estimate)
        self._residual = cache(self._regress)
        self.error = cache(self._error)
        self.independence = cache(self._independence)

    def flatness(self, i: int, j: int, among: Iterable[int]) -> tuple[float, float]:
        """The mean size of the pair's Hessian entry, and the p-value of its mean being zero."""
        columns = tuple(sorted({i, j, *among}))
        _, sizes, p = self._stein(columns)
        at = columns.index(i), columns.index(j)
        return sizes[at], p[at]

    def _error(self, j: int, parents: Columns) -> float:
        """How badly j's residual on these parents predicts its score: 0 for a leaf."""
        if not parents:
            return 0.0
        columns = tuple(sorted((j, *parents)))
        score = self._stein(columns)[0][:, columns.index(j)]
        residual = self._residual(j, parents)
        return float(
            np.mean(cross_validated_residual(residual[None], score, GAMMA, RIDGE, FOLDS) ** 2)
        )

    def _independence(self, j: int, parents: Columns) -> float:
        return joint_p_value(self._residual(j, parents), self._x[list(parents)])

    def _regress(self, j: int, parents: Columns) -> Floats:
        self._check_time()
        return cross_validated_residual(self._x[list(parents)], self._x[j], GAMMA, RIDGE, FOLDS)

    def _estimate(self, columns: Columns) -> tuple[Floats, Floats, Floats]:
        self._check_time()
        Z = self._x[list(columns)]
        score, hessian = score_and_cross_hessian(Z, max(median_distance(Z), 1e-5))
        freedom = 2 * Z.shape[1] - 1  # the original pools the ij and ji entries, which are equal
        t = hessian.mean(axis=0) * np.sqrt(freedom / hessian.var(axis=0))
        return score.copy(), np.abs(hessian).mean(axis=0), 2 * stdtr(freedom, -np.abs(t))

    def _check_time(self) -> None:
        if time.process_time() - self._start > self._limit:
            raise TimeoutError(
                "adascore is exponential in a variable's neighbours, and passed its limit of"
                f" {self._limit:g} s"
            )


def subsets(items: Iterable[int]) -> Iterator[Columns]:
    """Yield the subsets by size, and then lexicographically."""
    items = sorted(items)
    return (subset for size in range(len(items) + 1) for subset in combinations(items, size))
