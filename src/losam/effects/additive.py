"""An additive regression, quick for any adjustment set: a guide to the sets worth estimating."""

from collections.abc import Collection, Iterable
from functools import cache

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from losam.base.arrays import Floats
from losam.effects.dose_response import spline_of
from losam.effects.nuisance.features import CURVED
from losam.effects.question import Question
from losam.effects.sample import Sampler

CURVE_SCALE = 0.5  # against a ridge of 1
SPLINE_SIZE = 5


class AdditiveModel:
    """y = f(cause) + the sum of a curve for each adjusted column, from one Gram matrix."""

    def __init__(self, sampler: Sampler, question: Question) -> None:
        t, self._n = sampler.cause, len(sampler.cause)
        if question.has_levels:
            others = [question.change[1], *np.setdiff1d(t, question.change)]
            terms, self._contrast = 1.0 * np.equal.outer(t, others), np.eye(len(others))[0]
        else:
            spline = spline_of(t)
            terms = spline(t)[:, :SPLINE_SIZE]
            self._contrast = np.diff(spline(np.array(question.change)), axis=0)[0, :SPLINE_SIZE]
        blocks = [np.column_stack([sampler.outcome, terms])]
        blocks += [np.hstack([np.empty((self._n, 0)), *(own.lines for own in sampler.unit_means)])]
        for rank, k in enumerate(sampler.ranking):
            own = sampler.features[k]
            blocks.append(
                np.hstack([own.lines, CURVE_SCALE * own.curves[:, : self._n * (rank < CURVED)]])
            )
        places = np.split(
            np.arange(sum(b.shape[1] for b in blocks)), np.cumsum([b.shape[1] for b in blocks])
        )
        self._ends, self._always = places[:2]
        self._places = dict(zip(sampler.ranking, places[2:], strict=False))
        design = np.hstack(blocks)
        self._gram = (design := design - design.mean(axis=0)).T @ design
        self._left = cache(self._scatter)

    def effect(self, adjusted: Iterable[int]) -> tuple[float, float]:
        """The effect under this adjustment, and its classical standard error."""
        left = self._left(frozenset(adjusted))
        weights = np.linalg.solve(left[1:, 1:], self._contrast)
        variance = _unexplained(left) / self._n * (self._contrast @ weights)
        return float(weights @ left[1:, 0]), float(np.sqrt(max(variance, 0)))

    def partial_r2(self, column: int, adjusted: Collection[int]) -> tuple[float, float]:
        """One column's partial R² with the cause, and with the outcome given the cause."""
        full, without = (self._left(frozenset(adjusted) - own) for own in (set(), {column}))
        return 1 - full[1, 1] / without[1, 1], 1 - _unexplained(full) / _unexplained(without)

    def _scatter(self, adjusted: frozenset[int]) -> Floats:
        """The cross products of what these columns leave of the outcome and the cause's terms."""
        given = np.concatenate([self._always, *(self._places[k] for k in sorted(adjusted))])
        left, across = (
            self._gram[np.ix_(self._ends, self._ends)],
            self._gram[np.ix_(given, self._ends)],
        )
        floor = 1e-9 * np.diag(left.diagonal())
        if not len(given):
            return left + floor
        factor = cho_factor(self._gram[np.ix_(given, given)] + np.eye(len(given)))
        return left - across.T @ cho_solve(factor, across) + floor


def _unexplained(left: Floats) -> float:
    return float(left[0, 0] - left[0, 1:] @ np.linalg.solve(left[1:, 1:], left[1:, 0]))
