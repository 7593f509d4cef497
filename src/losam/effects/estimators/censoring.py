"""Time to event with right-censoring: the risk (cumulative incidence) by a horizon.

A doubly robust transformation gives each row a pseudo-outcome, which any estimator then analyses.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.missing_data import Estimator
from losam.effects.estimators.sample import Sample, renumbered
from losam.effects.estimators.scores import Means, censoring_pseudo_outcomes
from losam.effects.nuisance.features import Features
from losam.effects.nuisance.hazards import SurvivalTimes, fitted_hazards
from losam.effects.nuisance.smooth import SPLINE_SCALE
from losam.effects.tuning import EXTREME_UNCENSORED_PROBABILITY, MIN_OBSERVATION_PROBABILITY

MAX_INTERVALS = 200  # of time, at most: each holds an equal share of the durations that end
PLOTTED_TIMES = 40
BATCH_SIZE = 10_000


class PseudoOutcomes(NamedTuple):
    """Each row's pseudo-outcome for having had the event, by each of some times."""

    times: Floats  # (T,): the last is the horizon
    outcomes: Floats  # (n, T)
    uncensored: Floats  # (n,): the probability of not being censored before the horizon


def with_censoring(estimator: Estimator, sample: Sample, estimand: Estimand) -> Estimate:
    """Return the estimate for a sample whose outcome is an event observed by the horizon."""
    pseudo = pseudo_outcomes_of(sample, estimand)
    estimate = estimator(replace(sample, outcome=pseudo.outcomes[:, -1]))
    compared = np.isin(sample.treatment, estimand.values[:2]) | (not estimand.is_discrete)
    violations = sample.folds.among(compared).mean(
        pseudo.uncensored < EXTREME_UNCENSORED_PROBABILITY
    )
    overlap = estimate.overlap._replace(
        follow_up_violations=float(violations),
        beyond_follow_up=tuple(
            value for value in estimand.values if _is_beyond_follow_up(sample, estimand, value)
        ),
    )
    return replace(estimate, outcome=sample.outcome, overlap=overlap)


def _is_beyond_follow_up(sample: Sample, estimand: Estimand, value: float) -> bool:
    """Return whether an arm's longest follow-up is censored before the horizon."""
    assert sample.times is not None and estimand.horizon is not None
    arm = (sample.treatment == value) | (not estimand.is_discrete)
    longest = sample.times[arm].max(initial=0)
    return longest < estimand.horizon and not sample.outcome[arm & (sample.times == longest)].all()


def earlier_risks(estimate: Estimate, sample: Sample) -> dict[float, Estimate]:
    """Return the first two risks at times up to the horizon, from the analysed rows.

        μ(k) = c μ + P[α (y*_k - c y*)]

    α are the estimate's weights, and c is the share of the risk that has come by time k.
    """
    pseudo = pseudo_outcomes_of(sample, estimate.estimand)
    compared = ~np.isnan(estimate.outcome)
    final = pseudo.outcomes[:, -1]
    means = estimate.means
    alpha = means.weights[:, :2] / means.weights[:, :2].mean(axis=0)
    estimand = replace(estimate.estimand, values=estimate.estimand.values[:2])
    risks = {}
    for time, outcomes in zip(pseudo.times.tolist(), pseudo.outcomes.T, strict=True):
        fraction = float(np.clip(sample.folds.mean(outcomes) / sample.folds.mean(final), 0, 1))
        rest = np.zeros(len(compared))
        rest[compared] = outcomes - fraction * final
        shift = rest @ alpha / len(rest)
        plug_in = fraction * means.plug_in[:, :2] - alpha * shift
        values = fraction * means.values[:2] + shift
        earlier = Means(values, plug_in, means.weights[:, :2], fraction * means.residuals + rest)
        risks[time] = replace(estimate, estimand=estimand, means=earlier)
    return risks


def pseudo_outcomes_of(sample: Sample, estimand: Estimand) -> PseudoOutcomes:
    """Return the pseudo-outcomes. At tied times, events come before censoring."""
    assert sample.times is not None and estimand.horizon is not None
    n = len(sample.rows)
    ends = np.unique(np.r_[sample.times[sample.times < estimand.horizon], estimand.horizon])
    ends = ends[_evenly_spaced(len(ends), MAX_INTERVALS)]
    last = np.searchsorted(ends, np.minimum(sample.times, estimand.horizon))
    event = sample.outcome == 1
    censored = ~event & (sample.times < estimand.horizon)
    arm = renumbered(sample.treatment) if estimand.is_discrete else np.zeros(n, int)

    levels = [*sample.fixed_effects, *sample.covariates.large_categories()]
    fits = _designs(sample, estimand), levels, sample.folds
    of_event = fitted_hazards(SurvivalTimes(last + 1, event, arm, len(ends)), *fits)
    of_censoring = fitted_hazards(SurvivalTimes(last + 1 - event, censored, arm, len(ends)), *fits)

    intervals = np.arange(len(ends))
    plotted = np.searchsorted(ends, np.linspace(0, ends[-1], PLOTTED_TIMES + 1)[1:], "right") - 1
    plotted = np.unique(plotted.clip(0))
    pseudo = PseudoOutcomes(ends[plotted], np.empty((n, len(plotted))), np.empty(n))
    for rows in np.array_split(np.arange(n), n // BATCH_SIZE + 1):
        remaining = np.cumprod(1 - of_censoring.of_rows(rows), axis=1)
        uncensored = np.column_stack([np.ones(len(rows)), remaining[:, :-1]])
        at_risk = intervals <= last[rows, None]
        events = event[rows, None] & (intervals == last[rows, None])
        hazard = of_event.of_rows(rows)
        outcomes = censoring_pseudo_outcomes(
            at_risk, events, hazard, uncensored.clip(MIN_OBSERVATION_PROBABILITY)
        )
        pseudo.outcomes[rows] = outcomes[:, plotted].round(9)  # so that 0 and 1 stay exact
        pseudo.uncensored[rows] = uncensored[:, -1]
    return pseudo


def _evenly_spaced(count: int, limit: int) -> np.ndarray:
    """Return at most `limit` evenly spaced indices below `count`, including the last."""
    return np.unique(np.ceil(np.linspace(0, count, limit + 1)[1:]).astype(int) - 1)


def _designs(sample: Sample, estimand: Estimand) -> list[Floats]:
    """Return the hazards' design matrices: linear, and with splines and interactions."""
    covariates = sample.covariates
    if estimand.is_discrete:
        treatment = standardise(1.0 * (sample.treatment == estimand.values[1])[:, None])
    else:
        treatment = Features(sample.treatment).simple_terms
    if not covariates.width:
        return [] if estimand.is_discrete else [treatment.astype(float)]
    linear_terms = np.hstack([treatment, covariates.compressed()], dtype=float)
    splines = [2 * SPLINE_SCALE * block for block in covariates.splines()]
    return [
        linear_terms,
        np.hstack(
            [linear_terms, *splines, SPLINE_SCALE * treatment[:, :1] * covariates.simple_terms()]
        ),
    ]
