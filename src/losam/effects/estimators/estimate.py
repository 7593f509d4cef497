"""What every estimator returns."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from scipy.special import stdtr, stdtrit

from losam.base.arrays import Floats, Ints
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import Means


class Overlap(NamedTuple):
    """Diagnostics of positivity. A violation is counted as a fraction of the observations."""

    treatment_r2: float = 0.0  # of the treatment on the covariates
    violations: float = 0.0  # one of the two treatment values is very improbable
    completeness_violations: float = 0.0  # being a complete case is very improbable
    follow_up_violations: float = 0.0  # being followed to the horizon is very improbable
    unsupported_values: tuple[float, ...] = ()  # further levels at which positivity fails
    beyond_follow_up: tuple[float, ...] = ()  # values whose rows are censored before the horizon
    propensities: tuple[Floats, ...] = ()  # or expected treatments, of the rows at each value


class SamplingError(NamedTuple):
    """Scaled t distributions of an error. The sandwich's is first, and the widest counts."""

    scales_and_df: list[tuple[float, float]]
    effective_clusters: float = math.inf

    @property
    def standard_error(self) -> float:
        """The largest scale."""
        return float(max(scale for scale, _ in self.scales_and_df))

    @property
    def half_width(self) -> float:
        """Half the width of the 95% confidence interval."""
        return float(max(scale * stdtrit(df, 0.975) for scale, df in self.scales_and_df))

    def p_value(self, value: float) -> float:
        """Return the two-sided p-value of an estimate, where the truth is 0."""
        tails = (stdtr(df, -abs(value) / (scale or 1e-300)) for scale, df in self.scales_and_df)
        return float(2 * max(tails))

    def times(self, factor: float, added: float = 0.0) -> "SamplingError":
        """Return the error of a multiple of the estimate, with an independent variance `added`."""
        scaled = [
            (math.sqrt((factor * scale) ** 2 + added), df) for scale, df in self.scales_and_df
        ]
        return self._replace(scales_and_df=scaled)


@dataclass(frozen=True)
class Estimate:
    """The estimand's means. Arrays have an entry for each row that they are over."""

    estimand: Estimand
    means: Means
    rows: Ints  # their places in the table
    treatment: Floats
    outcome: Floats  # NaN in a row that was not analysed
    weights: Floats  # sampling weights
    clusters: Ints  # rows in different ones are independent
    overlap: Overlap
    # A mean that a library imputed, and the error that it reports in place of an influence function
    imputed: tuple[int, SamplingError] | None = None
    bias: Floats | None = None  # estimated, of each mean, from the terms that a model left out

    def against_first(self, k: int) -> "Estimate":
        """Return the estimate whose effect contrasts the k-th mean with the first."""
        if k == 1:
            return self
        means, pair = self.means, [0, k]
        means = Means(
            means.values[pair], means.plug_in[:, pair], means.weights[:, pair], means.residuals
        )
        return replace(
            self, estimand=replace(self.estimand, values=self.estimand.values[pair]), means=means
        )

    @classmethod
    def on(cls, sample: Sample, estimand: Estimand, means: Means, overlap: Overlap) -> "Estimate":
        """Return an estimate over the rows of this sample."""
        rows = sample.rows, sample.treatment, sample.outcome, sample.weights, sample.clusters
        return cls(estimand, means, *rows, overlap)
