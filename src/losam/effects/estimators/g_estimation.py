"""G-estimation of a structural mean model (Robins, Mark and Newey, Biometrics 1992).

It serves a continuous treatment, and any treatment within fixed effects. With one term it is
Robinson's partialling-out estimator, the partially linear model of double machine learning.
"""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import PoissonRegressor, Ridge

from losam.base.arrays import Bools, Floats
from losam.base.progress import report_progress
from losam.effects.estimators.bases import indicator_basis, spline_basis
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate, Overlap
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import Means, g_coefficients, g_estimated_means
from losam.effects.estimators.structural_model import (
    FLEXIBLE_SIZE,
    MAX_MODIFIED_TERMS,
    SPLINE_SIZES,
    StructuralModel,
    curve_varies_with,
    selected_model,
)
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import DefaultLearner, Learner, cross_fit, without_trees
from losam.effects.nuisance.fixed_effects import demeaned
from losam.effects.nuisance.smooth import SPLINE_SCALE

MIN_ROWS_PER_PROJECTED_TERM = 4  # for residuals to be made orthogonal to every covariate
MAX_POISSON_ROWS = 30_000


def g_estimate(sample: Sample, estimand: Estimand) -> Estimate:
    """Return the mean potential outcome at each of the estimand's treatment values."""
    report_progress("fitting the treatment", 0.1)
    problem = _Problem(sample, estimand)
    report_progress("fitting the outcome", 0.5)
    fit = problem.with_refitted_baseline(problem.selected_fit())
    estimate = Estimate.on(sample, estimand, problem.means(fit), problem.overlap())
    return replace(estimate, bias=problem.bias(fit, estimate.means))


class _Fit(NamedTuple):
    """A structural model, with what its coefficients are solved from."""

    model: StructuralModel
    sample: Sample  # perhaps with precision weights
    outcome_residuals: Floats  # y - E[y | x]


