"""Discrete-time hazards from a Cox proportional-hazards model, with a Breslow baseline."""

import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import PoissonRegressor

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.nuisance.fixed_effects import level_sums
from losam.effects.nuisance.folds import Folds

PENALTIES = (1, 30)  # in events. The better out of fold is taken, or else no regression at all
MIN_EVENTS_FOR_REGRESSION = 10
PRIOR_EVENTS = 2  # by which the frailty of a large category's level is shrunk
MAX_HAZARD = 0.95
MAX_LOG_RELATIVE_HAZARD = 8.0
MAX_DESIGN_CELLS = 10_000_000  # in one fit's design, which takes fewer rows if need be


@dataclass(frozen=True)
class SurvivalTimes:
    """Right-censored times, as numbers of intervals. Arrays have an entry for each row."""

    at_risk: Ints  # the number of intervals for which the row is at risk
    ended: Bools  # it had the event in the last of them
    arm: Ints  # each arm has its own baseline hazard
    intervals: int


@dataclass(frozen=True)
class Hazards:
    """Fitted hazards: λ_k = 1 - exp(-risk × baseline_k)."""

    risk: Floats  # (n,)
    baselines: Floats  # (arms, K)
    arm: Ints

    def of_rows(self, rows: Ints) -> Floats:
        """Return these rows' hazards in each of the K intervals."""
        rates = self.risk[rows, None] * self.baselines[self.arm[rows]]
        return np.minimum(-np.expm1(-rates), MAX_HAZARD)


def fitted_hazards(
    survival: SurvivalTimes, designs: list[Floats], levels: list[Ints], folds: Folds
) -> Hazards:
    """Return the hazards, cross-fitted on the best of the `designs`.

    Each large category in `levels` adds a shared frailty, if that improves the fit. Given the
    baseline, Cox regression is Poisson regression, so the two are fitted in turn.
    """
    weights = folds.weights
    risk: Floats = np.ones(len(weights))
    if survival.ended.sum() >= MIN_EVENTS_FOR_REGRESSION:
        candidates = [_risks(survival, X, penalty, folds) for X in designs for penalty in PENALTIES]
        risk = max([risk, *candidates], key=lambda risk: _log_likelihood(survival, risk, weights))
        for level in levels:
            observed = level_sums(1.0 * survival.ended, level, folds)
            expected = level_sums(risk * _exposures(survival, risk, weights), level, folds)
            with_frailty = risk * (observed + PRIOR_EVENTS) / (expected + PRIOR_EVENTS)
            risk = max(
                risk, with_frailty, key=lambda risk: _log_likelihood(survival, risk, weights)
            )
    # With equal risks, this makes it the Kaplan-Meier estimator.
    crude = _breslow(survival, np.ones(len(risk)), weights).clip(1e-12, MAX_HAZARD)
    return Hazards(
        risk, _breslow(survival, risk, weights) * -np.log1p(-crude) / crude, survival.arm
    )


def _risks(survival: SurvivalTimes, X: Floats, penalty: float, folds: Folds) -> Floats:
    """Return the out-of-fold relative hazards."""
    weights = folds.weights
    logs = np.zeros(len(X))
    model = PoissonRegressor(solver="newton-cholesky", tol=1e-3, max_iter=20)
    for _ in range(2):
        exposures = _exposures(survival, np.exp(logs), weights)
        for fitted, held_out in folds.among(exposures > 0).splits(MAX_DESIGN_CELLS // X.shape[1]):
            if not survival.ended[fitted].any():
                continue
            masses = (weights * exposures)[fitted]
            with warnings.catch_warnings(action="ignore"):  # a poor fit loses the contest
                model.set_params(alpha=penalty / masses.sum())
                model.fit(X[fitted], survival.ended[fitted] / exposures[fitted], masses)
            logs[held_out] = X[held_out] @ model.coef_ + model.intercept_
        logs = logs.clip(-MAX_LOG_RELATIVE_HAZARD, MAX_LOG_RELATIVE_HAZARD)
    return np.exp(logs)


def _breslow(survival: SurvivalTimes, risk: Floats, weights: Floats) -> Floats:
    """Return Breslow's baseline hazard, for each arm and interval."""
    shape = survival.arm.max() + 1, survival.intervals + 1
    cell = survival.arm * shape[1] + survival.at_risk

    def sums(values: Floats) -> Floats:
        return np.bincount(cell, values, shape[0] * shape[1]).reshape(shape)[:, 1:]

    at_risk = np.cumsum(sums(weights * risk)[:, ::-1], axis=1)[:, ::-1]
    return sums(weights * survival.ended) / np.maximum(at_risk, 1e-300)


def _exposures(survival: SurvivalTimes, risk: Floats, weights: Floats) -> Floats:
    """Return each row's cumulative baseline hazard."""
    cumulative = np.cumsum(_breslow(survival, risk, weights), axis=1)
    return np.pad(cumulative, [(0, 0), (1, 0)])[survival.arm, survival.at_risk]


def _log_likelihood(survival: SurvivalTimes, risk: Floats, weights: Floats) -> float:
    """Return Cox's partial log-likelihood, up to a constant."""
    ended = survival.ended
    baselines = _breslow(survival, risk, weights)[survival.arm[ended], survival.at_risk[ended] - 1]
    return float(weights[ended] @ np.log(risk[ended] * baselines))
