"""From means and their influence functions to standard errors and 95% intervals."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from losam.base.arrays import Bools, Floats
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.scales import RATIOS, unlinked
from losam.effects.tuning import MIN_EVENTS_PER_ARM, MIN_SANDWICH_CLUSTERS


class Interval(NamedTuple):
    """An estimate, its standard error, and its 95% interval. A ratio's error is of its log."""

    value: float
    error: float
    low: float
    high: float


class NoRatio(ValueError):
    """An estimated mean lies where the scale's link has no value."""


def effect_of(estimate: Estimate) -> Interval:
    """The second mean against the first, on the estimand's scale."""
    scale = estimate.estimand.scale
    return ratio_of(estimate, scale) if scale in RATIOS else difference_of(estimate)


def ratio_of(estimate: Estimate, scale: str) -> Interval:
    """By the delta method on the log. Risks get half a pseudo-event (Walter, 1975)."""
    link = RATIOS[scale]
    values = estimate.means.values[:2]
    means, shrinkage, variances = (part[:2] for part in _with_pseudo_events(estimate, 0.5))
    with np.errstate(all="ignore"):
        centre = float(np.diff(link.of(means))[0])
        value = float(np.diff(link.of(values))[0])
    if not np.isfinite(centre):
        raise NoRatio(
            f"the two means are estimated as {values[0]:.3g} and {values[1]:.3g}, which have no"
            f" {scale.replace('-', ' ')}. Ask for their difference"
        )
    if not np.isfinite(value) or (variances.any() and not fewest_events(estimate)):
        value = centre
    slopes = link.slope(means) * [-1, 1]
    gradient = np.zeros(len(estimate.means.values))
    gradient[:2] = slopes * shrinkage
    error, half = _spread(estimate, gradient, float(slopes**2 @ variances))
    low = unlinked(min(centre - half, value), scale)
    high = unlinked(max(centre + half, value), scale)
    return Interval(unlinked(value, scale), error, low, high)


def influence_on_effect(estimate: Estimate) -> Floats:
    """Each row's influence on the effect, or on the log of a ratio."""
    return estimate.means.influence[:, :2] @ (link_slopes(estimate) * [-1, 1])


def link_slopes(estimate: Estimate) -> Floats:
    """How fast the effect, or the log of a ratio, moves with each of the two means."""
    link = RATIOS.get(estimate.estimand.scale)
    return link.slope(_with_pseudo_events(estimate, 0.5)[0][:2]) if link else np.ones(2)


def difference_of(estimate: Estimate) -> Interval:
    """The second mean less the first."""
    gradient = np.zeros(len(estimate.means.values))
    gradient[:2] = -1, 1
    return _linear(estimate, gradient, least=-1)


def mean_of(estimate: Estimate, k: int) -> Interval:
    """The k-th mean."""
    return _linear(estimate, np.eye(len(estimate.means.values))[k], least=0)


def effective_clusters(estimate: Estimate) -> float:
    """How many clusters of equal weight the effect's noise is as if it came from."""
    weights = estimate.means.weights
    return _satterthwaite(_model_variances(estimate, weights[:, 1] - weights[:, 0]))


def fewest_events(estimate: Estimate) -> int:
    """Rows whose outcome is not the commonest one: at the level that has fewer, or in all."""
    values, counts = np.unique(estimate.outcome[~np.isnan(estimate.outcome)], return_counts=True)
    events = ~np.isnan(estimate.outcome) & (estimate.outcome != values[counts.argmax()])
    if not estimate.estimand.has_levels:
        return int(events.sum())
    return min(int(events[estimate.cause == level].sum()) for level in estimate.estimand.values[:2])


def _linear(estimate: Estimate, gradient: Floats, least: float) -> Interval:
    """A weighted sum of the means. For risks, it lies between `least` and 1."""
    if not estimate.estimand.is_risk:
        value = float(gradient @ estimate.means.values)
        error, half = _spread(estimate, gradient, 0.0)
        return Interval(value, error, value - half, value + half)
    value = float(gradient @ estimate.means.values.clip(0, 1))
    risks, shrinkage, variances = _with_pseudo_events(estimate, 1.0)
    error, half = _spread(estimate, gradient * shrinkage, float(gradient**2 @ variances))
    centre = float(gradient @ risks)
    low = min(centre - half, value)
    high = max(centre + half, value)
    return Interval(value, error, max(low, least), min(high, 1.0))


