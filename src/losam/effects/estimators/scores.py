"""The scores: pure functions of a sample and its nuisance fits, each under its equation.

t is the cause, y the outcome and x the adjusted columns. Arrays have a row for each of the n rows,
and a column for each of the k values of the cause. P is a mean over the rows, s a row's sampling
weight, and w its weight in the population that the means are of. Both average 1.
"""

from typing import NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.effects.tuning import MAX_LEVERAGE

RIDGE = 0.002  # against a variance of 1: a function that a level hardly shows is not balanced


class Means(NamedTuple):
    """Estimated mean outcomes. The error of each is nearly P φ, for its influence function

    φ = spread + weights x residual
    """

    values: Floats  # (k,)
    spread: Floats  # (n, k): the part that comes from which rows were drawn
    weights: Floats  # (n, k): how much a row's outcome counts (the Riesz representer)
    residuals: Floats  # (n,): its outcome, less the fit at its own cause

    @property
    def influence(self) -> Floats:
        """(n, k)"""
        return self.spread + self.weights * self.residuals[:, None]


def inverse_probability_weights(at: Bools, odds: Floats, s: Floats) -> Floats:
    """The weights that make the rows `at` each level stand for the population.

        α_l = s 1[t = l] odds_l(x),  scaled so that P α_l = 1

    With e the propensity, the `odds` are 1 / e_l(x), or among the treated e_1(x) / e_l(x).
    """
    weights = s[:, None] * at * odds
    return weights / weights.mean(axis=0)


def calibrated(alpha: Floats, x: Floats, w: Floats) -> Floats:
    """One level's (n,) weights, moved least so that they balance the (n, p) functions x exactly.

        α' = α (1 + (x - P[α x]) λ),  where λ solves P[α' x] = P[w x]

    It is the regression estimator of Deville and Särndal (JASA 1992). A part of the outcome that is
    linear in x then cancels, however poorly it was fitted.
    """
    n = len(x)
    centred = x - alpha @ x / n
    covariance = (alpha[:, None] * centred).T @ centred / n
    step = np.linalg.solve(covariance + RIDGE * np.eye(x.shape[1]), w @ centred / n)
    return alpha * (1 + centred @ step)


def augmented_means(y: Floats, at: Bools, m: Floats, alpha: Floats, w: Floats) -> Means:
    """Augmented inverse probability weighting (Robins, Rotnitzky and Zhao, JASA 1994).

        μ_l = P[w m_l(x)] + c_l,  where c_l = P[α_l (y - m_l(x))]
        φ_l = w (m_l(x) + c_l - μ_l) + α_l (y - m_l(x) - c_l)

    It is consistent if either the outcome's regression m or the weights α are.
    """
    corrected = m + np.mean(alpha * (y[:, None] - m), axis=0)
    means = w @ corrected / len(y)
    residuals = np.sum(at * (y[:, None] - corrected), axis=1)
    return Means(means, w[:, None] * (corrected - means), alpha, residuals)


def g_slopes(instruments: Floats, residuals: Floats, s: Floats) -> Floats:
    """The β that solves P[s Z (residual - Z β)] = 0, for the (n, p) instruments Z."""
    weighted = s[:, None] * instruments
    return np.linalg.pinv(weighted.T @ instruments, hermitian=True) @ weighted.T @ residuals


