"""The effect of a number, or of any cause within strata: the fits of `scores.g_estimated_means`."""

import warnings

import numpy as np
from sklearn.linear_model import PoissonRegressor, Ridge

from losam.base.arrays import Bools, Floats
from losam.base.progress import report_progress
from losam.effects.estimators.bases import indicators_of, spline_of
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate, Overlap
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import g_estimated_means, g_slopes
from losam.effects.estimators.structural_model import (
    MAX_MODIFIED_TERMS,
    StructuralModel,
    chosen_model,
    curve_varies_with,
)
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import Learner, Ours, cross_fit, without_trees
from losam.effects.nuisance.fixed_effects import demeaned
from losam.effects.nuisance.smooth import SPLINE_SCALE

MIN_ROWS_PER_PROJECTED_TERM = (
    4  # at least, for residuals to be made exactly uncorrelated with every column
)
MIN_INDICATOR_VARIANCE = 0.05  # of a level's indicator, whose inverse may modify the effect
MAX_POISSON_ROWS = 30_000  # of a first fit that is not cross-fitted


def g_estimate(sample: Sample, estimand: Estimand) -> Estimate:
    """The mean outcome with the cause set to each of the estimand's values."""
    drawn = sample  # with its sampling weights alone
    y = sample.outcome
    if estimand.has_levels:
        basis_at = indicators_of(sample.cause, *estimand.values[:2])
    else:
        basis_at = spline_of(sample.cause)
    basis = basis_at(sample.cause)
    population = estimand.population(sample)
    residuals_of = _Residuals(sample)

    # What the columns leave of the cause's basis and of the outcome
    report_progress("fitting the cause", 0.1)
    first = residuals_of(basis[:, 0], sample.learner, sample.covariates)
    expected = _fit_of(basis[:, 0], first)
    multipliers = _multipliers(sample, basis)
    indexed = sample.covariates
    if not sample.strata:  # within strata, `expected` holds a part of the row's own cause
        indexed = indexed.with_indices(expected, *multipliers)
    quick = without_trees(sample.learner)
    rest = residuals_of(np.column_stack([basis[:, 1:], y]), quick, indexed)
    surprise = np.column_stack([first, rest[:, :-1]])
    y_left = rest[:, -1]

    def refitted(model: StructuralModel, y_left: Floats, learner: Learner) -> Floats:
        """`y_left` anew, from a fit of g(x) to the outcome less the effect as it now stands."""
        instruments = model.instruments(surprise, sample)
        slopes = g_slopes(instruments, y_left, sample.weights)
        covariates = sample.covariates.with_indices(*multipliers)
        residuals = residuals_of(y - model.terms(basis) @ slopes, learner, covariates)
        return instruments @ slopes + residuals

    # The model. A product is tried first, as its one modifier does what many would only approach.
    report_progress("fitting the outcome", 0.5)
    fits = [*multipliers, expected, _fit_of(y, y_left)]
    candidates = _candidate_modifiers(sample, estimand, fits, expected, population)
    usable = _within_reach(candidates, first)
    model = StructuralModel(candidates[:, usable], basis.shape[1])
    logs = np.log(multipliers[0]) if multipliers and usable[0] else None
    if logs is not None and curve_varies_with(logs, model, sample, surprise, y_left):
        model = model.modified(0, MAX_MODIFIED_TERMS)
        sample = _with_noise_growing(sample, multipliers[0])
        y_left = refitted(model, refitted(model, y_left, quick), quick)
    model = chosen_model(model, sample, surprise, y_left, estimand)

    # Its slopes
    if model.widths:
        y_left = refitted(model, y_left, quick)
    y_left = refitted(model, y_left, sample.learner)
    terms = model.terms(basis)
    instruments = model.instruments(surprise, sample)
    slopes = g_slopes(instruments, y_left, sample.weights)
    residuals = (y_left - instruments @ slopes) * residuals_of.inflation

    blips, moves = [], []
    for at_value in basis_at(estimand.values):
        change = model.terms(at_value) - terms
        blips.append(change @ slopes)
        moves.append(population @ change / len(y))
    means = g_estimated_means(
        y, np.array(blips).T, np.array(moves), instruments, residuals, sample.weights, population
    )
    overlap = _overlap(estimand, sample.cause, basis_at(estimand.values[:2])[:, 0], expected, first)
    return Estimate.on(drawn, estimand, means, overlap)


