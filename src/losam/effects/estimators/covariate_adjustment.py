"""Estimation by covariate adjustment: AIPW or g-estimation, inside censoring and missing data."""

from dataclasses import replace
from functools import partial

import numpy as np

from losam.effects.estimators.aipw import aipw_estimate
from losam.effects.estimators.censoring import with_censoring
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.g_estimation import g_estimate
from losam.effects.estimators.missing_data import Missingness, with_ipw_for_missing
from losam.effects.estimators.sample import Sample
from losam.effects.nuisance.features import Features


def adjusted_estimate(estimand: Estimand, sample: Sample, missingness: Missingness) -> Estimate:
    """Return the estimate for all rows of a sample, which may have missing values."""
    analysed = missingness.complete & ~np.isnan(sample.outcome)
    estimand = estimand.without_levels_rare_in(sample.treatment[analysed])
    estimator = partial(_with_missing_outcomes, estimand, missingness.treatment)
    return with_ipw_for_missing(
        estimator, sample, missingness.complete, missingness.predictors, missingness.outcomes
    )


def complete_data_estimate(estimand: Estimand, sample: Sample) -> Estimate:
    """Return the estimate on a sample that has no missing value, but may be censored."""
    if estimand.horizon is not None:
        return with_censoring(partial(_uncensored_estimate, estimand), sample, estimand)
    return _uncensored_estimate(estimand, sample)


def uses_aipw(estimand: Estimand, sample: Sample) -> bool:
    """Return whether the estimator is AIPW. Otherwise it is g-estimation."""
    return estimand.is_discrete and not sample.fixed_effects


def _with_missing_outcomes(estimand: Estimand, treatment: Features, sample: Sample) -> Estimate:
    predictors = replace(sample.covariates, columns=[treatment, *sample.covariates.columns])
    estimator = partial(complete_data_estimate, estimand)
    return with_ipw_for_missing(estimator, sample, ~np.isnan(sample.outcome), predictors)


def _uncensored_estimate(estimand: Estimand, sample: Sample) -> Estimate:
    estimator = aipw_estimate if uses_aipw(estimand, sample) else g_estimate
    return estimator(sample, estimand)