class _Problem:
    """y = B(t, x) β + g(x) + ε on one sample, with the covariates x partialled out."""

    def __init__(self, sample: Sample, estimand: Estimand) -> None:
        """Find the treatment residuals b(t) - E[b(t) | x], and the outcome residuals."""
        self.sample = sample
        self.estimand = estimand
        self.population = estimand.population(sample)
        if estimand.is_discrete:
            self.basis_at = indicator_basis(sample.treatment, *estimand.values[:2])
        else:
            self.basis_at = spline_basis(sample.treatment)
        self.basis = self.basis_at(sample.treatment)
        self.partial_out = _Partialling(sample)
        self.quick_learner = without_trees(sample.learner)

        leading = self.partial_out(self.basis[:, 0], sample.learner, sample.covariates)
        self.expected_treatment = _fit_of(self.basis[:, 0], leading)
        self.multipliers = _multipliers(sample, self.basis)
        covariates = sample.covariates
        # Within fixed effects, the expected treatment holds a part of the row's own treatment.
        if not sample.fixed_effects:
            covariates = covariates.with_indices(self.expected_treatment, *self.multipliers)
        targets = np.column_stack([self.basis[:, 1:], sample.outcome])
        rest = self.partial_out(targets, self.quick_learner, covariates)
        self.leading_residuals = leading
        self.treatment_residuals = np.column_stack([leading, rest[:, :-1]])
        self.outcome_residuals = rest[:, -1]

    def selected_fit(self) -> _Fit:
        """Select B. A multiplicative model is tried first: one modifier then does for many."""
        expected_outcome = _fit_of(self.sample.outcome, self.outcome_residuals)
        fits = [*self.multipliers, self.expected_treatment, expected_outcome]
        candidates = _candidate_modifiers(self.sample, fits, self.population)
        identified = _identified(candidates, self.leading_residuals)
        model = StructuralModel(candidates[:, identified], self.basis.shape[1])
        fit = _Fit(model, self.sample, self.outcome_residuals)
        if self.multipliers and identified[:1].any():
            fit = self._multiplicative_if_needed(fit)
        model = selected_model(
            fit.model, fit.sample, self.treatment_residuals, fit.outcome_residuals, self.estimand
        )
        return fit._replace(model=model)

    def with_refitted_baseline(self, fit: _Fit) -> _Fit:
        """Refit g with the full learner, after a quick pass if the effect has modifiers."""
        if fit.model.widths:
            fit = self._refitted(fit, self.quick_learner)
        return self._refitted(fit, self.sample.learner)

    def means(self, fit: _Fit) -> Means:
        """Return μ_v = P[w (y + (B(v, x) - B(t, x)) β)], with its influence function."""
        y = self.sample.outcome
        instruments, coefficients = self._solved(fit)
        residuals = (
            fit.outcome_residuals - instruments @ coefficients
        ) * self.partial_out.inflation
        observed_terms = fit.model.terms(self.basis)
        blips, gradients = [], []
        for at_value in self.basis_at(self.estimand.values):
            change = fit.model.terms(at_value) - observed_terms
            blips.append(change @ coefficients)
            gradients.append(self.population @ change / len(y))
        return g_estimated_means(
            y,
            np.array(blips).T,
            np.array(gradients),
            instruments,
            residuals,
            fit.sample.weights,
            self.population,
        )

    def bias(self, fit: _Fit, means: Means) -> Floats | None:
        """Estimate the bias of a simple curve, which a test may have kept for want of power.

        Its squared bias is its squared distance from the next curve's effect, less the variance of
        that distance, as in the focused information criterion (Claeskens and Hjort, 2003). It
        counts only where that criterion would prefer the next curve.
        """
        if self.estimand.is_discrete or fit.model.size >= FLEXIBLE_SIZE:
            return None
        size = min(next(s for s in SPLINE_SIZES if s > fit.model.size), self.basis.shape[1])
        spline = self.means(fit._replace(model=replace(fit.model, size=size)))
        distances = means.values - spline.values
        influence = (means.influence - spline.influence)[:, :2] @ [-1, 1]
        variance = np.sum(np.bincount(self.sample.clusters, influence / len(influence)) ** 2)
        squared = (distances[1] - distances[0]) ** 2
        return distances * np.sqrt(1 - variance / squared) if squared > 2 * variance else None

    def overlap(self) -> Overlap:
        """Diagnose positivity from the treatment residuals."""
        ends = self.basis_at(self.estimand.values[:2])[:, 0]
        return _overlap(
            self.estimand,
            self.sample.treatment,
            ends,
            self.expected_treatment,
            self.leading_residuals,
        )

    def _multiplicative_if_needed(self, fit: _Fit) -> _Fit:
        """Move to E[y | t, x] = f(t) h(x), if a score test finds that the curve scales with h."""
        multiplier = self.multipliers[0]
        if not curve_varies_with(
            np.log(multiplier),
            fit.model,
            fit.sample,
            self.treatment_residuals,
            fit.outcome_residuals,
        ):
            return fit
        fit = fit._replace(
            model=fit.model.modified(0, MAX_MODIFIED_TERMS),
            sample=_with_precision_weights(fit.sample, multiplier),
        )
        return self._refitted(self._refitted(fit, self.quick_learner), self.quick_learner)

    def _solved(self, fit: _Fit) -> tuple[Floats, Floats]:
        """Return the instruments Z = B - E[B | x], and the β that solves P[s Z ε] = 0."""
        instruments = fit.model.instruments(self.treatment_residuals, fit.sample)
        return instruments, g_coefficients(instruments, fit.outcome_residuals, fit.sample.weights)

    def _refitted(self, fit: _Fit, learner: Learner) -> _Fit:
        """Update the outcome residuals, by fitting g to the blipped-down outcome y - B β."""
        instruments, coefficients = self._solved(fit)
        blipped_down = self.sample.outcome - fit.model.terms(self.basis) @ coefficients
        covariates = fit.sample.covariates.with_indices(*self.multipliers)
        residuals = self.partial_out(blipped_down, learner, covariates)
        return fit._replace(outcome_residuals=instruments @ coefficients + residuals)


