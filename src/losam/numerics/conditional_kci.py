"""causal-learn's KCI test given some variables, on low-rank factors, not n x n eigenproblems."""

from collections.abc import Sequence

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.numerics.gram import centred_factor, lower_blocks
from losam.numerics.kci import gamma_tail

RIDGE = 1e-3  # causal-learn's, in the regression on the conditioning set
SPECTRUM_CUT = 1e-5  # the null ignores eigenvalues below this fraction of the largest


class ConditionalKCI:
    """Tests of pairs of `columns` (d, n) given those numbered `given`."""

    def __init__(self, columns: Floats, given: Sequence[int]) -> None:
        self._columns = standardise(columns.T, ddof=1).T
        self._z = self._columns[list(given)]
        q, n = self._z.shape
        self._gamma = 0.5 / (1.2 if n < 200 else 0.7 if n < 1200 else 0.4) ** 2 / q
        self._z_factor = L = centred_factor(np.ascontiguousarray(self._z), self._gamma)
        self._z_weights = np.linalg.solve(L @ L.T + RIDGE * np.eye(len(L)), L)
        self._sides: dict[tuple[int, bool], tuple[Floats, Floats]] = {}

    def p_value(self, x: int, y: int) -> float:
        """Return the p-value. It is not symmetric: x's kernel sees the conditioning variable."""
        fx, top_x = self._side(x, joint=True)
        fy, top_y = self._side(y, joint=False)
        statistic = float(np.sum((fx @ fy.T) ** 2))
        mean = float(np.sum(top_x**2, axis=0) @ np.sum(top_y**2, axis=0))
        squares = 0.0
        for rows, columns in lower_blocks(fx.shape[1]):
            product = top_x[:, rows].T @ top_x[:, columns]
            product *= top_y[:, rows].T @ top_y[:, columns]
            squares += 2 * np.vdot(product, product) - np.sum(product[:, rows] ** 2)
        return gamma_tail(statistic, mean, 2 * squares)

    def _side(self, k: int, joint: bool) -> tuple[Floats, Floats]:
        """A factor of the kernel with z regressed out, and its leading principal components."""
        if (k, joint) not in self._sides:
            points = [self._columns[k], *(0.5 * self._z)] if joint else [self._columns[k]]
            L = centred_factor(np.array(points), self._gamma)
            L -= (L @ self._z_factor.T) @ self._z_weights
            values, vectors = np.linalg.eigh(L @ L.T)
            self._sides[k, joint] = L, vectors[:, values > SPECTRUM_CUT * values[-1]].T @ L
        return self._sides[k, joint]
