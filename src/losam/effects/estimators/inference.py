"""Standard errors and 95% confidence intervals, from influence functions."""

import math
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.estimators.estimate import Estimate, SamplingError
from losam.effects.estimators.scales import RATIOS, unlinked
from losam.effects.tuning import (
    MAX_LEVERAGE,
    MIN_EFFECTIVE_CLUSTERS,
    MIN_EVENTS_PER_ARM,
    MIN_SANDWICH_CLUSTERS,
)


class Interval(NamedTuple):
    """An estimate with its 95% confidence interval. A ratio's standard error is of its log."""

    value: float
    standard_error: float
    low: float
    high: float
    p_value: float = math.nan  # two-sided, of no effect
    is_floored: bool = False  # the random-effects floor set its width


class NoRatio(ValueError):
    """An estimated mean lies where the scale's link has no value."""


def effect_of(estimate: Estimate) -> Interval:
    """Return the contrast of the second mean with the first, on the estimand's scale."""
    scale = estimate.estimand.scale
    return ratio_of(estimate, scale) if scale in RATIOS else difference_of(estimate)


def ratio_of(estimate: Estimate, scale: str) -> Interval:
    """Return a ratio, by the delta method on its log.

    Risks get half a pseudo-event (Walter, 1975).
    """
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
    if not np.isfinite(value) or (variances.any() and not min_event_count(estimate)):
        value = centre
    slopes = link.slope(means) * [-1, 1]
    gradient = np.zeros(len(estimate.means.values))
    gradient[:2] = slopes * shrinkage
    log = _interval(_error(estimate, gradient, float(slopes**2 @ variances)), value, centre)
    value, low, high = (unlinked(x, scale) for x in (log.value, log.low, log.high))
    return log._replace(value=value, low=low, high=high)


def influence_on_effect(estimate: Estimate) -> Floats:
    """Return each row's influence on the effect, or on the log of a ratio."""
    return estimate.means.influence[:, :2] @ (link_slopes(estimate) * [-1, 1])


def link_slopes(estimate: Estimate) -> Floats:
    """Return the derivative of the link function at each of the two means."""
    link = RATIOS.get(estimate.estimand.scale)
    return link.slope(_with_pseudo_events(estimate, 0.5)[0][:2]) if link else np.ones(2)


def difference_of(estimate: Estimate) -> Interval:
    """Return the second mean less the first."""
    gradient = np.zeros(len(estimate.means.values))
    gradient[:2] = -1, 1
    return _linear(estimate, gradient, minimum=-1)


def mean_of(estimate: Estimate, k: int) -> Interval:
    """Return the k-th mean."""
    return _linear(estimate, np.eye(len(estimate.means.values))[k], minimum=0)


def effective_clusters(estimate: Estimate) -> float:
    """Return the effective number of clusters, by Satterthwaite's approximation."""
    if estimate.imputed:
        return estimate.imputed[1].effective_clusters
    weights = estimate.means.weights
    return _satterthwaite(_model_variances(estimate, weights[:, 1] - weights[:, 0]))


def min_event_count(estimate: Estimate) -> int:
    """Count the rows away from the modal outcome: in the arm with fewer, or in all."""
    values, counts = np.unique(estimate.outcome[~np.isnan(estimate.outcome)], return_counts=True)
    events = ~np.isnan(estimate.outcome) & (estimate.outcome != values[counts.argmax()])
    if not estimate.estimand.is_discrete:
        return int(events.sum())
    return min(
        int(events[estimate.treatment == level].sum()) for level in estimate.estimand.values[:2]
    )


def _linear(estimate: Estimate, gradient: Floats, minimum: float) -> Interval:
    """Return a linear combination of the means. For risks, it lies between `minimum` and 1."""
    if not estimate.estimand.is_risk:
        value = float(gradient @ estimate.means.values)
        return _interval(_error(estimate, gradient, 0.0), value, value)
    value = float(gradient @ estimate.means.values.clip(0, 1))
    risks, shrinkage, variances = _with_pseudo_events(estimate, 1.0)
    error = _error(estimate, gradient * shrinkage, float(gradient**2 @ variances))
    interval = _interval(error, value, centre=float(gradient @ risks))
    return interval._replace(low=max(interval.low, minimum), high=min(interval.high, 1.0))


