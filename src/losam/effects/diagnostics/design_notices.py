"""What is said of a trial, a survey, follow-up or a panel."""

import numpy as np
from scipy.special import chdtrc

from losam.base.messages import counted, option
from losam.base.notices import Kind, Notices
from losam.effects.data.design import Design, switches
from losam.effects.estimators.estimate import Estimate
from losam.effects.study import Study
from losam.effects.tuning import (
    ALPHA_BASELINE_IMBALANCE,
    EXTREME_UNCENSORED_PROBABILITY,
    MAX_FOLLOW_UP_VIOLATIONS,
    MAX_SINGLE_SWITCHERS,
    MIN_AT_RISK_AT_HORIZON,
)


def note_design(study: Study, adjusted: frozenset[int], found: Estimate, notices: Notices) -> None:
    """Say how the design was used, and warn where the table speaks against it."""
    design = study.question.design
    if weights := study.table.sheet.roles.get("weights"):
        s = study.weights
        notices.note(
            Kind.DESIGN,
            f"rows are weighted by {weights.name!r}, which makes the {len(s):,} about as precise"
            f" as {s.sum() ** 2 / (s @ s):,.0f} of equal weight",
            [weights.name],
        )
    if study.question.horizon is not None:
        _note_follow_up(study, found, notices)
    if design is Design.TRIAL and not study.fixed_effects:
        _warn_if_arms_differ(study, adjusted, notices)
    if design is Design.COHORTS:
        _note_cohorts(study, found, notices)
    if design is Design.TWO_WAY:
        _warn_if_nearly_a_policy(study, notices)


def _note_follow_up(study: Study, found: Estimate, notices: Notices) -> None:
    question = study.question
    assert study.times is not None and question.horizon is not None
    name = study.table.sheet.roles["duration"].name
    through = study.measured & (study.times >= question.horizon)
    lost = study.measured & ~through & (study.outcome == 0)
    notices.note(
        Kind.DESIGN,
        f"by the horizon, {int(np.nansum(study.outcome)):,} rows had the event and {lost.sum():,}"
        " were censored",
        [name],
    )
    arms = (
        [study.treatment == level for level in question.change]
        if question.is_discrete
        else [through]
    )
    fewest = min(int(np.sum(through & arm)) for arm in arms)
    if lost.any() and fewest < MIN_AT_RISK_AT_HORIZON:
        text = f"Hardly any row is followed to the horizon: {fewest}, where they are fewest."
    elif found.overlap.follow_up_violations > MAX_FOLLOW_UP_VIOLATIONS:
        text = (
            f"For {found.overlap.follow_up_violations:.0%} of the rows, under"
            f" {EXTREME_UNCENSORED_PROBABILITY:.0%} of those like them are followed to the horizon."
        )
    else:
        return
    notices.warn(
        Kind.OVERLAP,
        f"{text} The risk is in part an extrapolation, which its interval does not allow for. An"
        f" earlier {option('horizon')} is safer.",
        [name],
    )


def _warn_if_arms_differ(study: Study, adjusted: frozenset[int], notices: Notices) -> None:
    """By a score test for each baseline column's lines, with Bonferroni's correction."""
    rows = ~np.isnan(study.treatment)
    if study.question.is_discrete:
        rows = np.isin(study.treatment, study.question.change)
    s = study.weights[rows]
    t = study.exposure[rows] - np.average(study.exposure[rows], weights=s)
    for k in study.columns.ranked(adjusted):
        lines = study.columns.features[k].linear_terms[rows]
        if not lines.size:
            continue
        scores = (s * t)[:, None] * (lines - np.average(lines, axis=0, weights=s))
        sums = np.array([np.bincount(study.clusters[rows], score) for score in scores.T])
        total = sums.sum(axis=1)
        statistic = total @ np.linalg.pinv(sums @ sums.T, hermitian=True) @ total
        if chdtrc(len(total), statistic) < ALPHA_BASELINE_IMBALANCE / len(adjusted):
            name = study.table.names[k]
            notices.warn(
                Kind.DESIGN,
                f"The arms differ in {name!r} by more than a lot would make them. If it came after"
                f" the lot, take it out of {option('before')}. If the chances depended on it, leave"
                f" out {option('randomised')}.",
                [name],
            )
            return


def _note_cohorts(study: Study, found: Estimate, notices: Notices) -> None:
    unit = study.table.sheet.roles["unit"].name
    has_it = study.treatment == study.question.adopted
    compared = ~np.isnan(found.outcome)
    adopters = len(np.unique(study.clusters[has_it & compared]))
    never = study.clusters.max() + 1 - len(np.unique(study.clusters[has_it]))
    notices.note(
        Kind.DESIGN,
        f"the cause switches once and stays, so each adopter ({adopters:,} of {unit!r}) is compared"
        f" with the units that have not adopted yet, of which {never:,} never do",
        [unit],
    )
    if left := int(np.sum(has_it & study.measured & ~compared)):
        notices.note(
            Kind.DROPPED,
            f"the answer is not for {counted(left, 'row')} under the policy, whose unit is not seen"
            " before it, or at whose time no unit is left to compare with",
            [unit],
        )


def _warn_if_nearly_a_policy(study: Study, notices: Notices) -> None:
    assert study.times is not None
    found = switches(study.treatment, 1.0 * study.clusters, study.times)
    if found is None:
        return
    changes = np.bincount(found[0])
    if np.mean(changes == 1) >= MAX_SINGLE_SWITCHERS:
        cause = study.table.names[study.question.treatment]
        notices.warn(
            Kind.DESIGN,
            f"In most units {cause!r} changes just once, as a policy does. But it has more than two"
            " values or also switches back, so units that have changed serve as controls too. If"
            " the effect grows or fades with time, that biases the answer. Cohorts are compared"
            " only for a yes/no cause that stays on.",
            [cause],
        )
