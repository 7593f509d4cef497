"""Ordinary least squares on the treatment and the covariates: a familiar point of comparison."""

from dataclasses import replace

import numpy as np

from losam.base.arrays import standardise
from losam.effects.estimators.bases import indicator_basis
from losam.effects.estimators.censoring import pseudo_outcomes_of
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate, Overlap
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import g_coefficients, g_estimated_means
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.fixed_effects import demeaned
from losam.effects.tuning import MIN_WITHIN_VARIANCE


def linear_regression(estimand: Estimand, sample: Sample) -> Estimate | None:
    """Return the estimate of y = b(t) β + x γ + fixed effects, on a sample with no missing outcome.

    b(t) is t itself, or its levels' indicators. A censored outcome is replaced by Kaplan-Meier
    pseudo-observations. It is None if the treatment is collinear with the rest, or the rows are
    too few.
    """
    if estimand.horizon is not None:
        crude = replace(sample, covariates=Covariates([], sample.covariates.rows), fixed_effects=[])
        sample = replace(sample, outcome=pseudo_outcomes_of(crude, estimand).outcomes[:, -1])
    t, s = sample.treatment, sample.weights
    if estimand.is_discrete:
        basis_at = indicator_basis(t, *estimand.values[:2])
    else:
        basis_at = lambda values: (values[:, None] - t.mean()) / (t.std() or 1.0)  # noqa: E731
    basis = basis_at(t)
    covariates = sample.covariates.raw()
    covariates = covariates[:, np.ptp(covariates, axis=0) > 0]
    absorbed = sum(level.max() + 1 for level in sample.fixed_effects) or 1
    df = len(t) - covariates.shape[1] - absorbed
    if df <= basis.shape[1]:
        return None

    # By the Frisch-Waugh-Lovell theorem, partial out the fixed effects and then the covariates.
    targets = demeaned(np.column_stack([sample.outcome, basis]), sample.fixed_effects, s)
    if covariates.size:
        within = demeaned(standardise(covariates), sample.fixed_effects, s)
        within = within[:, within.std(axis=0) > MIN_WITHIN_VARIANCE]
        targets -= within @ g_coefficients(within, targets, s)
    outcome_residuals, treatment_residuals = targets[:, 0], targets[:, 1:]
    if treatment_residuals[:, 0].var() <= MIN_WITHIN_VARIANCE * basis[:, 0].var():
        return None
    coefficients = g_coefficients(treatment_residuals, outcome_residuals, s)
    residuals = outcome_residuals - treatment_residuals @ coefficients
    residuals *= np.sqrt((df + covariates.shape[1]) / df)

    population = estimand.population(sample)
    changes = [at_value - basis for at_value in basis_at(estimand.values)]
    blips = np.column_stack([change @ coefficients for change in changes])
    gradients = np.array([population @ change / len(t) for change in changes])
    means = g_estimated_means(
        sample.outcome, blips, gradients, treatment_residuals, residuals, s, population
    )
    return Estimate.on(sample, replace(estimand, is_risk=False), means, Overlap())
