"""An additive regression, which is quick for any adjustment set."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from losam.base.arrays import Floats, Ints
from losam.effects.data.covariates import CovariateFeatures
from losam.effects.data.dataset import Dataset
from losam.effects.estimators.bases import indicator_basis, spline_basis
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.covariates import MAX_SPLINE_COVARIATES
from losam.effects.nuisance.features import Features
from losam.effects.nuisance.fixed_effects import demeaned

COVARIATE_SPLINE_SCALE = 0.5  # against a ridge of 1
SPLINE_SIZE = 5
MAX_FITTED_ROWS = 20_000  # of a longer table, evenly spread


class AdditiveModel:
    """y = f(treatment) + a spline for each covariate, solved from one Gram matrix.

    For a discrete treatment, only the two arms that are compared are used.
    """

    def __init__(
        self,
        data: Dataset,
        features: CovariateFeatures,
        columns: Sequence[int],
        curved: bool,
        outcome: Floats,
    ) -> None:
        """Prepare to adjust for any of the `columns`. f is linear, unless it is `curved`."""
        question = data.question
        used = data.observed & ~np.isnan(outcome)
        if question.is_discrete:
            used = used & np.isin(data.treatment, question.change)
        every = np.flatnonzero(used)
        rows = every[np.unique(np.linspace(0, len(every) - 1, MAX_FITTED_ROWS).astype(int))]
        t = data.treatment[rows]
        basis_at = indicator_basis(t, *question.change) if question.is_discrete else spline_basis(t)
        size = SPLINE_SIZE if curved else 1
        self.contrast = np.diff(basis_at(np.array(question.change)), axis=0)[0, :size]
        self.rows = len(every)

        weights = data.weights[rows] / data.weights[rows].mean()
        fixed_effects = [renumbered(level[rows]) for level in data.fixed_effects]
        ends = np.column_stack([outcome[rows], basis_at(t)[:, :size]])
        blocks = [demeaned(ends, fixed_effects, weights)]
        for rank, k in enumerate(columns):
            block = _block(
                features.features[k], rows, rank < MAX_SPLINE_COVARIATES, blocks[0], weights
            )
            blocks.append(demeaned(block, fixed_effects, weights))
        sizes = [block.shape[1] for block in blocks]
        self._ends, *places = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        self._places = dict(zip(columns, places, strict=True))
        design = np.hstack(blocks) * np.sqrt(weights)[:, None]
        self._gram = design.T @ design
        self._residual_products = cache(self._cross_products)

    def given(self, adjusted: Iterable[int], others: Sequence[int]) -> tuple[Floats, list[int]]:
        """Return the cross products with `adjusted` partialled out, and the sizes of their blocks.

        First come the outcome and the treatment's terms, and then each of the `others`.
        """
        blocks = [self._ends, *(self._places[k] for k in others)]
        scatter = self._partialled_out(np.concatenate(blocks), adjusted)
        ridge = np.arange(len(scatter)) >= len(self._ends)
        return scatter + np.diag(ridge), list(map(len, blocks))

    def bias_scale(self, adjusted: Iterable[int]) -> float:
        """Return the change, times the ratio of the outcome's and the treatment's residual SDs."""
        products = self._residual_products(frozenset(adjusted))
        precision = self.contrast @ np.linalg.solve(products[1:, 1:], self.contrast)
        return max(_unexplained(products) * float(precision), 0) ** 0.5

    def partial_r2(self, column: int, adjusted: Iterable[int]) -> tuple[float, float]:
        """Return a covariate's partial R² with the treatment, and with the outcome given it."""
        full = self._residual_products(frozenset(adjusted))
        without = self._residual_products(frozenset(adjusted) - {column})
        # Each of its terms would explain one row's share by chance.
        null_expectation = (len(self._places[column]) - 1) / min(self.rows, MAX_FITTED_ROWS)
        of_cause = 1 - full[1, 1] / without[1, 1]
        of_outcome = 1 - _unexplained(full) / _unexplained(without)
        return max(of_cause - null_expectation, 0.0), max(of_outcome - null_expectation, 0.0)

    def _cross_products(self, adjusted: frozenset[int]) -> Floats:
        """Return the residual cross products of the outcome and the treatment's terms."""
        return self._partialled_out(self._ends, adjusted)

    def _partialled_out(self, terms: Ints, adjusted: Iterable[int]) -> Floats:
        total = self._gram[np.ix_(terms, terms)]
        total = total + np.diag(1e-9 * total.diagonal() + 1e-300)
        given = np.concatenate([self._ends[:0], *(self._places[k] for k in sorted(adjusted))])
        if not len(given):
            return total
        across = self._gram[np.ix_(given, terms)]
        factor = cho_factor(self._gram[np.ix_(given, given)] + np.eye(len(given)))
        return total - across.T @ cho_solve(factor, across)


def _block(features: Features, rows: Ints, curved: bool, ends: Floats, weights: Floats) -> Floats:
    """Return a covariate's terms. For a large category, level means stand in for indicators."""
    parts = [features.linear_terms[rows]]
    if curved:
        parts.append(COVARIATE_SPLINE_SCALE * features.splines[rows])
    if features.large_category is not None:
        means = ends - demeaned(ends, [renumbered(features.large_category[rows])], weights)
        parts.append(means / (ends.std(axis=0) + 1e-300))
    return np.hstack(parts, dtype=float)


def _unexplained(products: Floats) -> float:
    return float(
        products[0, 0] - products[0, 1:] @ np.linalg.solve(products[1:, 1:], products[1:, 0])
    )
