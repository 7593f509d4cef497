"""Staggered difference-in-differences (DiD): a panel whose treatment switches once and stays."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from losam.base.arrays import Ints
from losam.base.messages import counted, option
from losam.base.notices import Kind
from losam.effects.data.request import Request
from losam.effects.data.requirements import Requirements
from losam.effects.designs.base import Arms, Design, Fit, NoComparison
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators.callaway_santanna import Panel
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.inference import NoRatio, difference_of, effect_of, effective_clusters
from losam.effects.estimators.missing_data import Missingness
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scales import no_effect
from losam.effects.record import Period
from losam.effects.tuning import ALPHA_PRE_TRENDS, ALPHA_PRE_TRENDS_WITHHELD, MIN_SANDWICH_CLUSTERS


class StaggeredDiD(Design):
    """Each adoption cohort is compared with the units that are not yet treated."""

    name = "cohorts"
    requirements = Requirements(min_rows_per_level=1, is_panel=True, absorbs_large_categories=False)
    weights_complete_cases = False
    has_sensitivity_analysis = False  # the threat is a difference in trends
    assumption = (
        "This assumes parallel trends: without the treatment, {outcome} would have changed in the"
        " adopters as in comparable units that were not yet treated. It also assumes no"
        " anticipation: no unit reacted before it adopted."
    )
    population = "the treated units and periods"
    exclusion = "no comparison"
    missing_data_note = (
        "Rows that lack the treatment or the outcome are left out, which unbalances the panel"
    )

    def __init__(self, adopted: float, request: Request) -> None:
        """`adopted` is the value that the treatment switches to."""
        if request.learner is not None:
            raise ValueError(
                f"learner does not combine with {option('time')} under staggered adoption: each"
                " cohort's comparison is a small regression of its own"
            )
        self.requirements = self.requirements._replace(adopted=adopted)

    def estimate(self, estimand: Estimand, sample: Sample, missingness: Missingness) -> Estimate:
        """Return the ATT over all treated units and periods."""
        if estimate := Panel(sample, estimand).estimate():
            return estimate
        raise NoComparison(
            "no unit is observed both before and after it adopts, in periods in which another"
            " unit is not yet treated. So the panel holds no comparison"
        )

    def estimator(self, fit: Fit) -> str:
        """Return the stored name of Callaway and Sant'Anna's estimator."""
        return "cohorts"

    def fixed_effects(self, fit: Fit) -> dict[Any, Ints]:
        """Return none: differencing removes the unit and time effects."""
        return {}

    def arms(self, fit: Fit) -> Arms:
        """Return the weights of the adopters and their controls in the reference periods."""
        question = fit.data.question
        adopters, controls, adjusted = Panel(fit.sample, fit.estimate.estimand).arm_weights()
        sign = 1 if question.change[1] == question.adopted else -1
        return Arms([controls, adopters][::sign], sign * (adopters - adjusted) / adopters.mean())

    def event_study(self, fit: Fit, notices: Diagnosis) -> list[Period]:
        """Return the ATT at each event time, and test for pre-trends. -1 is the reference."""
        question = fit.data.question
        estimates, placebo = Panel(fit.sample, question.estimand()).event_study()
        null = no_effect(question.scale)
        rows = {-1: Period(-1, null, null, null)}
        for event_time, estimate in estimates.items():
            try:
                effect = effect_of(estimate)
                rows[event_time] = Period(event_time, effect.value, effect.low, effect.high)
            except NoRatio:
                rows[event_time] = Period(event_time, None, None, None)
        _test_pre_trends(estimates, placebo, notices)
        return [rows[event_time] for event_time in sorted(rows)]

    def check(self, fit: Fit, notices: Diagnosis) -> None:
        """Count the adopters, the never-treated units, and the treated rows with no comparison."""
        data = fit.data
        unit = data.table.sheet.roles["unit"].name
        treated = data.treatment == data.question.adopted
        adopters = len(np.unique(data.clusters[treated & fit.analysed]))
        never = data.clusters.max() + 1 - len(np.unique(data.clusters[treated]))
        notices.note(
            Kind.ADOPTION,
            f"adoption is staggered, so each adopter ({adopters:,} of {unit!r}) is compared by"
            f" difference-in-differences with the not-yet-treated units, of which {never:,} are"
            " never treated",
            [unit],
        )
        if excluded := int(np.sum(treated & data.observed & ~fit.analysed)):
            notices.note(
                Kind.DROPPED,
                f"the estimate leaves out {counted(excluded, 'treated row')}, whose unit is not"
                " observed before adoption, or in whose period no untreated unit remains",
                [unit],
            )


def _test_pre_trends(
    estimates: dict[int, Estimate], placebo: Estimate | None, notices: Diagnosis
) -> None:
    """Test the mean `placebo` effect before adoption, and each lead with Bonferroni's rule."""
    if placebo is None:
        text = "No adopter is observed twice before adoption, so pre-trends cannot be tested."
        notices.warn(Kind.NO_PRE_PERIODS, text)
        return
    leads = [
        estimate
        for event_time, estimate in estimates.items()
        if event_time < 0 and effective_clusters(estimate) >= MIN_SANDWICH_CLUSTERS
    ]
    of_any_lead = len(leads) * min(map(_p_value, leads)) if leads else 1.0
    p_value = min(_p_value(placebo), of_any_lead)
    text = (
        "Pre-trends differ: before adoption, the adopters' outcome did not move in parallel with"
        " that of the controls, so the estimate may reflect that difference and not an effect."
    )
    if p_value < ALPHA_PRE_TRENDS_WITHHELD:
        notices.withhold(Obstacle(Kind.PRE_TRENDS, f"{text} Adjust for what drives the trends."))
    elif p_value < ALPHA_PRE_TRENDS:
        notices.warn(Kind.PRE_TRENDS, f"{text} The evidence is weak: see the event study.")


def _p_value(estimate: Estimate) -> float:
    """Return a z test's p-value, with the standard error that the confidence interval implies."""
    effect = difference_of(estimate)
    standard_error = (effect.high - effect.low) / (2 * 1.96)
    rounding = 1e-9 * abs(estimate.means.values[0])
    return float(2 * ndtr(-abs(effect.value) / (standard_error + rounding + 1e-300)))
