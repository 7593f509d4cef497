"""What is said of the gaps: how many rows lack what, and when they may bias the answer."""

import numpy as np
from scipy.stats import chi2_contingency, ttest_ind

from losam.base.arrays import Bools
from losam.base.messages import listing
from losam.base.notices import Kind, Notices
from losam.effects.data.dataset import Dataset
from losam.effects.designs.base import Fit
from losam.effects.estimators.inference import effect_of
from losam.effects.estimators.scales import linked
from losam.effects.study import Study
from losam.effects.tuning import (
    ALPHA_DIFFERENTIAL_MISSINGNESS,
    ALPHA_OUTCOME_DEPENDENT_MISSINGNESS,
    MAX_COMPLETENESS_VIOLATIONS,
    MAX_MISSINGNESS_DISAGREEMENT,
    MIN_INCOMPLETE_FRACTION,
    MIN_INCOMPLETE_ROWS,
)


def lacking(fit: Fit) -> dict[int, int]:
    """How many rows lack the cause, the outcome and each adjusted column, where any do."""
    data = fit.data
    columns = [data.question.treatment, data.question.outcome, *sorted(fit.adjusted)]
    counts = {k: int(np.isnan(data.column(k)).sum()) for k in columns}
    counts[data.question.outcome] = int(np.isnan(data.outcome).sum())  # or else its duration
    names = data.table.names
    return {k: count for k, count in counts.items() if count and names[k] not in data.source.worded}


def check_missingness(study: Study, fit: Fit, notices: Notices) -> None:
    """Note the gaps, and warn of those that weighting may not make up for."""
    data = fit.data
    counts = lacking(fit)
    if not counts:
        return
    names = data.table.names
    columns = [names[k] for k in counts]
    compared = fit.analysed
    text = "rows with a gap: " + listing(f"{n:,} lack {names[k]!r}" for k, n in counts.items())
    if not fit.design.weights_complete_cases:
        text += f". {fit.design.missing_data_note}"
    elif not compared.all():
        text += (
            f". The answer is for all {len(compared):,} rows: the {compared.sum():,} that can be"
            " compared are weighted to stand for them, which assumes that the other columns"
            " explain who has a gap"
        )
    notices.note(Kind.MISSING_VALUES, text, columns)

    complete, in_part = study.completeness(fit.adjusted)
    if in_part:
        notices.warn(
            Kind.MISSING_INDICATOR,
            f"Cells are missing in {listing(repr(names[k]) for k in in_part)}, and those columns"
            " are adjusted for only where they are known. That is right if the cause was chosen on"
            " what was seen. If values were lost afterwards, confounding remains.",
            [names[k] for k in in_part],
        )
    if fit.estimate.overlap.completeness_violations > MAX_COMPLETENESS_VIOLATIONS:
        notices.warn(
            Kind.RARELY_COMPLETE,
            f"For {fit.estimate.overlap.completeness_violations:.0%} of the rows, hardly any like"
            " them is complete. For those the answer is an extrapolation, which its interval does"
            " not allow for.",
            columns,
        )
    _warn_if_arms_differ(data, list(counts), notices)
    lost = ~complete & data.observed
    if lost.mean() > MIN_INCOMPLETE_FRACTION:
        _warn_if_outcomes_differ(data, lost, notices)
        _warn_if_answers_differ(study, fit, notices)


def _warn_if_arms_differ(data: Dataset, columns: list[int], notices: Notices) -> None:
    """A number's arms are its lower and its upper half."""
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
    found = {}
    for k in columns:
        gaps = np.isnan(data.column(k))
        counts = np.array([[np.sum(arm & gaps), np.sum(arm & ~gaps)] for arm in arms])
        if counts.sum(axis=0).all() and chi2_contingency(
            counts
        ).pvalue < ALPHA_DIFFERENTIAL_MISSINGNESS / len(columns):
            first, second = counts[:, 0] / counts.sum(axis=1)
            found[names[k]] = (
                f"{names[k]!r} is missing in {first:.0%} of the rows with"
                f" {names[question.treatment]!r} {where[0]}, and in {second:.0%} of those"
                f" {where[1]}"
            )
    if found:
        notices.warn(
            Kind.DIFFERENTIAL_MISSINGNESS,
            f"The arms differ in their gaps: {listing(found.values(), '; ', 3)}. If that depends on"
            " something that the table does not show, the answer is biased.",
            found,
        )


def _warn_if_outcomes_differ(data: Dataset, lost: Bools, notices: Notices) -> None:
    kept = data.observed & ~lost
    if (
        lost.sum() >= MIN_INCOMPLETE_ROWS
        and ttest_ind(data.outcome[kept], data.outcome[lost]).pvalue
        < ALPHA_OUTCOME_DEPENDENT_MISSINGNESS
    ):
        outcome = data.outcome_name
        notices.warn(
            Kind.MISSING,
            f"The rows that were left out for missing cells differ in {outcome!r} from the complete"
            " ones. The weights make up for that only as far as the other columns explain it.",
            [outcome],
        )


def _warn_if_answers_differ(study: Study, fit: Fit, notices: Notices) -> None:
    data = fit.data
    ours = effect_of(fit.estimate)
    other = effect_of(
        study.estimate(fit.adjusted, data.question.estimand(), missing_indicators=True)
    )
    apart = linked(ours.value, data.question.scale) - linked(other.value, data.question.scale)
    if abs(apart) > MAX_MISSINGNESS_DISAGREEMENT * max(ours.standard_error, other.standard_error):
        notices.warn(
            Kind.MISSINGNESS_SENSITIVITY,
            "The answer depends on how the missing cells are met. It comes from the complete rows,"
            f" weighted to stand for all, and is {ours.value:.3g}. Keeping every row, with an"
            f" indicator for each gap, gives {other.value:.3g}, which is right only if the cause"
            " was chosen on what was seen.",
        )
