"""What is said of the gaps: how many rows lack what, and when they may bias the answer."""

from collections.abc import Collection

import numpy as np
from scipy.stats import chi2_contingency, ttest_ind

from losam.base.arrays import Bools
from losam.base.messages import listing
from losam.base.notices import Kind, Notices
from losam.effects.data.design import Design
from losam.effects.estimators.estimate import Estimate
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


def lacking(study: Study, adjusted: Collection[int]) -> dict[int, int]:
    """How many rows lack the cause, the outcome and each adjusted column, where any do."""
    columns = [study.question.treatment, study.question.outcome, *sorted(adjusted)]
    counts = {k: int(np.isnan(study.column(k)).sum()) for k in columns}
    counts[study.question.outcome] = int(np.isnan(study.outcome).sum())  # or else its duration
    names = study.table.names
    return {
        k: count for k, count in counts.items() if count and names[k] not in study.source.worded
    }


def note_gaps(study: Study, adjusted: frozenset[int], found: Estimate, notices: Notices) -> None:
    """Note the gaps, and warn of those that weighting may not make up for."""
    counts = lacking(study, adjusted)
    if not counts:
        return
    names = study.table.names
    columns = [names[k] for k in counts]
    compared = ~np.isnan(found.outcome)
    text = "rows with a gap: " + listing(f"{n:,} lack {names[k]!r}" for k, n in counts.items())
    if study.question.design is Design.COHORTS:
        text += ". Those that lack the cause or the outcome are holes in the panel"
    elif not compared.all():
        text += (
            f". The answer is for all {len(compared):,} rows: the {compared.sum():,} that can be"
            " compared are weighted to stand for them, which assumes that the other columns"
            " explain who has a gap"
        )
    notices.note(Kind.GAPS, text, columns)

    complete, in_part = study.completeness(adjusted)
    if in_part:
        notices.warn(
            Kind.GAPS,
            f"Cells are missing in {listing(repr(names[k]) for k in in_part)}, and those columns"
            " are adjusted for only where they are known. That is right if the cause was chosen on"
            " what was seen. If values were lost afterwards, confounding remains.",
            [names[k] for k in in_part],
        )
    if found.overlap.completeness_violations > MAX_COMPLETENESS_VIOLATIONS:
        notices.warn(
            Kind.GAPS,
            f"For {found.overlap.completeness_violations:.0%} of the rows, hardly any like them is"
            " complete. For those the answer is an extrapolation, which its interval does not"
            " allow for.",
            columns,
        )
    _warn_if_arms_differ(study, list(counts), notices)
    lost = ~complete & study.measured
    if lost.mean() > MIN_INCOMPLETE_FRACTION:
        _warn_if_outcomes_differ(study, lost, notices)
        _warn_if_answers_differ(study, adjusted, found, notices)


def _warn_if_arms_differ(study: Study, columns: list[int], notices: Notices) -> None:
    """A number's arms are its lower and its upper half."""
    question = study.question
    names = study.table.names
    if question.is_discrete:
        arms = [study.treatment == level for level in question.change]
        where = [f"at {text}" for text in study.change_texts]
    else:
        middle = np.nanmedian(study.treatment)
        upper = (
            study.treatment > middle
            if np.any(study.treatment > middle)
            else study.treatment >= middle
        )
        arms = [~upper & ~np.isnan(study.treatment), upper]
        where = ["in its lower half", "in its upper half"]
    found = {}
    for k in columns:
        gaps = np.isnan(study.column(k))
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
            Kind.GAPS,
            f"The arms differ in their gaps: {listing(found.values(), '; ', 3)}. If that depends on"
            " something that the table does not show, the answer is biased.",
            found,
        )


def _warn_if_outcomes_differ(study: Study, lost: Bools, notices: Notices) -> None:
    kept = study.measured & ~lost
    if (
        lost.sum() >= MIN_INCOMPLETE_ROWS
        and ttest_ind(study.outcome[kept], study.outcome[lost]).pvalue
        < ALPHA_OUTCOME_DEPENDENT_MISSINGNESS
    ):
        outcome = study.table.names[study.question.outcome]
        notices.warn(
            Kind.GAPS,
            f"The rows that were left out for missing cells differ in {outcome!r} from the complete"
            " ones. The weights make up for that only as far as the other columns explain it.",
            [outcome],
        )


def _warn_if_answers_differ(
    study: Study, adjusted: frozenset[int], found: Estimate, notices: Notices
) -> None:
    ours = effect_of(found)
    other = effect_of(study.estimate(adjusted, study.question.estimand(), keeping_gaps=True))
    apart = linked(ours.value, study.question.scale) - linked(other.value, study.question.scale)
    if abs(apart) > MAX_MISSINGNESS_DISAGREEMENT * max(ours.standard_error, other.standard_error):
        notices.warn(
            Kind.GAPS,
            "The answer depends on how the missing cells are met. It comes from the complete rows,"
            f" weighted to stand for all, and is {ours.value:.3g}. Keeping every row, with an"
            f" indicator for each gap, gives {other.value:.3g}, which is right only if the cause"
            " was chosen on what was seen.",
        )
