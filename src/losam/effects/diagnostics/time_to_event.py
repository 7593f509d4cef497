"""Time to event: the cumulative incidence curves, and whether follow-up reaches the horizon."""

import numpy as np
from scipy.optimize import isotonic_regression

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.designs.base import Fit
from losam.effects.estimators.censoring import earlier_risks
from losam.effects.estimators.inference import (
    mean_of,
)
from losam.effects.record import Risk
from losam.effects.tuning import (
    EXTREME_UNCENSORED_PROBABILITY,
    MAX_FOLLOW_UP_VIOLATIONS,
    MAX_TOLERATED_FOLLOW_UP_VIOLATIONS,
    MIN_AT_RISK_AT_HORIZON,
)

VISIBLE_CHANGE = 0.01  # of a curve's final risk


def risk_rows(fit: Fit) -> tuple[list[Risk], bool]:
    """Return each arm's cumulative incidence, and whether making it monotone changed it visibly."""
    data = fit.data
    assert data.times is not None
    risks = earlier_risks(fit.estimate, fit.sample.of_rows(fit.analysed))
    rows = []
    was_raised = False
    for k, value in enumerate(data.change_texts):
        means = [mean_of(earlier, k) for earlier in risks.values()]
        final = mean_of(fit.estimate, k)
        unforced = np.array([mean.value for mean in means])
        rising = isotonic_regression(unforced).x.clip(max=final.value)
        was_raised |= bool(np.abs(rising - unforced).max() > VISIBLE_CHANGE * final.value)
        points = [(0.0, 0.0, 0.0, 0.0)]
        for time, risk, mean in list(zip(risks, rising.tolist(), means, strict=True))[:-1]:
            points.append((time, risk, min(mean.low, risk), max(mean.high, risk)))
        points.append((max(risks), final.value, final.low, final.high))
        rows += [Risk(value, *point) for point in points]
    return rows, was_raised


def numbers_at_risk(fit: Fit, risks: list[Risk]) -> list[int]:
    """Return how many of its arm's rows are still followed at each point of the risk curves."""
    data = fit.data
    if data.times is None or not data.question.is_discrete:
        return []
    arms = {
        text: data.times[fit.analysed & (data.treatment == value)]
        for text, value in zip(data.change_texts, data.question.change, strict=True)
    }
    return [int(np.sum(arms[row.value] >= row.time)) for row in risks]


def check_follow_up(fit: Fit, notices: Notices) -> None:
    """Count the events and the censored rows, and warn if few are at risk at the horizon."""
    data = fit.data
    question = data.question
    assert data.times is not None and question.horizon is not None
    name = data.table.sheet.roles["duration"].name
    at_risk = data.observed & (data.times >= question.horizon)
    censored = data.observed & ~at_risk & (data.outcome == 0)
    notices.detail(
        Kind.CENSORING,
        f"by the horizon, {int(np.nansum(data.outcome)):,} rows had the event and"
        f" {censored.sum():,} were right-censored",
        [name],
    )
    arms = (
        [data.treatment == level for level in question.change]
        if question.is_discrete
        else [at_risk]
    )
    min_at_risk = min(int(np.sum(at_risk & arm)) for arm in arms)
    if censored.any() and min_at_risk < MIN_AT_RISK_AT_HORIZON:
        text = f"Hardly any row is still at risk at the horizon: as few as {min_at_risk}."
    elif (
        MAX_FOLLOW_UP_VIOLATIONS
        < fit.estimate.overlap.follow_up_violations
        <= MAX_TOLERATED_FOLLOW_UP_VIOLATIONS
    ):
        text = (
            f"For {fit.estimate.overlap.follow_up_violations:.0%} of the rows, the probability of"
            f" remaining uncensored to the horizon is under {EXTREME_UNCENSORED_PROBABILITY:.0%}."
        )
    else:
        return
    notices.warn(
        Kind.SHORT_FOLLOW_UP,
        f"{text} The confidence interval is only approximate, and"
        f" an earlier {option('horizon')} is safer.",
        [name],
    )