class _Residuals:
    """What the adjusted columns and the strata of one sample leave of any targets."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        n = len(sample.rows)
        levels = [level.max() + 1 for level in sample.strata]
        covariates = sample.covariates
        self._lines: Floats = np.empty((n, 0))
        if isinstance(
            sample.learner, Ours
        ) and covariates.width * MIN_ROWS_PER_PROJECTED_TERM < n - sum(levels):
            lines = self._demeaned(covariates.lines())
            self._lines = lines[:, lines.std(axis=0) > 1e-5]
        # Levels that lie inside clusters take nothing from the clusters' sums.
        spent = self._lines.shape[1] + sum(
            count
            for count, level in zip(levels, sample.strata, strict=True)
            if len(np.unique(level * n + sample.clusters)) > count
        )
        self.inflation = np.sqrt(n / max(n - spent, 1))  # for the degrees of freedom that it takes

    def __call__(self, targets: Floats, learner: Learner, covariates: Covariates) -> Floats:
        """Cross-fitted residuals, which sum to 0 in each stratum and have no line in any column."""
        sample = self._sample
        if sample.strata and covariates.width:
            targets = targets - self._stratum_effects(targets)
        left = self._demeaned(targets - cross_fit(learner, covariates, targets, sample.folds))
        return left - self._lines @ g_slopes(self._lines, left, sample.weights)

    def _stratum_effects(self, targets: Floats) -> Floats:
        """From an additive regression within the strata, so that the learner sees none of them."""
        design = _additive_design(self._sample.covariates)
        weights = self._sample.weights
        within = Ridge(fit_intercept=False).fit(
            self._demeaned(design), self._demeaned(targets), weights
        )
        left = targets - within.predict(design).reshape(targets.shape)
        return left - self._demeaned(left)

    def _demeaned(self, values: Floats) -> Floats:
        return demeaned(values, self._sample.strata, self._sample.weights)


def _fit_of(target: Floats, residuals: Floats) -> Floats:
    """The fitted values. A constant is made exactly so, or its rounding would show the target."""
    fit = target - residuals
    return fit if fit.std() > 1e-6 * target.std() else np.full(len(fit), fit.mean())


def _additive_design(covariates: Covariates) -> Floats:
    return np.hstack([covariates.eased(), *(SPLINE_SCALE * block for block in covariates.curves())])


def _multipliers(sample: Sample, basis: Floats) -> list[Floats]:
    """h(x) in E[y | t, x] = f(t) h(x), by Poisson regression. None unless y could be a product."""
    y = sample.outcome
    if y.min() < 0 or len(np.unique(y)) <= 2 or not sample.covariates.width:
        return []
    design = np.hstack([sample.covariates.lines(), sample.covariates.contrasts()], dtype=float)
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


def _with_noise_growing(sample: Sample, multiplier: Floats) -> Sample:
    """The sample, weighted for noise whose variance goes with the multiplier, as a count's does."""
    precision = 1 / np.maximum(multiplier, np.quantile(multiplier, 0.1))
    return sample.of_rows(slice(None), sample.weights * precision)


def _candidate_modifiers(
    sample: Sample, estimand: Estimand, fits: list[Floats], expected: Floats, population: Floats
) -> Floats:
    """(n, m), centred in the population: simple functions of the columns, and some `fits`."""
    if not sample.covariates.width and not sample.strata:
        return np.empty((len(expected), 0))
    if estimand.has_levels:  # with this one, the instruments hold inverse probability weights
        fits = [*fits, 1 / np.maximum(expected * (1 - expected), MIN_INDICATOR_VARIANCE)]
    candidates = np.column_stack([*fits, sample.covariates.contrasts()])
    spread = candidates.std(axis=0)
    varies = spread > 1e-9 * np.abs(candidates).max(axis=0)
    candidates = candidates[:, varies] / spread[varies]
    return candidates - population @ candidates / len(candidates)


def _within_reach(candidates: Floats, surprise: Floats) -> Bools:
    """Which candidates have their population's mean among the rows in which the cause varies.

    For any other, the mean effect would be a wild extrapolation.
    """
    shares = surprise**2 / (surprise @ surprise or 1.0)
    means = shares @ candidates
    return means**2 < shares @ (candidates - means) ** 2


def _overlap(
    estimand: Estimand, t: Floats, ends: Floats, expected: Floats, surprise: Floats
) -> Overlap:
    """A row is unsupported if hardly any is as far from its expected cause as both `ends` are."""
    determined = float(1 - surprise.var() / np.var(expected + surprise))
    first, second = estimand.values[:2]
    if estimand.has_levels:
        chances = expected.clip(0, 1)
        return Overlap(determined, expected=(chances[t == first], chances[t == second]))
    low, high = np.quantile(surprise, [0.002, 0.998])
    needed = ends - expected[:, None]
    unsupported = float(np.mean(np.all((needed < low) | (needed > high), axis=1)))
    in_units = first + (expected - ends[0]) * (second - first) / (ends[1] - ends[0])
    nearer_second = np.abs(t - second) < np.abs(t - first)
    sides = in_units[~nearer_second], in_units[nearer_second]
    return Overlap(determined, unsupported, expected=sides)
