"""What every estimator returns."""

from dataclasses import dataclass
from typing import NamedTuple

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

    @classmethod
    def on(cls, sample: Sample, estimand: Estimand, means: Means, overlap: Overlap) -> "Estimate":
        """Return an estimate over the rows of this sample."""
        rows = sample.rows, sample.treatment, sample.outcome, sample.weights, sample.clusters
        return cls(estimand, means, *rows, overlap)
