"""Augmented inverse probability weighting (AIPW), for the ATE or ATT of a discrete treatment."""

import numpy as np
from scipy.special import logit

from losam.base.arrays import Bools, Floats, standardise
from losam.base.progress import report_progress
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate, Overlap
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import (
    augmented_means,
    calibrated,
    g_coefficients,
    inverse_probability_weights,
)
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import DefaultLearner, Learner, cross_fit, without_trees
from losam.effects.nuisance.fixed_effects import level_sums
from losam.effects.tuning import EXTREME_PROPENSITY, MAX_TOLERATED_VIOLATIONS, MIN_PROPENSITY

MIN_ROWS_PER_BALANCED_TERM = 5  # in an arm, for its weights to balance every covariate
LARGE_ARM = 1500  # rows, from which an arm's outcome model gains little from the other arms
MAX_BOOSTED_LEVELS = 4  # the first so many get trees
MIN_EVENTS_FOR_OWN_FIT = 20  # weighted. With fewer, an arm's risk rescales the pooled risk
PRIOR_ROWS = 3  # by which the mean of a large category's level is shrunk


def aipw_estimate(sample: Sample, estimand: Estimand) -> Estimate:
    """Return the mean potential outcome at each level."""
    at = np.equal.outer(sample.treatment, estimand.values)
    report_progress("fitting the propensity score", 0.1)
    propensity = _propensities(sample, at)
    report_progress("fitting the outcome", 0.4)
    fitted = _outcome_regressions(sample, at, propensity, estimand)

    population = estimand.population(sample)
    rarity = np.minimum(1, 4 * sample.folds.mean(at))  # a rare level is rare everywhere
    odds = 1 / np.maximum(propensity, MIN_PROPENSITY * rarity)
    violating = (propensity < EXTREME_PROPENSITY * rarity)[:, :2].any(axis=1)
    if estimand.among_treated:
        odds = np.column_stack([odds[:, 0] * propensity[:, 1].clip(1e-6), np.ones(len(at))])
        violating = propensity[:, 0] < EXTREME_PROPENSITY * rarity[0]
    weights = inverse_probability_weights(at, odds, sample.weights)
    if sample.randomised:
        fitted = _with_large_categories(sample, at, fitted)
    elif isinstance(sample.learner, DefaultLearner):
        weights = _balanced(sample, at, weights, fitted, population)
    means = augmented_means(sample.outcome, at, fitted, weights, population)

    second = propensity[:, 1] / propensity[:, :2].sum(axis=1).clip(1e-9)
    improbable = population @ (propensity < EXTREME_PROPENSITY * rarity) / len(at)
    overlap = Overlap(
        treatment_r2=float(1 - np.var(at[:, 1] - propensity[:, 1]) / np.var(at[:, 1])),
        violations=float(np.mean(population * violating)),
        unsupported_values=tuple(estimand.values[2:][improbable[2:] > MAX_TOLERATED_VIOLATIONS]),
        propensities=(second[at[:, 0]], second[at[:, 1]]),
    )
    return Estimate.on(sample, estimand, means, overlap)


def _propensities(sample: Sample, at: Bools) -> Floats:
    """Return the (n, k) propensity scores: each row's probability of each level."""

    def propensity_of(k: int) -> Floats:
        return cross_fit(_learner(sample, k), sample.covariates, 1.0 * at[:, k], sample.folds)

    if sample.randomised:
        return np.broadcast_to(sample.folds.mean(at), at.shape)
    if at[:, :2].any(axis=1).all():
        second = propensity_of(1)
        return np.column_stack([1 - second, second])
    return np.column_stack([propensity_of(k) for k in range(at.shape[1])])


def _outcome_regressions(
    sample: Sample, at: Bools, propensity: Floats, estimand: Estimand
) -> Floats:
    """Return the (n, k) expected outcomes of each row at each level.

    If a level's rows are few, its fit starts from one that is learnt from all the rows.
    """
    y = sample.outcome
    covariates = sample.covariates
    modelled = at[:, :1] if estimand.among_treated else at  # the treated's own mean needs no model
    pooled = None
    if isinstance(sample.learner, DefaultLearner) and modelled.sum(axis=0).min() < LARGE_ARM:
        pooled = _pooled_fit(sample, at, propensity, estimand.is_risk)
    fits = []
    for k, rows in enumerate(modelled.T):
        folds = sample.folds.among(rows)
        learner = _learner(sample, k)
        if pooled is None:
            fits.append(cross_fit(learner, covariates.with_indices(propensity[:, k]), y, folds))
            continue
        if estimand.is_risk and folds.weights @ y < MIN_EVENTS_FOR_OWN_FIT:
            factor = np.clip(folds.mean(y) / (folds.mean(pooled) or 1.0), 0, None)
            fits.append(np.clip(factor * pooled, 0, 1))
            continue
        start = pooled
        if estimand.is_risk:
            index = Covariates([], covariates.rows).with_indices(logit(pooled.clip(0.005, 0.995)))
            start = cross_fit(DefaultLearner.SMOOTH, index, y, folds)
        # As an input beside the covariates, it would show how the folds' fits differ, and so leak
        # y.
        fits.append(start + cross_fit(learner, covariates, y - start, folds))
    return np.broadcast_to(np.column_stack(fits), at.shape)


def _pooled_fit(sample: Sample, at: Bools, propensity: Floats, is_risk: bool) -> Floats:
    """Return g(x) in y = g(x) + a constant for each level or, for a risk, E[y | x]."""
    y = sample.outcome
    if not is_risk:
        residuals = y - cross_fit(DefaultLearner.SMOOTH, sample.covariates, y, sample.folds)
        others = np.arange(at.shape[1]) != 0
        y = y - at[:, others] @ g_coefficients(
            (at - propensity)[:, others], residuals, sample.weights
        )
    return cross_fit(sample.learner, sample.covariates, y, sample.folds)


def _with_large_categories(sample: Sample, at: Bools, fitted: Floats) -> Floats:
    """Add a shrunken mean for each level of a large category, as a trial does."""
    folds = sample.folds.among(at.sum(axis=1) > 0)
    for level in sample.covariates.large_categories():
        residuals = sample.outcome - np.sum(at * fitted, axis=1)
        rows = level_sums(np.ones(len(at)), level, folds)
        means = level_sums(residuals, level, folds) / (rows + PRIOR_ROWS)
        slope = g_coefficients(means[:, None], residuals, folds.weights).clip(0)
        fitted = fitted + slope * means[:, None]
    return fitted


def _balanced(
    sample: Sample, at: Bools, weights: Floats, fitted: Floats, population: Floats
) -> Floats:
    """Return the weights, calibrated on every covariate or else on the fitted outcome.

    The former does not pay for too few rows, nor where so many have fitted the covariates well.
    Both together would balance how the folds' fits differ, which depends on the rows' own outcomes.
    """
    if not sample.covariates.width:
        return weights
    balanced = []
    for rows, alpha, m in zip(at.T, weights.T, fitted.T, strict=True):
        functions = standardise(m[:, None])
        if MIN_ROWS_PER_BALANCED_TERM * (sample.covariates.width + 1) < rows.sum() < LARGE_ARM:
            functions = sample.covariates.linear_terms()
        balanced.append(calibrated(alpha, functions, population))
    return np.column_stack(balanced)


def _learner(sample: Sample, k: int) -> Learner:
    return sample.learner if k < MAX_BOOSTED_LEVELS else without_trees(sample.learner)
