"""Augmented inverse probability weighting of the complete cases.

Each is weighted by the inverse of its probability of being complete, given variables that are
always observed. That assumes that values are missing at random (MAR), given those variables.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import augmented_complete_case_means
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import cross_fit, without_trees
from losam.effects.nuisance.features import Features
from losam.effects.tuning import MIN_OBSERVATION_PROBABILITY

Estimator = Callable[[Sample], Estimate]
MAX_UNMODELLED_ROWS = 5  # so few incomplete rows are taken to be missing completely at random


def observation_probability(sample: Sample, observed: Bools, predictors: Covariates) -> Floats:
    """Return each row's probability of being `observed`, given the `predictors`."""
    if np.sum(~observed) <= MAX_UNMODELLED_ROWS:
        return np.full(len(observed), observed.mean())
    return cross_fit(sample.learner, predictors, 1.0 * observed, sample.folds)


def with_ipw_for_missing(
    estimator: Estimator, sample: Sample, observed: Bools, predictors: Covariates
) -> Estimate:
    """Return the estimate for all rows, where the estimator can use only the `observed`."""
    if observed.all():
        return estimator(sample)
    probability = observation_probability(sample, observed, predictors)
    # Of m incomplete rows, one complete case stands for at most √m (after Ionides, 2008).
    largest = min(1 / MIN_OBSERVATION_PROBABILITY, 1 + np.sqrt(np.sum(~observed)) / observed.mean())
    inverse = 1 / np.maximum(probability, 1 / largest)
    inverse /= np.mean(sample.weights * observed * inverse)
    complete = sample.of_rows(observed, sample.weights * inverse)
    estimate = estimator(complete)

    # The rest of the influence has a mean of 0 given any column. Differences are fitted as such,
    # or the errors of two large means would swamp their small difference.
    plug_in = np.zeros((len(observed), len(estimate.means.values)))
    plug_in[observed] = estimate.means.plug_in / complete.weights[:, None]
    plug_in[:, 1:] -= plug_in[:, :1]
    expected = cross_fit(
        without_trees(sample.learner), predictors, plug_in, sample.folds.among(observed)
    )
    expected[:, 1:] += expected[:, :1]

    outcome = np.full(len(observed), np.nan)
    outcome[observed] = estimate.outcome
    violations = float(np.mean(sample.weights * (probability < MIN_OBSERVATION_PROBABILITY)))
    return replace(
        estimate,
        means=augmented_complete_case_means(
            estimate.means, observed, inverse, expected, sample.weights
        ),
        rows=sample.rows,
        treatment=sample.treatment,
        outcome=outcome,
        weights=sample.weights,
        clusters=sample.clusters,
        overlap=estimate.overlap._replace(
            completeness_violations=max(violations, estimate.overlap.completeness_violations)
        ),
    )


class Missingness(NamedTuple):
    """Which rows of a sample are complete cases, and what predicts that."""

    complete: Bools  # they have the treatment and the covariates
    predictors: Covariates  # of being complete
    treatment: Features  # which also predicts whether the outcome is observed

    def of_rows(self, rows: Bools) -> "Missingness":
        """Return the same for a subset of the rows."""
        return Missingness(self.complete[rows], self.predictors.of_rows(rows), self.treatment)