def _with_pseudo_events(estimate: Estimate, count: float) -> tuple[Floats, Floats, Floats]:
    """Return the risks with `count` events and non-events added (Agresti and Caffo, 2000).

    Also the factor by which that shrinks each one's error, and the variance that it adds. A level
    with no event then still has some. Its size is that of Kish, as its rows have weights. Where
    events were oversampled, as in a case-control study, one more counts for as little as they do.
    """
    means = estimate.means
    if not (estimate.estimand.is_discrete and estimate.estimand.is_risk):
        return means.values, np.ones(len(means.values)), np.zeros(len(means.values))
    at = np.equal.outer(estimate.treatment, estimate.estimand.values)
    sizes = len(at) ** 2 / np.sum(at * means.weights**2, axis=0).clip(1e-9)
    event, other = (_relative_weight(estimate, estimate.outcome == value) for value in (1, 0))
    totals = sizes + count * (event + other)
    risks = (means.values.clip(0, 1) * sizes + count * event) / totals
    variances = count * ((other * risks) ** 2 + (event * (1 - risks)) ** 2) / totals**2
    return risks, sizes / totals, variances


def _relative_weight(estimate: Estimate, rows: Bools) -> float:
    """Return the typical sampling weight of these rows over that of all, up to 1."""
    s = estimate.weights
    if rows.sum() < 2 * MIN_EVENTS_PER_ARM:
        return 1.0
    return min(float(np.average(s[rows], weights=s[rows]) / np.average(s, weights=s)), 1.0)


def _error(estimate: Estimate, gradient: Floats, added: float) -> SamplingError:
    """Return the sampling distribution of `gradient @ means`.

    It is the cluster-robust sandwich estimator plus the variance `added`, with a t distribution
    that has fewer degrees of freedom where a few clusters make most of the variance. With few
    clusters it is corrected for their leverage (Bell and McCaffrey, 2002). With very few, or with a
    few extreme rows, their residuals have been fitted away, so a random-effects model with equal
    variances gives a floor (Donald and Lang, 2007).
    """
    means = estimate.means
    n = len(estimate.rows)
    weights = means.weights @ gradient
    plug_in = means.plug_in @ gradient
    squares = (np.bincount(estimate.clusters, plug_in + weights * means.residuals) / n) ** 2
    if estimate.imputed:
        k, error = estimate.imputed
        return error.times(gradient[k], float(squares.sum()))
    modelled = _model_variances(estimate, weights)
    count = len(squares)
    effective = _satterthwaite(modelled)

    # A Gaussian's square has three times its squared mean. Events have been allowed for already.
    df = 3 * (effective if added else _satterthwaite(squares))
    few_events = not added and min_event_count(estimate) < MIN_EVENTS_PER_ARM
    is_floored = effective < MIN_SANDWICH_CLUSTERS or few_events
    variance = squares.sum() * count / max(count - 1, 1)
    if count < n and MIN_EFFECTIVE_CLUSTERS <= effective < MIN_SANDWICH_CLUSTERS and not few_events:
        variance = squares @ (1 / (1 - _leverages(estimate.clusters, weights)))
        df, is_floored = min(df, effective), False
    scales_and_df = [(np.sqrt(variance + added), float(np.clip(df, 1, max(count - 1, 1))))]
    if is_floored:
        sampling = np.sum((np.bincount(estimate.clusters, plug_in) / n) ** 2)
        floor = np.sqrt(modelled.sum() + sampling + added)
        scales_and_df.append((floor, max(count - 2, 1)))
    bias = 0.0 if estimate.bias is None else gradient @ estimate.bias[: len(gradient)]
    return SamplingError(scales_and_df).times(1, float(bias**2))


def _leverages(clusters: Ints, weights: Floats) -> Floats:
    """Return each cluster's larger share of an arm's weight. The arms' weights differ in sign."""
    arms = [np.bincount(clusters, side.clip(min=0)) for side in (weights, -weights)]
    return np.max([arm / (arm.sum() or 1) for arm in arms], axis=0).clip(max=MAX_LEVERAGE)


def _model_variances(estimate: Estimate, weights: Floats) -> Floats:
    """Return each cluster's part of the variance under a homoscedastic random-effects model."""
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
    """Return (Σ v)² / Σ v², the effective number of these variance components."""
    if not variances.any():
        return float(len(variances))
    shares = variances / variances.sum()
    return float(1 / (shares @ shares))


def _interval(error: SamplingError, value: float, centre: float) -> Interval:
    """Return the interval around `centre`, stretched to hold `value`, and its p-value.

    The p-value inverts the interval, so it is under 0.05 just where that excludes 0.
    """
    p_value = error.p_value(centre) if value * centre > 0 else 1.0
    low, high = min(centre - error.half_width, value), max(centre + error.half_width, value)
    is_floored = error.half_width > SamplingError(error.scales_and_df[:1]).half_width
    return Interval(value, error.standard_error, low, high, p_value, is_floored)
