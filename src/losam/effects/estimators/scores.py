"""The score (estimating) functions. Each is a pure function of a sample and its nuisance fits.

t is the treatment, y the outcome and x the covariates. Arrays have a row for each of n
observations, and a column for each of k treatment values. P is the sample mean, s a sampling
weight, and w a weight in the target population. Both average 1.
"""

from typing import NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.effects.tuning import MAX_LEVERAGE

RIDGE = 0.002  # against a variance of 1: a function that a level hardly shows is not balanced


class Means(NamedTuple):
    """Estimated mean potential outcomes. Each errs by about P φ, for its influence function

    φ = plug_in + weights × residual
    """

    values: Floats  # (k,)
    plug_in: Floats  # (n, k): the part of φ that comes from sampling the covariates
    weights: Floats  # (n, k): the Riesz representer, or how much each outcome counts
    residuals: Floats  # (n,): the outcome less its fit at the observed treatment

    @property
    def influence(self) -> Floats:
        """The (n, k) values of the influence function."""
        return self.plug_in + self.weights * self.residuals[:, None]


def inverse_probability_weights(at: Bools, odds: Floats, s: Floats) -> Floats:
    """Return the normalised (Hájek) inverse probability weights of each level.

        α_l = s 1[t = l] odds_l(x),  scaled so that P α_l = 1

    With e the propensity, the `odds` are 1 / e_l(x), or among the treated e_1(x) / e_l(x).
    """
    weights = s[:, None] * at * odds
    return weights / weights.mean(axis=0)


def calibrated(alpha: Floats, x: Floats, w: Floats) -> Floats:
    """Return one level's (n,) weights, calibrated to balance the (n, p) functions x.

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
    """Return the AIPW, or doubly robust, means (Robins, Rotnitzky and Zhao, JASA 1994).

        μ_l = P[w m_l(x)] + c_l,  where c_l = P[α_l (y - m_l(x))]
        φ_l = w (m_l(x) + c_l - μ_l) + α_l (y - m_l(x) - c_l)

    It is consistent if either the outcome's regression m or the weights α are.
    """
    corrected = m + np.mean(alpha * (y[:, None] - m), axis=0)
    means = w @ corrected / len(y)
    residuals = np.sum(at * (y[:, None] - corrected), axis=1)
    return Means(means, w[:, None] * (corrected - means), alpha, residuals)


def g_coefficients(instruments: Floats, residuals: Floats, s: Floats) -> Floats:
    """Return the β that solves P[s Z (residual - Z β)] = 0, for the (n, p) instruments Z."""
    weighted = s[:, None] * instruments
    return np.linalg.pinv(weighted.T @ instruments, hermitian=True) @ weighted.T @ residuals


def g_estimated_means(
    y: Floats,
    blips: Floats,
    gradients: Floats,
    instruments: Floats,
    residuals: Floats,
    s: Floats,
    w: Floats,
) -> Means:
    """Return the means under y = B(t, x) β + g(x) + ε (Robins et al., Biometrics 1992).

        μ_v = P[w (y + (B(v, x) - B(t, x)) β)]
        φ_v = w (y + (B(v, x) - B(t, x)) β - μ_v) + D_v P[s Z Z']⁻¹ s Z ε

    The `instruments` are Z = B - E[B | x], the (n, k) `blips` are (B(v, x) - B(t, x)) β, and the
    (k, p) `gradients` are D_v = P[w (B(v, x) - B(t, x))]. If B is right, it is consistent when
    either g or E[B | x] is. In the last term, ε is what it would be with its row left out, as in
    HC3.
    """
    outcomes = y[:, None] + blips
    means = w @ outcomes / len(y)
    weighted = s[:, None] * instruments
    projection = weighted @ np.linalg.pinv(weighted.T @ instruments, hermitian=True)
    leverage = np.sum(projection * instruments, axis=1).clip(max=MAX_LEVERAGE)
    alpha = w[:, None] + len(y) * projection @ gradients.T / (1 - leverage[:, None])
    return Means(means, w[:, None] * (outcomes - residuals[:, None] - means), alpha, residuals)


def augmented_complete_case_means(
    complete: Means, observed: Bools, r: Floats, h: Floats, s: Floats
) -> Means:
    """Extend to all rows the means of the `observed` ones, weighted by s r.

        μ = μ_complete + P[s (1 - observed r) h(v)]
        φ = s observed r φ_complete + s (1 - observed r) h(v)

    r is 1 / P(observed | v), scaled so that P[s observed r] = 1, and h is E[φ_complete | v], where
    v is always observed. It is consistent if either r or h is (Tsiatis, 2006, chapter 7).
    """
    augmentation = (s * (1 - observed * r))[:, None] * h
    correction = augmentation.mean(axis=0)
    plug_in = augmentation - s[:, None] * correction
    plug_in[observed] += complete.plug_in / observed.mean()
    weights = np.zeros_like(plug_in)
    weights[observed] = complete.weights / observed.mean()
    residuals = np.zeros(len(observed))
    residuals[observed] = complete.residuals
    return Means(complete.values + correction, plug_in, weights, residuals)


def censoring_pseudo_outcomes(
    at_risk: Bools, events: Bools, hazard: Floats, uncensored: Floats
) -> Floats:
    """Return each row's doubly robust pseudo-outcome for an event by each of K times.

        y*_k = 1 - S_k + S_k Σ_{j ≤ k} (event_j - at_risk_j λ_j) / (S_j G_j)
        S_k = Π_{j ≤ k} (1 - λ_j)

    λ is the event's `hazard`, and G the probability of being `uncensored` in an interval, given t
    and x. y* has the mean of the true outcome if either is right (Rubin and van der Laan, 2007),
    and is that outcome where no row is censored.
    """
    survival = np.cumprod(1 - hazard, axis=1)
    martingale = (events - at_risk * hazard) / (survival * uncensored)
    return 1 - survival + survival * np.cumsum(martingale, axis=1)