class _Partialling:
    """Partials the covariates and the fixed effects of one sample out of any targets."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        n = len(sample.rows)
        levels = [level.max() + 1 for level in sample.fixed_effects]
        covariates = sample.covariates
        self._linear_terms: Floats = np.empty((n, 0))
        if isinstance(
            sample.learner, DefaultLearner
        ) and covariates.width * MIN_ROWS_PER_PROJECTED_TERM < n - sum(levels):
            linear_terms = self._demeaned(covariates.linear_terms())
            self._linear_terms = linear_terms[:, linear_terms.std(axis=0) > 1e-5]
        # Levels that lie inside clusters take nothing from the clusters' sums.
        spent = self._linear_terms.shape[1] + sum(
            count
            for count, level in zip(levels, sample.fixed_effects, strict=True)
            if len(np.unique(level * n + sample.clusters)) > count
        )
        self.inflation = np.sqrt(n / max(n - spent, 1))  # for the degrees of freedom that it takes

    def __call__(self, targets: Floats, learner: Learner, covariates: Covariates) -> Floats:
        """Return cross-fitted residuals, orthogonal to the fixed effects and the linear terms."""
        sample = self._sample
        if sample.fixed_effects and covariates.width:
            targets = targets - self._fixed_effect_values(targets)
        residuals = self._demeaned(targets - cross_fit(learner, covariates, targets, sample.folds))
        return residuals - self._linear_terms @ g_coefficients(
            self._linear_terms, residuals, sample.weights
        )

    def _fixed_effect_values(self, targets: Floats) -> Floats:
        """Return the fixed effects of an additive regression, to hide them from the learner."""
        design = _additive_design(self._sample.covariates)
        weights = self._sample.weights
        within = Ridge(fit_intercept=False).fit(
            self._demeaned(design), self._demeaned(targets), weights
        )
        residuals = targets - within.predict(design).reshape(targets.shape)
        return residuals - self._demeaned(residuals)

    def _demeaned(self, values: Floats) -> Floats:
        return demeaned(values, self._sample.fixed_effects, self._sample.weights)


def _fit_of(target: Floats, residuals: Floats) -> Floats:
    """Return the fitted values. A constant is made exact, or its rounding would leak the target."""
    fit = target - residuals
    return fit if fit.std() > 1e-6 * target.std() else np.full(len(fit), fit.mean())


def _additive_design(covariates: Covariates) -> Floats:
    return np.hstack(
        [covariates.compressed(), *(SPLINE_SCALE * block for block in covariates.splines())]
    )


def _multipliers(sample: Sample, basis: Floats) -> list[Floats]:
    """Return h(x) in E[y | t, x] = f(t) h(x), by Poisson regression, if y could be a product."""
    y = sample.outcome
    if y.min() < 0 or len(np.unique(y)) <= 2 or not sample.covariates.width:
        return []
    design = np.hstack(
        [sample.covariates.linear_terms(), sample.covariates.simple_terms()], dtype=float
    )
    logs = np.empty(len(y))
    for fitted, held_out in sample.folds.splits(MAX_POISSON_ROWS):
        model = PoissonRegressor(alpha=1 / len(fitted), solver="newton-cholesky", tol=1e-3)
        X = np.hstack([design[fitted], basis[fitted]])
        if not y[fitted].any():
            return []
        with warnings.catch_warnings(action="ignore"):  # a poor fit is only a poor candidate
            model.fit(X, y[fitted] / y.mean(), **sample.folds.fit_options(fitted))
        logs[held_out] = design[held_out] @ model.coef_[: design.shape[1]]
    return [np.exp(logs.clip(-10, 10))]


def _with_precision_weights(sample: Sample, multiplier: Floats) -> Sample:
    """Weight the sample for a variance proportional to the multiplier, as a count's is."""
    precision = 1 / np.maximum(multiplier, np.quantile(multiplier, 0.1))
    return sample.of_rows(slice(None), sample.weights * precision)


def _candidate_modifiers(sample: Sample, fits: list[Floats], population: Floats) -> Floats:
    """Return the (n, m) candidate effect modifiers, centred in the population."""
    # Within fixed effects a modifier is extrapolated to units whose treatment hardly varies.
    if not sample.covariates.width or sample.fixed_effects:
        return np.empty((len(population), 0))
    candidates = np.column_stack([*fits, sample.covariates.simple_terms()])
    sd = candidates.std(axis=0)
    varies = sd > 1e-9 * np.abs(candidates).max(axis=0)
    candidates = candidates[:, varies] / sd[varies]
    return candidates - population @ candidates / len(candidates)


def _identified(candidates: Floats, treatment_residuals: Floats) -> Bools:
    """Return which candidates have their population mean where the treatment varies.

    For any other, the mean effect would be a wild extrapolation.
    """
    weights = treatment_residuals**2 / (treatment_residuals @ treatment_residuals or 1.0)
    means = weights @ candidates
    return means**2 < weights @ (candidates - means) ** 2


def _overlap(
    estimand: Estimand, t: Floats, ends: Floats, expected: Floats, treatment_residuals: Floats
) -> Overlap:
    """Diagnose positivity. A row violates it if both `ends` need an extreme treatment residual."""
    treatment_r2 = float(1 - treatment_residuals.var() / np.var(expected + treatment_residuals))
    first, second = estimand.values[:2]
    if estimand.is_discrete:
        propensities = expected.clip(0, 1)
        return Overlap(
            treatment_r2, propensities=(propensities[t == first], propensities[t == second])
        )
    low, high = np.quantile(treatment_residuals, [0.002, 0.998])
    needed = ends - expected[:, None]
    violations = float(np.mean(np.all((needed < low) | (needed > high), axis=1)))
    in_units = first + (expected - ends[0]) * (second - first) / (ends[1] - ends[0])
    nearer_second = np.abs(t - second) < np.abs(t - first)
    sides = in_units[~nearer_second], in_units[nearer_second]
    return Overlap(treatment_r2, violations, propensities=sides)