def _with_pseudo_events(estimate: Estimate, count: float) -> tuple[Floats, Floats, Floats]:
    """The risks with so many events and non-events more at each level (Agresti and Caffo, 2000).

    Also the factor by which that shrinks each one's error, and the variance that it adds. A level
    with no event then still has some. Its size is that of Kish, as its rows have weights. Where
    events were oversampled, as in a case-control study, one more counts for as little as they do.
    """
    means = estimate.means
    if not (estimate.estimand.has_levels and estimate.estimand.is_risk):
        return means.values, np.ones(len(means.values)), np.zeros(len(means.values))
    at = np.equal.outer(estimate.cause, estimate.estimand.values)
    sizes = len(at) ** 2 / np.sum(at * means.weights**2, axis=0).clip(1e-9)
    event, other = (_relative_weight(estimate, estimate.outcome == value) for value in (1, 0))
    totals = sizes + count * (event + other)
    risks = (means.values.clip(0, 1) * sizes + count * event) / totals
    variances = count * ((other * risks) ** 2 + (event * (1 - risks)) ** 2) / totals**2
    return risks, sizes / totals, variances


def _relative_weight(estimate: Estimate, rows: Bools) -> float:
    """The typical sampling weight of these rows over that of all, up to 1."""
    s = estimate.weights
    if rows.sum() < 2 * MIN_EVENTS_PER_ARM:
        return 1.0
    return min(float(np.average(s[rows], weights=s[rows]) / np.average(s, weights=s)), 1.0)


def _spread(estimate: Estimate, gradient: Floats, added: float) -> tuple[float, float]:
    """The standard error of `gradient @ means` with some variance `added`, and half its interval.

    It is the clustered sandwich, with a t law that has fewer degrees of freedom where a few
    clusters make most of the variance. Where they are very few, their residuals have been fitted
    away, so a model of equal variances gives a floor (Donald and Lang, 2007).
    """
    means = estimate.means
    n = len(estimate.rows)
    weights = means.weights @ gradient
    spread = means.spread @ gradient
    squares = (np.bincount(estimate.clusters, spread + weights * means.residuals) / n) ** 2
    modelled = _model_variances(estimate, weights)
    count = len(squares)
    effective = _satterthwaite(modelled)

    error = np.sqrt(squares.sum() * count / max(count - 1, 1) + added)
    # A Gaussian's square has three times its squared mean. Events have been allowed for already.
    freedom = 3 * (effective if added else _satterthwaite(squares))
    half = error * stdtrit(np.clip(freedom, 1, max(count - 1, 1)), 0.975)
    few_events = not added and fewest_events(estimate) < MIN_EVENTS_PER_ARM
    if effective < MIN_SANDWICH_CLUSTERS or few_events:
        drawn = np.sum((np.bincount(estimate.clusters, spread) / n) ** 2)
        floor = np.sqrt(modelled.sum() + drawn + added)
        error = max(error, floor)
        half = max(half, floor * stdtrit(max(count - 2, 1), 0.975))
    return float(error), float(half)


def _model_variances(estimate: Estimate, weights: Floats) -> Floats:
    """Each cluster's part in the variance, if all have one law: a random effect, and noise."""
    compared = ~np.isnan(estimate.outcome)
    clusters = np.unique(estimate.clusters[compared], return_inverse=True)[1]
    residuals = estimate.means.residuals[compared]
    weights = weights[compared] / len(compared)
    sizes = np.bincount(clusters)
    centres = np.bincount(clusters, residuals) / sizes
    s = estimate.weights[compared] / estimate.weights[compared].mean()
    typical = np.bincount(clusters, s) / sizes
    noise = s @ (residuals - centres[clusters]) ** 2 / max(len(clusters) - len(sizes), 1)
    between = float(typical @ centres**2 / typical.mean()) / max(len(sizes) - 2, 1)
    shared = max(between - float(np.mean(noise / sizes)), 0)
    return shared * np.bincount(clusters, weights) ** 2 + noise * np.bincount(clusters, weights**2)


def _satterthwaite(variances: Floats) -> float:
    """(Σ v)² / Σ v²: the number of equal parts that these are like."""
    if not variances.any():
        return float(len(variances))
    shares = variances / variances.sum()
    return float(1 / (shares @ shares))
