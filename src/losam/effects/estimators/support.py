"""The checks that every estimate passes, of the whole sample, a subgroup or an adjustment set."""

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind
from losam.effects.diagnosis import Obstacle
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.inference import Interval, mean_of
from losam.effects.tuning import (
    MAX_TOLERATED_FOLLOW_UP_VIOLATIONS,
    MAX_TOLERATED_TREATMENT_R2,
    MAX_TOLERATED_VIOLATIONS,
)


def obstacle_to(estimate: Estimate) -> Obstacle | None:
    """Return why the data cannot support this estimate's effect, or None if they can."""
    overlap = estimate.overlap
    if overlap.treatment_r2 > MAX_TOLERATED_TREATMENT_R2:
        text = "The covariates determine the treatment, so there is no overlap and no comparison."
        return Obstacle(Kind.NO_OVERLAP, text)
    if estimate.estimand.is_discrete and overlap.violations > MAX_TOLERATED_VIOLATIONS:
        return Obstacle(
            Kind.NO_OVERLAP,
            f"Positivity fails: {overlap.violations:.0%} of the observations have hardly any"
            " comparable ones in the other arm, so their effect could only be extrapolated.",
        )
    if set(overlap.beyond_follow_up) & set(estimate.estimand.values[:2]):
        text = "The horizon is past the follow-up, so the risk could only be extrapolated."
        return Obstacle(Kind.SHORT_FOLLOW_UP, text)
    if overlap.follow_up_violations > MAX_TOLERATED_FOLLOW_UP_VIOLATIONS:
        return Obstacle(
            Kind.SHORT_FOLLOW_UP,
            f"For {overlap.follow_up_violations:.0%} of the observations, hardly any comparable one"
            f" is followed to the horizon. Give an earlier {option('horizon')}.",
        )
    if overlap.completeness_violations > MAX_TOLERATED_VIOLATIONS:
        return Obstacle(
            Kind.RARELY_COMPLETE,
            f"For {overlap.completeness_violations:.0%} of the observations, hardly any comparable"
            " one is a complete case. For the effect in the complete cases alone, give"
            f" {option('drop_missing', True)}.",
        )
    low, high = _outcome_range(estimate)
    first, second = estimate.means.values[:2]
    means_are_possible = all(_reaches(mean_of(estimate, k), low, high) for k in (0, 1))
    if not (
        means_are_possible
        and (estimate.estimand.is_risk or abs(second - first) <= (high - low) * (1 + 1e-9))
    ):
        return Obstacle(
            Kind.OUT_OF_RANGE,
            f"The fit gives means that the outcome's range, {low:.4g} to {high:.4g}, cannot"
            " support. That happens where the comparison rests on extrapolation.",
        )
    return None


def supports_mean(estimate: Estimate, k: int) -> bool:
    """Return whether the data support the k-th mean, of a further arm or a point of a curve."""
    overlap = estimate.overlap
    if estimate.estimand.values[k] in (*overlap.unsupported_values, *overlap.beyond_follow_up):
        return False
    low, high = _outcome_range(estimate)
    return low <= mean_of(estimate, k).value <= high


def _outcome_range(estimate: Estimate) -> tuple[float, float]:
    if estimate.estimand.is_risk:
        return 0.0, 1.0
    return float(np.nanmin(estimate.outcome)), float(np.nanmax(estimate.outcome))


def _reaches(mean: Interval, low: float, high: float) -> bool:
    """Return whether a mean's interval meets the range, allowing for rounding."""
    rounding = 1e-9 * (high - low)
    return mean.low <= high + rounding and mean.high >= low - rounding
