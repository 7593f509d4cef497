"""What every estimator returns."""

from dataclasses import dataclass
from typing import NamedTuple

from losam.base.arrays import Floats, Ints
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import Means


class Overlap(NamedTuple):
    """How well the rows at the two values of the cause can be compared."""

    determined: float = 0.0  # the share of the cause's variance that the adjusted columns explain
    unsupported: float = 0.0  # the share of the rows that hardly ever have one of the two values
    unseen: float = 0.0  # the share of the rows whose like are hardly ever complete
    unfollowed: float = 0.0  # and of those whose like are hardly ever followed to the horizon
    expected: tuple[Floats, ...] = ()  # the propensities, or expected causes, of the rows at each


@dataclass(frozen=True)
class Estimate:
    """The estimand's means. Arrays have an entry for each row that they are over."""

    estimand: Estimand
    means: Means
    rows: Ints  # their places in the table
    cause: Floats
    outcome: Floats  # NaN in a row that was not compared, for a gap in it
    weights: Floats  # how much of the population each stands for
    clusters: Ints  # rows in different ones are independent
    overlap: Overlap

    @classmethod
    def on(cls, sample: Sample, estimand: Estimand, means: Means, overlap: Overlap) -> "Estimate":
        """Over the rows of this sample."""
        rows = sample.rows, sample.cause, sample.outcome, sample.weights, sample.clusters
        return cls(estimand, means, *rows, overlap)
