"""Missing data: how much there is, and when it may bias the estimate."""

import numpy as np
from scipy.stats import chi2_contingency

from losam.base.messages import listing
from losam.base.notices import Kind, Notices
from losam.effects.data.dataset import Dataset
from losam.effects.designs.base import Fit
from losam.effects.estimators.inference import effect_of
from losam.effects.estimators.scales import linked
from losam.effects.study import Study
from losam.effects.tuning import (
    ALPHA_DIFFERENTIAL_MISSINGNESS,
    MAX_COMPLETENESS_VIOLATIONS,
    MAX_MISSINGNESS_DISAGREEMENT,
    MAX_TOLERATED_VIOLATIONS,
    MIN_INCOMPLETE_FRACTION,
)


def missing_counts(fit: Fit) -> dict[int, int]:
    """Count the missing values of the treatment, the outcome and each covariate that has any."""
    data = fit.data
    columns = [data.question.treatment, data.question.outcome, *sorted(fit.adjusted)]
    counts = {k: int(np.isnan(data.column(k)).sum()) for k in columns}
    counts[data.question.outcome] = int(np.isnan(data.outcome).sum())  # or else its duration
    names = data.table.names
    return {k: count for k, count in counts.items() if count and names[k] not in data.source.worded}


def check_missingness(study: Study, fit: Fit, notices: Notices) -> None:
    """Note the missing values, and warn where weighting may not correct for them."""
    data = fit.data
    counts = missing_counts(fit)
    if not counts:
        return
    names = data.table.names
    columns = [names[k] for k in counts]
    analysed = fit.analysed
    text = "missing values: " + listing(f"{n:,} lack {names[k]!r}" for k, n in counts.items())
    if not fit.design.weights_complete_cases:
        text += f". {fit.design.missing_data_note}"
    elif not analysed.all():
        text += (
            f". The estimate is for all {len(analysed):,} rows: the {analysed.sum():,} complete"
            " cases are weighted by their inverse probability of being complete, which assumes"
            " that values are missing at random"
        )
    notices.note(Kind.MISSING_VALUES, text, columns)

    complete, with_indicators = study.completeness(fit.adjusted)
    if with_indicators:
        notices.warn(
            Kind.MISSING_INDICATOR,
            f"Values are missing in {listing(repr(names[k]) for k in with_indicators)}, and those"
            " covariates are adjusted for with a missing indicator. That is right if the"
            " treatment was chosen on the recorded values. If values were lost afterwards,"
            " confounding remains.",
            [names[k] for k in with_indicators],
        )
    violations = fit.estimate.overlap.completeness_violations
    if MAX_COMPLETENESS_VIOLATIONS < violations <= MAX_TOLERATED_VIOLATIONS:
        notices.warn(
            Kind.RARELY_COMPLETE,
            f"For {violations:.0%} of the rows, hardly any"
            " comparable row is a complete case. For those the estimate relies on the outcome"
            " model.",
            columns,
        )
    _warn_if_arms_differ(data, list(counts), notices)
    incomplete = ~complete & data.observed
    if incomplete.mean() > MIN_INCOMPLETE_FRACTION:
        _warn_if_answers_differ(study, fit, notices)


def _warn_if_arms_differ(data: Dataset, columns: list[int], notices: Notices) -> None:
    """Test for differential missingness. A continuous treatment is split at its median."""
    question = data.question
    names = data.table.names
    if question.is_discrete:
        arms = [data.treatment == level for level in question.change]
        where = [f"at {text}" for text in data.change_texts]
    else:
        middle = np.nanmedian(data.treatment)
        upper = (
            data.treatment > middle if np.any(data.treatment > middle) else data.treatment >= middle
        )
        arms = [~upper & ~np.isnan(data.treatment), upper]
        where = ["in its lower half", "in its upper half"]
    findings = {}
    for k in columns:
        missing = np.isnan(data.column(k))
        counts = np.array([[np.sum(arm & missing), np.sum(arm & ~missing)] for arm in arms])
        if counts.sum(axis=0).all() and chi2_contingency(
            counts
        ).pvalue < ALPHA_DIFFERENTIAL_MISSINGNESS / len(columns):
            first, second = counts[:, 0] / counts.sum(axis=1)
            findings[names[k]] = (
                f"{names[k]!r} is missing in {first:.0%} of the rows with"
                f" {names[question.treatment]!r} {where[0]}, and in {second:.0%} of those"
                f" {where[1]}"
            )
    if findings:
        notices.warn(
            Kind.DIFFERENTIAL_MISSINGNESS,
            f"Missingness differs between the arms: {listing(findings.values(), '; ', 3)}. If it"
            " depends on something that was not recorded, the estimate is biased.",
            findings,
        )


def _warn_if_answers_differ(study: Study, fit: Fit, notices: Notices) -> None:
    data = fit.data
    weighted = effect_of(fit.estimate)
    with_indicator = effect_of(
        study.estimate(fit.adjusted, data.question.estimand(), missing_indicators=True)
    )
    apart = linked(weighted.value, data.question.scale) - linked(
        with_indicator.value, data.question.scale
    )
    if abs(apart) > MAX_MISSINGNESS_DISAGREEMENT * max(
        weighted.standard_error, with_indicator.standard_error
    ):
        notices.warn(
            Kind.MISSINGNESS_SENSITIVITY,
            "The estimate depends on how missing values are handled. Weighting the complete cases"
            f" gives {weighted.value:.3g}, which is reported. Keeping every row, with missing"
            f" indicators, gives {with_indicator.value:.3g}, which is right only if the treatment"
            " was chosen on the recorded values.",
        )
