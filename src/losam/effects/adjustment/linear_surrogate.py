"""A linear surrogate for the effect under any adjustment set.

It is the additive regression, with each column of unknown timing reduced to the few functions that
predict the treatment and the outcome. Adding or removing a covariate is one sweep (Goodnight,
1979).
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from losam.base.arrays import Floats
from losam.effects.adjustment.additive_model import AdditiveModel
from losam.effects.adjustment.roles import AdjustmentSet, Roles
from losam.effects.study import Study

MAX_EXHAUSTIVE_COVARIATES = 8  # columns up to which every set of them is tried
MIN_GAIN = 0.02  # in standard errors, for which a search changes a column's role


class LinearSurrogate:
    """Effects are differences times a `factor`, which takes them to the log of a ratio."""

    def __init__(self, study: Study, roles: Roles, factor: float) -> None:
        self.columns = study.features.ranked(roles.open)
        model = AdditiveModel(
            study.data,
            study.features,
            study.features.ranked(roles.before | roles.open),
            curved=True,
            outcome=study.data.outcome,
        )
        scatter, sizes = model.given(roles.before, self.columns)
        ends, *blocks = np.split(np.arange(len(scatter)), np.cumsum(sizes)[:-1])
        sds = np.sqrt(scatter.diagonal()[ends])
        rest = len(ends)
        jointly = np.linalg.solve(scatter[rest:, rest:], scatter[rest:, :2] / sds[:2])
        maps: list[Floats] = [np.diag(1 / sds)]
        for block in blocks:
            inner = scatter[np.ix_(block, block)]
            alone = np.linalg.solve(inner, scatter[block, :2] / sds[:2])
            maps.append(_orthonormal(np.hstack([alone, jointly[block - rest]]), inner))
        reduction = block_diag(*maps)
        self._matrix = reduction.T @ scatter @ reduction
        widths = [part.shape[1] for part in maps]
        _, *places = np.split(np.arange(sum(widths)), np.cumsum(widths)[:-1])
        self._places = dict(zip(self.columns, places, strict=True))
        self._contrast = factor * model.contrast * sds[0] / sds[1:]
        self._rows = model.rows

    def effect(self, adjusted: Iterable[int]) -> tuple[float, float]:
        """Return the effect under an adjustment set, and its classical standard error."""
        return self._effect_in(self._partialled_out(self._matrix, adjusted))

    def furthest(self, start: AdjustmentSet, free: Collection[int], sign: int) -> AdjustmentSet:
        """Return the set whose interval reaches furthest one way, changing only `free` columns."""
        columns = [k for k in self.columns if k in free]
        fixed = start - set(columns)
        if len(columns) <= MAX_EXHAUSTIVE_COVARIATES:
            sizes = range(len(columns) + 1)
            sets = [fixed.union(some) for size in sizes for some in combinations(columns, size)]
        else:
            starts = start, fixed, fixed.union(columns)
            sets = [self._climbed(adjusted, columns, sign) for adjusted in starts]
        return max(sets, key=lambda adjusted: _reach(*self.effect(adjusted), sign))

    def _climbed(self, adjusted: AdjustmentSet, columns: Sequence[int], sign: int) -> AdjustmentSet:
        """From this set, change one role at a time until none helps."""
        matrix = _swept(self._matrix, self._terms(adjusted))
        effect, standard_error = self._effect_in(self._partialled_out(matrix, ()))
        for _ in columns:  # it ends far sooner, unless rounding makes it go round in a circle
            start = adjusted
            for k in columns:
                tried = self._effect_in(self._partialled_out(matrix, [k]))
                if (
                    _reach(*tried, sign)
                    > _reach(effect, standard_error, sign) + MIN_GAIN * standard_error
                ):
                    matrix = _swept(matrix, self._places[k])
                    adjusted ^= {k}
                    effect, standard_error = tried
            if adjusted == start:
                break
        return adjusted

    def _terms(self, columns: Iterable[int]) -> list[int]:
        return [term for k in sorted(columns) for term in self._places.get(k, ())]

    def _partialled_out(self, matrix: Floats, columns: Iterable[int]) -> Floats:
        """Return the block of the outcome and the treatment, with these columns swept."""
        terms = self._terms(columns)
        ends = len(self._contrast) + 1
        across = matrix[terms, :ends]
        return matrix[:ends, :ends] - across.T @ np.linalg.solve(
            matrix[np.ix_(terms, terms)], across
        )

    def _effect_in(self, products: Floats) -> tuple[float, float]:
        inverse = np.linalg.inv(products[1:, 1:])
        unexplained = products[0, 0] - products[0, 1:] @ inverse @ products[1:, 0]
        variance = unexplained * (self._contrast @ inverse @ self._contrast) / self._rows
        return float(self._contrast @ inverse @ products[1:, 0]), float(
            max(variance, 1e-300) ** 0.5
        )


def _reach(effect: float, standard_error: float, sign: int) -> float:
    return sign * effect + 2 * standard_error


def _orthonormal(functions: Floats, inner: Floats) -> Floats:
    """Return an orthonormal basis of these functions' span, under this inner product."""
    values, vectors = np.linalg.eigh(functions.T @ inner @ functions)
    kept = values > max(1e-6 * values[-1], 1e-12)
    return functions @ vectors[:, kept] / np.sqrt(values[kept])


def _swept(matrix: Floats, terms: Any) -> Floats:
    """Apply the symmetric sweep operator. A second sweep undoes it, but for signs."""
    pivot = np.ix_(terms, terms)
    inverse = np.linalg.inv(matrix[pivot])
    slopes = inverse @ matrix[terms]
    swept = matrix - matrix[terms].T @ slopes
    swept[terms] = slopes
    swept[:, terms] = slopes.T
    swept[pivot] = -inverse
    return swept
