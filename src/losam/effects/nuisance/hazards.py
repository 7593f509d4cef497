"""A row's hazard in each interval of time, by proportional hazards with a Breslow baseline."""

import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import PoissonRegressor

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.nuisance.fixed_effects import level_sums
from losam.effects.nuisance.folds import Folds

PENALTIES = (1, 30)  # in events. The better out of fold is taken, or else no regression at all
MIN_EVENTS_FOR_REGRESSION = 10  # to fit a regression on
PRIOR_EVENTS = 2  # by which the frailty of a large category's level is shrunk
MAX_HAZARD = 0.95
MAX_LOG_RELATIVE_HAZARD = 8.0
MAX_DESIGN_CELLS = 10_000_000  # in one fit's design, which takes fewer rows if need be


@dataclass(frozen=True)
class Spells:
    """Arrays have an entry for each row."""

    at_risk: Ints  # the number of intervals in which it could have had the event
    ended: Bools  # it had it, in the last of those
    arm: Ints  # each has a baseline of its own
    intervals: int


@dataclass(frozen=True)
class Hazards:
    """λ_k = 1 - exp(-risk x baseline_k)."""

    risk: Floats  # (n,)
    baselines: Floats  # (arms, K)
    arm: Ints

    def of_rows(self, rows: Ints) -> Floats:
        """(len(rows), K)"""
        rates = self.risk[rows, None] * self.baselines[self.arm[rows]]
        return np.minimum(-np.expm1(-rates), MAX_HAZARD)


def fitted_hazards(
    spells: Spells, designs: list[Floats], levels: list[Ints], folds: Folds
) -> Hazards:
    """With the risk cross-fitted on the best of the `designs`, and on large categories' `levels`.

    Given the baseline, Cox's regression is Poisson's. So the two are fitted in turn.
    """
    weights = folds.weights
    risk: Floats = np.ones(len(weights))
    if spells.ended.sum() >= MIN_EVENTS_FOR_REGRESSION:
        tries = [_risks(spells, X, penalty, folds) for X in designs for penalty in PENALTIES]
        risk = max([risk, *tries], key=lambda risk: _log_likelihood(spells, risk, weights))
        for level in levels:
            seen = level_sums(1.0 * spells.ended, level, folds)
            expected = level_sums(risk * _exposures(spells, risk, weights), level, folds)
            frail = risk * (seen + PRIOR_EVENTS) / (expected + PRIOR_EVENTS)
            risk = max(risk, frail, key=lambda risk: _log_likelihood(spells, risk, weights))
    # With equal risks, this makes it the estimator of Kaplan and Meier.
    crude = _breslow(spells, np.ones(len(risk)), weights).clip(1e-12, MAX_HAZARD)
    return Hazards(risk, _breslow(spells, risk, weights) * -np.log1p(-crude) / crude, spells.arm)


def _risks(spells: Spells, X: Floats, penalty: float, folds: Folds) -> Floats:
    """Out-of-fold relative risks."""
    weights = folds.weights
    logs = np.zeros(len(X))
    model = PoissonRegressor(solver="newton-cholesky", tol=1e-3, max_iter=20)
    for _ in range(2):
        exposures = _exposures(spells, np.exp(logs), weights)
        for fitted, held_out in folds.among(exposures > 0).splits(MAX_DESIGN_CELLS // X.shape[1]):
            if not spells.ended[fitted].any():
                continue
            masses = (weights * exposures)[fitted]
            with warnings.catch_warnings(action="ignore"):  # a poor fit loses the contest
                model.set_params(alpha=penalty / masses.sum())
                model.fit(X[fitted], spells.ended[fitted] / exposures[fitted], masses)
            logs[held_out] = X[held_out] @ model.coef_ + model.intercept_
        logs = logs.clip(-MAX_LOG_RELATIVE_HAZARD, MAX_LOG_RELATIVE_HAZARD)
    return np.exp(logs)


def _breslow(spells: Spells, risk: Floats, weights: Floats) -> Floats:
    """(arms, K): the events in each interval, over the summed risks of those who were at risk."""
    shape = spells.arm.max() + 1, spells.intervals + 1
    cell = spells.arm * shape[1] + spells.at_risk

    def sums(values: Floats) -> Floats:
        return np.bincount(cell, values, shape[0] * shape[1]).reshape(shape)[:, 1:]

    at_risk = np.cumsum(sums(weights * risk)[:, ::-1], axis=1)[:, ::-1]
    return sums(weights * spells.ended) / np.maximum(at_risk, 1e-300)


def _exposures(spells: Spells, risk: Floats, weights: Floats) -> Floats:
    """Each row's cumulative baseline hazard."""
    cumulative = np.cumsum(_breslow(spells, risk, weights), axis=1)
    return np.pad(cumulative, [(0, 0), (1, 0)])[spells.arm, spells.at_risk]


def _log_likelihood(spells: Spells, risk: Floats, weights: Floats) -> float:
    """Cox's partial one, but for a constant."""
    ended = spells.ended
    baselines = _breslow(spells, risk, weights)[spells.arm[ended], spells.at_risk[ended] - 1]
    return float(weights[ended] @ np.log(risk[ended] * baselines))