def g_estimated_means(
    y: Floats,
    blips: Floats,
    moves: Floats,
    instruments: Floats,
    residuals: Floats,
    s: Floats,
    w: Floats,
) -> Means:
    """Means under the structural model y = B(t, x) β + g(x) + ε (Robins et al., Biometrics 1992).

        μ_v = P[w (y + (B(v, x) - B(t, x)) β)]
        φ_v = w (y + (B(v, x) - B(t, x)) β - μ_v) + D_v P[s Z Z']⁻¹ s Z ε

    The `instruments` are Z = B - E[B | x], the (n, k) `blips` are (B(v, x) - B(t, x)) β, and the
    (k, p) `moves` are D_v = P[w (B(v, x) - B(t, x))]. If B is right, it is consistent when either
    g or E[B | x] is. In the last term, ε is what it would be with its row left out, as in HC3.
    """
    outcomes = y[:, None] + blips
    means = w @ outcomes / len(y)
    weighted = s[:, None] * instruments
    pulls = weighted @ np.linalg.pinv(weighted.T @ instruments, hermitian=True)
    leverage = np.sum(pulls * instruments, axis=1).clip(max=MAX_LEVERAGE)
    alpha = w[:, None] + len(y) * pulls @ moves.T / (1 - leverage[:, None])
    return Means(means, w[:, None] * (outcomes - residuals[:, None] - means), alpha, residuals)


def means_over_all_rows(found: Means, seen: Bools, r: Floats, h: Floats, s: Floats) -> Means:
    """Means that were `found` on the `seen` rows, weighted by s r, carried over to all the rows.

        μ = found + P[s (1 - seen r) h(v)]
        φ = s seen r φ_found + s (1 - seen r) h(v)

    r is 1 / P(seen | v), scaled so that P[s seen r] = 1, and h is E[φ_found | v], where v is what
    every row has. It is consistent if either r or h is (Tsiatis, 2006, chapter 7).
    """
    augmentation = (s * (1 - seen * r))[:, None] * h
    correction = augmentation.mean(axis=0)
    spread = augmentation - s[:, None] * correction
    spread[seen] += found.spread / seen.mean()
    weights = np.zeros_like(spread)
    weights[seen] = found.weights / seen.mean()
    residuals = np.zeros(len(seen))
    residuals[seen] = found.residuals
    return Means(found.values + correction, spread, weights, residuals)


def uncensored_outcomes(at_risk: Bools, events: Bools, hazard: Floats, followed: Floats) -> Floats:
    """For each row and each of K times, a stand-in for whether it had the event by then.

        y*_k = 1 - S_k + S_k Σ_{j ≤ k} (event_j - at_risk_j λ_j) / (S_j G_j)
        S_k = Π_{j ≤ k} (1 - λ_j)

    λ is the event's `hazard`, and G the chance of being `followed` into an interval, given t and
    x. y* has the mean of the true outcome if either is right (Rubin and van der Laan, 2007), and is
    that outcome where no row is lost.
    """
    survival = np.cumprod(1 - hazard, axis=1)
    surprises = (events - at_risk * hazard) / (survival * followed)
    return 1 - survival + survival * np.cumsum(surprises, axis=1)


class Comparison(NamedTuple):
    """One cohort against its controls, between two times."""

    effects: Floats  # for each of the cohort
    weights: Floats  # for each control. They sum to the cohort's weights
    residuals: Floats  # for each control, as if it had been left out of the regression


def difference_in_differences(
    change: Floats, x: Floats, treated: Bools, s: Floats, odds: Floats
) -> Comparison:
    """The effect among the treated on the outcome's change (Sant'Anna and Zhao, 2020).

        effect = change - m(x),  Σ_treated s effect = Σ_treated s change - Σ_controls α change

    m is a ridge regression among the controls, weighted by s times the `odds` of being treated. So
    it is consistent if either m or the odds are right.
    """
    controls = ~treated
    shares = (s * odds)[controls] / (s @ (odds * controls))
    centred = x - shares @ x[controls]
    weighted = shares[:, None] * centred[controls]
    ridge = np.eye(x.shape[1]) * (shares @ shares)  # as much as one control
    pulls = np.linalg.solve(weighted.T @ centred[controls] + ridge, weighted.T)
    left = change - shares @ change[controls] - centred @ (pulls @ change[controls])
    weights = s[treated].sum() * shares + s[treated] @ centred[treated] @ pulls
    leverage = np.sum(centred[controls] * pulls.T, axis=1).clip(max=MAX_LEVERAGE)
    return Comparison(left[treated], weights, left[controls] / (1 - leverage))
