"""Inference for difference-in-differences with few clusters in an arm.

The residuals of a few clusters have been fitted away, so their sandwich variance is far too small.
The floor assumes that they vary as the untreated clusters do (Donald and Lang, 2007; Conley and
Taber, 2011).
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from losam.base.arrays import Bools, Floats
from losam.effects.estimators.estimate import SamplingError
from losam.effects.estimators.panel import NEVER, Panel
from losam.effects.estimators.sample import renumbered
from losam.effects.tuning import MIN_EFFECTIVE_CLUSTERS, MIN_SANDWICH_CLUSTERS


class FewTreated:
    """Turns the sandwich standard error of a contrast into its sampling distribution."""

    def __init__(
        self, panel: Panel, outcome: Floats, weights: Floats, terms: Floats, reference: Bools
    ) -> None:
        """`reference` marks the rows with which each unit's other rows are compared."""
        self._panel = panel
        self._regression = outcome, terms, weights
        self._weights = weights
        self._reference = weights * reference
        self._times = renumbered(panel.times)

    def error(self, standard_error: float, contrast: Floats) -> SamplingError:
        """Return the error of an estimate in which the adopters' rows have these weights."""
        panel = self._panel
        controls = self._weights * (~panel.treated & (contrast == 0))
        demand = np.bincount(panel.periods, np.abs(contrast))
        controls *= (demand / np.bincount(panel.periods, controls).clip(1e-300))[panel.periods]
        adopters, others = (
            _kish(np.bincount(panel.clusters, np.abs(w))) for w in (contrast, controls)
        )
        effective = (1 / adopters + 1 / others) ** 2 / (1 / adopters**3 + 1 / others**3)
        count = panel.clusters.max() + 1
        if effective >= MIN_SANDWICH_CLUSTERS or count > panel.units.max() + 1:
            inflation = np.sqrt(1 + 2 / effective)  # for leverage, as HC3 does
            return SamplingError([(standard_error * inflation, effective)], effective)
        floor = np.sqrt(self._placebo_variance(contrast, others))
        df = max(count - 2, 1)
        return SamplingError([(standard_error, min(3 * effective, df)), (floor, df)], effective)

    def _placebo_variance(self, contrast: Floats, controls: float) -> float:
        """Return the contrast's variance, if every cluster's errors were like the untreated's.

        For weights a over the periods that sum to 0, it is -a' Γ a / 2, with Γ the variogram.
        """
        panel = self._panel
        shares = (
            self._reference / np.bincount(panel.units, self._reference).clip(1e-300)[panel.units]
        )
        weights = self._by_cluster(
            contrast - shares * np.bincount(panel.units, contrast)[panel.units]
        )
        total = weights.sum(axis=0)
        own = (weights * (weights @ self._variogram)).sum()
        return max(-(own + total @ self._variogram @ total / controls) / 2, 0.0)

    @cached_property
    def _variogram(self) -> Floats:
        """The mean squared change of a cluster's residual, between each two periods.

        Where few clusters are never treated, treated rows count too, less their event time's mean.
        """
        panel = self._panel
        residuals = panel.residuals(*self._regression)
        weights = self._weights * ~panel.treated
        if len(np.unique(panel.clusters[panel.adoption == NEVER])) < MIN_EFFECTIVE_CLUSTERS:
            groups = renumbered(np.where(panel.treated, panel.times - panel.adoption, -1))
            residuals = residuals - panel.means_within(groups, residuals[:, None])[groups, 0]
            weights = self._weights
        totals = self._by_cluster(weights)
        totals.eliminate_zeros()
        means = self._by_cluster(weights * residuals)
        means, present = means * totals.power(-1), totals.sign()
        squares = (means.power(2).T @ present).toarray()
        sums = squares + squares.T - 2 * (means.T @ means).toarray()
        df = ((present.T @ present).toarray() - 1).clip(0)
        np.fill_diagonal(df, 0)
        variogram = np.where(df > 0, sums / df.clip(1), sums.sum() / max(df.sum(), 1))
        np.fill_diagonal(variogram, 0)
        return variogram

    def _by_cluster(self, values: Floats) -> sparse.csr_array:
        """Return the sums in each cluster and period."""
        return sparse.csr_array((values, (self._panel.clusters, self._times)))


def _kish(weights: np.ndarray) -> float:
    """Return Kish's effective number."""
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 1.0
