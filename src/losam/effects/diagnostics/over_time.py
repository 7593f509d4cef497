"""What is drawn against time: each arm's risk, and a policy's effect by steps since adoption."""

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import ndtr

from losam.base.notices import Kind, Notices
from losam.effects.estimators.callaway_santanna import Panel
from losam.effects.estimators.censoring import earlier_risks
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.inference import (
    NoRatio,
    difference_of,
    effect_of,
    effective_clusters,
    mean_of,
)
from losam.effects.estimators.scales import no_effect
from losam.effects.record import Period, Risk
from losam.effects.study import Study
from losam.effects.tuning import ALPHA_PRE_TRENDS, MIN_SANDWICH_CLUSTERS


def risk_rows(study: Study, adjusted: frozenset[int], found: Estimate) -> list[Risk]:
    """The risk under each end of the change, from time 0 to the horizon. It never falls."""
    risks = earlier_risks(found, study.sample(adjusted).of_rows(~np.isnan(found.outcome)))
    rows = []
    for k, value in enumerate(study.change_texts):
        means = [mean_of(earlier, k) for earlier in risks.values()]
        final = mean_of(found, k)
        rising = isotonic_regression([mean.value for mean in means]).x.clip(max=final.value)
        rows.append(Risk(value, 0.0, 0.0, 0.0, 0.0))
        for time, risk, mean in list(zip(risks, rising.tolist(), means, strict=True))[:-1]:
            rows.append(Risk(value, time, risk, min(mean.low, risk), max(mean.high, risk)))
        rows.append(Risk(value, max(risks), final.value, final.low, final.high))
    return rows


def period_rows(study: Study, adjusted: frozenset[int], notices: Notices) -> list[Period]:
    """The effect at each step. The step before adoption is the base, and has none by design."""
    estimates, earlier = Panel(study.sample(adjusted), study.question.estimand()).event_study()
    none = no_effect(study.question.scale)
    rows = {-1: Period(-1, none, none, none)}
    for step, found in estimates.items():
        try:
            effect = effect_of(found)
            rows[step] = Period(step, effect.value, effect.low, effect.high)
        except NoRatio:
            rows[step] = Period(step, None, None, None)
    leads = [
        found
        for step, found in estimates.items()
        if step < 0 and effective_clusters(found) >= MIN_SANDWICH_CLUSTERS
    ]
    alone = len(leads) * min(map(_p_value, leads)) if leads else 1.0
    if earlier is None:
        text = "No adopter is seen twice before adoption, so earlier trends cannot be compared."
        notices.warn(Kind.DESIGN, text)
    elif min(_p_value(earlier), alone) < ALPHA_PRE_TRENDS:
        notices.warn(
            Kind.DESIGN,
            "The trends already differed: before they adopted, the adopters' outcome did not move"
            " as that of the other units did. The answer assumes that it would have, so it may be"
            " that difference and no effect. See the effect by steps.",
        )
    return [rows[step] for step in sorted(rows)]


def _p_value(found: Estimate) -> float:
    """From the interval, so that it allows for few units as that does."""
    effect = difference_of(found)
    error = (effect.high - effect.low) / (2 * 1.96)
    return float(
        2 * ndtr(-abs(effect.value) / (error + 1e-9 * abs(found.means.values[0]) + 1e-300))
    )
