"""The risk by a horizon, where rows are lost on the way: the fits of `scores.uncensored_outcomes`.

Any estimator then takes those outcomes for the true ones.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.missing_data import Estimator
from losam.effects.estimators.sample import Sample, renumbered
from losam.effects.estimators.scores import Means, uncensored_outcomes
from losam.effects.nuisance.features import Features
from losam.effects.nuisance.hazards import Spells, fitted_hazards
from losam.effects.nuisance.smooth import SPLINE_SCALE
from losam.effects.tuning import EXTREME_UNCENSORED_PROBABILITY, MIN_OBSERVATION_PROBABILITY

MAX_INTERVALS = 200  # of time, at most: each holds an equal share of the durations that end
PLOTTED_TIMES = 40
BATCH_SIZE = 10_000


class Course(NamedTuple):
    """The stand-ins for whether each row had the event by each of some times."""

    times: Floats  # (T,): the last is the horizon
    outcomes: Floats  # (n, T)
    followed: Floats  # (n,): each row's chance of not being lost before the horizon


def risk_by_horizon(estimator: Estimator, sample: Sample, estimand: Estimand) -> Estimate:
    """The estimate, for a sample whose outcome is an event that was seen by the horizon."""
    course = course_of(sample, estimand)
    found = estimator(replace(sample, outcome=course.outcomes[:, -1]))
    compared = np.isin(sample.cause, estimand.values[:2]) | (not estimand.has_levels)
    unfollowed = sample.folds.among(compared).mean(course.followed < EXTREME_UNCENSORED_PROBABILITY)
    overlap = found.overlap._replace(unfollowed=float(unfollowed))
    return replace(found, outcome=sample.outcome, overlap=overlap)


def earlier_risks(found: Estimate, sample: Sample) -> dict[float, Estimate]:
    """The first two means at times up to the horizon. The sample has the rows that were compared.

        μ(k) = c μ + P[α (y*_k - c y*)]

    α are the estimate's weights, and c is the share of the risk that has come by time k.
    """
    course = course_of(sample, found.estimand)
    compared = ~np.isnan(found.outcome)
    final = course.outcomes[:, -1]
    means = found.means
    alpha = means.weights[:, :2] / means.weights[:, :2].mean(axis=0)
    estimand = replace(found.estimand, values=found.estimand.values[:2])
    risks = {}
    for time, outcomes in zip(course.times.tolist(), course.outcomes.T, strict=True):
        share = float(np.clip(sample.folds.mean(outcomes) / sample.folds.mean(final), 0, 1))
        rest = np.zeros(len(compared))
        rest[compared] = outcomes - share * final
        shift = rest @ alpha / len(rest)
        spread = share * means.spread[:, :2] - alpha * shift
        values = share * means.values[:2] + shift
        earlier = Means(values, spread, means.weights[:, :2], share * means.residuals + rest)
        risks[time] = replace(found, estimand=estimand, means=earlier)
    return risks


def course_of(sample: Sample, estimand: Estimand) -> Course:
    """A row that is lost at the time of an event counts as lost after it."""
    assert sample.times is not None and estimand.horizon is not None
    n = len(sample.rows)
    ends = np.unique(np.r_[sample.times[sample.times < estimand.horizon], estimand.horizon])
    ends = ends[_spread_over(len(ends), MAX_INTERVALS)]
    last = np.searchsorted(ends, np.minimum(sample.times, estimand.horizon))
    event = sample.outcome == 1
    lost = ~event & (sample.times < estimand.horizon)
    arm = renumbered(sample.cause) if estimand.has_levels else np.zeros(n, int)

    levels = [*sample.strata, *sample.covariates.large_categories()]
    fits = _designs(sample, estimand), levels, sample.folds
    of_event = fitted_hazards(Spells(last + 1, event, arm, len(ends)), *fits)
    of_loss = fitted_hazards(Spells(last + 1 - event, lost, arm, len(ends)), *fits)

    intervals = np.arange(len(ends))
    drawn = np.searchsorted(ends, np.linspace(0, ends[-1], PLOTTED_TIMES + 1)[1:], "right") - 1
    drawn = np.unique(drawn.clip(0))
    course = Course(ends[drawn], np.empty((n, len(drawn))), np.empty(n))
    for rows in np.array_split(np.arange(n), n // BATCH_SIZE + 1):
        staying = np.cumprod(1 - of_loss.of_rows(rows), axis=1)
        followed = np.column_stack([np.ones(len(rows)), staying[:, :-1]])
        at_risk = intervals <= last[rows, None]
        events = event[rows, None] & (intervals == last[rows, None])
        hazard = of_event.of_rows(rows)
        outcomes = uncensored_outcomes(
            at_risk, events, hazard, followed.clip(MIN_OBSERVATION_PROBABILITY)
        )
        course.outcomes[rows] = outcomes[:, drawn].round(9)  # so that 0 and 1 stay exact
        course.followed[rows] = followed[:, -1]
    return course


def _spread_over(count: int, most: int) -> np.ndarray:
    """At `most` so many of the places up to `count`, with the last among them."""
    return np.unique(np.ceil(np.linspace(0, count, most + 1)[1:]).astype(int) - 1)


def _designs(sample: Sample, estimand: Estimand) -> list[Floats]:
    """For the hazards: lines; and those with curves, and with products of the cause and columns."""
    covariates = sample.covariates
    if estimand.has_levels:
        cause = standardise(1.0 * (sample.cause == estimand.values[1])[:, None])
    else:
        cause = Features(sample.cause).contrasts
    if not covariates.width:
        return [] if estimand.has_levels else [cause.astype(float)]
    lines = np.hstack([cause, covariates.eased()], dtype=float)
    curves = [2 * SPLINE_SCALE * block for block in covariates.curves()]
    return [
        lines,
        np.hstack([lines, *curves, SPLINE_SCALE * cause[:, :1] * covariates.contrasts()]),
    ]
