"""What is drawn against time: each arm's risk, and a policy's effect by steps since adoption."""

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
    MIN_AT_RISK_AT_HORIZON,
)


def risk_rows(fit: Fit) -> list[Risk]:
    """The risk under each end of the change, from time 0 to the horizon. It never falls."""
    risks = earlier_risks(fit.estimate, fit.sample.of_rows(fit.analysed))
    rows = []
    for k, value in enumerate(fit.data.change_texts):
        means = [mean_of(earlier, k) for earlier in risks.values()]
        final = mean_of(fit.estimate, k)
        rising = isotonic_regression([mean.value for mean in means]).x.clip(max=final.value)
        rows.append(Risk(value, 0.0, 0.0, 0.0, 0.0))
        for time, risk, mean in list(zip(risks, rising.tolist(), means, strict=True))[:-1]:
            rows.append(Risk(value, time, risk, min(mean.low, risk), max(mean.high, risk)))
        rows.append(Risk(value, max(risks), final.value, final.low, final.high))
    return rows


def check_follow_up(fit: Fit, notices: Notices) -> None:
    data = fit.data
    question = data.question
    assert data.times is not None and question.horizon is not None
    name = data.table.sheet.roles["duration"].name
    through = data.observed & (data.times >= question.horizon)
    lost = data.observed & ~through & (data.outcome == 0)
    notices.note(
        Kind.CENSORING,
        f"by the horizon, {int(np.nansum(data.outcome)):,} rows had the event and {lost.sum():,}"
        " were censored",
        [name],
    )
    arms = (
        [data.treatment == level for level in question.change]
        if question.is_discrete
        else [through]
    )
    fewest = min(int(np.sum(through & arm)) for arm in arms)
    if lost.any() and fewest < MIN_AT_RISK_AT_HORIZON:
        text = f"Hardly any row is followed to the horizon: {fewest}, where they are fewest."
    elif fit.estimate.overlap.follow_up_violations > MAX_FOLLOW_UP_VIOLATIONS:
        text = (
            f"For {fit.estimate.overlap.follow_up_violations:.0%} of the rows, under"
            f" {EXTREME_UNCENSORED_PROBABILITY:.0%} of those like them are followed to the horizon."
        )
    else:
        return
    notices.warn(
        Kind.SHORT_FOLLOW_UP,
        f"{text} The risk is in part an extrapolation, which its interval does not allow for. An"
        f" earlier {option('horizon')} is safer.",
        [name],
    )
