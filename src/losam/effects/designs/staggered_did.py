"""Staggered difference-in-differences (DiD): a panel whose units adopt a binary treatment."""

from typing import Any

import numpy as np
from scipy.special import logit

from losam.base.arrays import Ints
from losam.base.messages import counted, option
from losam.base.notices import Kind
from losam.effects.data.question import Question
from losam.effects.data.request import Request
from losam.effects.data.requirements import Requirements
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import Arms, Design, EventStudy, Fit, NoComparison
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators.difference_in_differences import (
    DifferenceInDifferences,
    EventTime,
    PanelEstimate,
    panel_estimate,
)
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.missing_data import Missingness
from losam.effects.estimators.panel import NEVER, Panel
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scales import RATIOS, no_effect
from losam.effects.record import EventTimeSize, Period
from losam.effects.tuning import ALPHA_PRE_TRENDS, ALPHA_WEAK_PRE_TRENDS, MIN_SANDWICH_CLUSTERS


class StaggeredDiD(Design):
    """Each adopter is compared with the units that are not yet treated."""

    name = "cohorts"
    requirements = Requirements(min_rows_per_level=1, is_panel=True, absorbs_large_categories=False)
    weights_complete_cases = False
    has_sensitivity_analysis = False  # the threat is a difference in trends
    assumption = (
        "This assumes parallel trends: without the treatment, {outcome} would have changed in the"
        " adopters as in comparable units that were not yet treated. It also assumes no"
        " anticipation: no unit reacted before it adopted."
    )
    assumption_for_ratio = assumption.replace("have changed", "have changed by the same factor")
    population = "the treated units and periods"
    exclusion = "no comparison"
    missing_data_note = (
        "Rows that lack the treatment or the outcome are left out, which unbalances the panel"
    )

    def __init__(self, adopted: float, request: Request) -> None:
        """`adopted` is the value that the treatment switches to."""
        if request.learner is not None:
            raise ValueError(
                f"learner does not combine with {option('time')} under staggered adoption, whose"
                " estimators are linear in the covariates"
            )
        self.requirements = self.requirements._replace(adopted=adopted)

    def estimate(self, estimand: Estimand, sample: Sample, missingness: Missingness) -> Estimate:
        """Return the ATT over all treated units and periods."""
        assert estimand.adopted is not None
        if Panel.holds_comparison(sample, estimand.adopted):
            return panel_estimate(Panel(sample, estimand.adopted), sample, estimand)
        raise NoComparison(
            "no unit is observed both before and after it adopts, in periods in which another"
            " unit is not yet treated. So the panel holds no comparison"
        )

    def estimator(self, fit: Fit) -> str:
        """Return the stored name of Callaway and Sant'Anna's estimator, or of Gardner's."""
        return "callaway-santanna" if _fit_of(fit).by_cohorts else "two-stage"

    def fixed_effects(self, fit: Fit) -> dict[Any, Ints]:
        """Return none: differencing removes the unit and time effects."""
        return {}

    def arms(self, fit: Fit) -> Arms | None:
        """Return none: the covariates are adjusted for by regression, and no row is weighted."""
        return None

    def event_study(self, fit: Fit, notices: Diagnosis) -> EventStudy:
        """Return the ATT at each event time, and test for pre-trends. -1 is the reference."""
        estimates, trend = _fit_of(fit).event_study()
        rounding = 1e-9 * (1.0 if _fit_of(fit).is_ratio else np.nanmax(np.abs(fit.data.outcome)))
        p_value = _test_pre_trends(estimates, trend, rounding, notices)
        null = no_effect(fit.data.question.scale)
        rows = [Period(-1, null, null, null)]
        rows += [
            Period(time, *_on_scale(each, fit.data.question)) for time, each in estimates.items()
        ]
        rows.sort()
        return EventStudy(rows, [_size_at(row.steps, fit) for row in rows], p_value)

    def check(self, fit: Fit, notices: Diagnosis) -> None:
        """Count the adopters, the never-treated units, and the rows that were not compared."""
        data, panel = fit.data, _fit_of(fit).panel
        unit = data.table.sheet.roles["unit"].name
        adopters = len(np.unique(panel.units[panel.treated]))
        never = len(np.unique(panel.units[panel.adoption == NEVER]))
        notices.detail(
            Kind.ADOPTION,
            f"each adopter ({adopters:,} of {unit!r}) is compared by"
            f" difference-in-differences with the not-yet-treated units, of which {never:,} are"
            " never treated",
            [unit],
        )
        left_out = data.observed & ~fit.analysed
        treated = data.treatment == data.question.adopted
        if count := int(np.sum(left_out & treated)):
            notices.note(
                Kind.DROPPED,
                f"the estimate leaves out {counted(count, 'treated row')}, whose unit is not"
                " observed before adoption, or in whose period no untreated unit remains",
                [unit],
            )
        if count := int(np.sum(left_out & ~treated)):
            notices.note(
                Kind.DROPPED,
                f"after a switch-off the effect may linger, so {counted(count, 'untreated row')}"
                " served as no control",
                [unit],
            )


