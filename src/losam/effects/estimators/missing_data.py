"""Augmented inverse probability weighting of the complete cases.

Each is weighted by the inverse of its probability of being complete, given variables that are
always observed. That assumes that values are missing at random (MAR), given those variables.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from losam.base.arrays import Bools, Floats
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import augmented_complete_case_means
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import cross_fit, without_trees
from losam.effects.nuisance.features import Features
from losam.effects.tuning import ALPHA_OUTCOME_PREDICTS_GAPS, MIN_OBSERVATION_PROBABILITY

Estimator = Callable[[Sample], Estimate]
MAX_UNMODELLED_ROWS = 5  # so few incomplete rows are taken to be missing completely at random


def observation_probability(sample: Sample, observed: Bools, predictors: Covariates) -> Floats:
    """Return each row's probability of being `observed`, given the `predictors`."""
    if np.sum(~observed) <= MAX_UNMODELLED_ROWS:
        return np.full(len(observed), observed.mean())
    return cross_fit(sample.learner, predictors, 1.0 * observed, sample.folds)


def with_ipw_for_missing(
    estimator: Estimator,
    sample: Sample,
    observed: Bools,
    predictors: Covariates,
    outcomes: Sequence[Features] = (),
) -> Estimate:
    """Return the estimate for all rows, where the estimator can use only the `observed`.

    The `outcomes` join the `predictors` of being observed, if the rows differ in them.
    """
    if observed.all():
        return estimator(sample)
    probability = observation_probability(sample, observed, predictors)
    has_outcome = bool(outcomes) and _outcome_predicts(sample, observed - probability, predictors)
    if has_outcome:
        predictors = replace(predictors, columns=[*outcomes, *predictors.columns])
        probability = observation_probability(sample, observed, predictors)
    # Of m incomplete rows, one complete case stands for at most √m (after Ionides, 2008).
    largest = min(1 / MIN_OBSERVATION_PROBABILITY, 1 + np.sqrt(np.sum(~observed)) / observed.mean())
    inverse = 1 / np.maximum(probability, 1 / largest)
    inverse /= np.mean(sample.weights * observed * inverse)
    complete = sample.of_rows(observed, sample.weights * inverse)
    estimate = estimator(complete)

    # Without the outcome, the residuals' part of the influence has a mean of 0. Differences are
    # fitted as such, or the errors of two large means would swamp their small difference.
    influence = np.zeros((len(observed), len(estimate.means.values)))
    explained = estimate.means.influence if has_outcome else estimate.means.plug_in
    influence[observed] = explained / complete.weights[:, None]
    influence[:, 1:] -= influence[:, :1]
    expected = cross_fit(
        without_trees(sample.learner), predictors, influence, sample.folds.among(observed)
    )
    expected[:, 1:] += expected[:, :1]

    outcome = np.full(len(observed), np.nan)
    outcome[observed] = estimate.outcome
    compared = np.isin(sample.treatment, estimate.estimand.values[:2]) | np.isnan(sample.treatment)
    folds = sample.folds.among(compared | (not estimate.estimand.is_discrete))
    violations = float(folds.mean(probability < MIN_OBSERVATION_PROBABILITY))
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


def _outcome_predicts(sample: Sample, residuals: Floats, predictors: Covariates) -> bool:
    """Test whether the mean outcome differs in the complete cases, given the `predictors`.

    It is the generalised covariance measure (Shah and Peters, 2020). Without such a difference the
    outcome is best left out: where a test sways the treatment only if it was taken, the outcome
    seems to predict completeness, in opposite ways in the two arms.
    """
    known = ~np.isnan(sample.outcome)
    y = np.nan_to_num(sample.outcome)
    y = y - cross_fit(without_trees(sample.learner), predictors, y, sample.folds.among(known))
    scores = np.bincount(sample.clusters, sample.weights * known * residuals * y)
    return bool(
        2 * ndtr(-abs(scores.sum()) / (np.linalg.norm(scores) or 1.0)) < ALPHA_OUTCOME_PREDICTS_GAPS
    )


class Missingness(NamedTuple):
    """Which rows of a sample are complete cases, and what predicts that."""

    complete: Bools  # they have the treatment and the covariates
    predictors: Covariates  # of being complete
    treatment: Features  # which also predicts whether the outcome is observed
    outcomes: Sequence[Features]  # which may also predict being complete

    def of_rows(self, rows: Bools) -> "Missingness":
        """Return the same for a subset of the rows."""
        return self._replace(complete=self.complete[rows], predictors=self.predictors.of_rows(rows))