def _fit_of(fit: Fit) -> DifferenceInDifferences:
    assert isinstance(fit.estimate, PanelEstimate)
    return fit.estimate.fit


def _size_at(event_time: int, fit: Fit) -> EventTimeSize:
    panel = _fit_of(fit).panel
    rows = np.flatnonzero(panel.times - panel.adoption == event_time)
    written = fit.data.table.sheet.roles["written time"]
    places = fit.data.places[panel.rows][rows[np.argsort(panel.times[rows])]]
    ends = dict.fromkeys(
        value_text(written, written.values[k]) for k in (*places[:1], *places[-1:])
    )
    return EventTimeSize(event_time, len(np.unique(panel.units[rows])), " to ".join(ends))


def _on_scale(point: EventTime, question: Question) -> list[float | None]:
    """Return an event time's effect and confidence limits, on the question's scale."""
    sign = 1 if question.change[1] == question.adopted else -1
    steps = np.array([0, -1, 1]) * point.error.half_width
    with np.errstate(all="ignore"):
        if question.scale == "ratio":
            values = np.exp(sign * (np.log1p(point.effect) + steps / (1 + point.effect)))
        elif question.scale == "odds-ratio":
            untreated = point.treated_mean - point.effect - steps
            values = np.exp(sign * (logit(point.treated_mean) - logit(untreated)))
        else:
            values = sign * (point.effect + steps)
    if not np.isfinite(values).all() or (question.scale in RATIOS and values.min() <= 0):
        return [None] * 3
    return [float(values[0]), *sorted(values[1:].tolist())]


def _test_pre_trends(
    estimates: dict[int, EventTime], trend: EventTime | None, rounding: float, notices: Diagnosis
) -> float | None:
    """Test the linear `trend` of the effects before adoption, and return its p-value.

    Each effect is also tested alone, with Bonferroni's rule.
    """
    if trend is None:
        text = "No adopter is observed twice before adoption, so pre-trends cannot be tested."
        notices.warn(Kind.NO_PRE_PERIODS, text)
        return None

    def p_value_of(point: EventTime) -> float:
        return point.error.times(1, rounding**2).p_value(point.effect)

    leads = [
        point
        for time, point in estimates.items()
        if time < 0 and point.error.effective_clusters >= MIN_SANDWICH_CLUSTERS
    ]
    of_any_lead = len(leads) * min(map(p_value_of, leads)) if leads else 1.0
    text = (
        "Pre-trends differ: before adoption, the adopters' outcome did not move in parallel with"
        " that of the controls, so the estimate may reflect that difference and not an effect."
    )
    p_value = min(p_value_of(trend), of_any_lead)
    if p_value < ALPHA_PRE_TRENDS:
        notices.withhold(Obstacle(Kind.PRE_TRENDS, f"{text} Adjust for what drives the trends."))
    elif p_value < ALPHA_WEAK_PRE_TRENDS:
        weak = f"There is weak evidence of pre-trends (p = {p_value:.2g}): see the event study."
        notices.warn(Kind.PRE_TRENDS, weak)
    return p_value_of(trend)
