"""Positivity (overlap): whether the data hold the comparison that the question needs."""

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind
from losam.effects.data.dataset import Dataset
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import Fit
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.diagnostics.missingness import missing_counts
from losam.effects.estimators.support import obstacle_to
from losam.effects.record import Bin
from losam.effects.tuning import (
    EXTREME_PROPENSITY,
    MAX_POSITIVITY_VIOLATIONS,
    MAX_TREATMENT_R2,
    MIN_WITHIN_VARIANCE,
)

BINS = 20


def check_overlap(fit: Fit, notices: Diagnosis) -> None:
    """Withhold an estimate that is an extrapolation, and warn of one that overlap makes
    imprecise."""
    data = fit.data
    name = data.treatment_name
    if not data.question.is_discrete:
        _check_range_of_treatment(data, notices)
    for k in fit.features.fixed_effects(fit.adjusted)[1]:
        column = data.table.names[k]
        text = (
            f"{name!r} is constant within each {column!r}, so their effects cannot be separated."
            f" Only if the treatment was assigned to whole clusters, and {column!r} does not"
            f" confound it, give it as {option('cluster')} and not as a covariate."
        )
        notices.withhold(Obstacle(Kind.NO_OVERLAP, text), [name, column])
    if obstacle := obstacle_to(fit.estimate):
        notices.withhold(_with_remedy(obstacle, fit), [name])
        return
    overlap = fit.estimate.overlap
    within = max(data.within_variance_fraction(data.fixed_effects), MIN_WITHIN_VARIANCE)
    if (treatment_r2 := 1 - (1 - overlap.treatment_r2) / within) > MAX_TREATMENT_R2:
        notices.warn(
            Kind.COLLINEARITY,
            f"The covariates explain {treatment_r2:.0%} of the variance of {name!r}, so little is"
            " left to identify its effect. Check that none of them is a copy or a consequence of"
            " it.",
            [name],
        )
    if overlap.violations > MAX_POSITIVITY_VIOLATIONS and not notices.obstacles:
        first, second = data.change_texts
        notices.warn(
            Kind.OVERLAP,
            f"Overlap (positivity) is poor between {name!r} at {first} and at {second}:"
            f" {overlap.violations:.0%} of the observations have hardly any comparable ones at the"
            " other value. For those the estimate relies on the outcome model.",
            [name],
        )


def _check_range_of_treatment(data: Dataset, notices: Diagnosis) -> None:
    field = data.table.sheet.fields[data.question.treatment]
    t = data.treatment[data.observed]
    ends = zip(data.question.change, data.change_texts, strict=True)
    if outside := [text for value, text in ends if not t.min() <= value <= t.max()]:
        text = (
            f"The change to or from {' and '.join(outside)} lies outside the data: {field.name!r}"
            f" runs from {value_text(field, t.min())} to {value_text(field, t.max())}."
        )
        notices.withhold(Obstacle(Kind.EXTRAPOLATION, text, {"change": None}), [field.name])


def _with_remedy(obstacle: Obstacle, fit: Fit) -> Obstacle:
    """Offer the ATT, where positivity fails only for the untreated."""
    question = fit.data.question
    propensities = fit.estimate.overlap.propensities
    is_binary = len(np.unique(fit.data.treatment[fit.data.observed])) == 2
    if obstacle.kind is Kind.RARELY_COMPLETE:
        counts = missing_counts(fit)
        name = fit.data.table.names[max(counts, key=counts.__getitem__)]
        return Obstacle(
            obstacle.kind, f"{name!r} is missing for whole kinds of row. {obstacle.text}"
        )
    column = fit.data.implied_cluster
    if obstacle.kind is Kind.NO_OVERLAP and column in [
        fit.data.table.names[k] for k in fit.adjusted
    ]:
        text = (
            f"{obstacle.text} The treatment was assigned by {column!r}. Only if that does not"
            f" confound it, give it as {option('cluster')} and not as a covariate."
        )
        return Obstacle(obstacle.kind, text)
    if obstacle.kind is not Kind.NO_OVERLAP or question.among_treated or not is_binary:
        return obstacle
    if (
        not propensities
        or np.mean(propensities[1] > 1 - EXTREME_PROPENSITY) > MAX_POSITIVITY_VIOLATIONS
    ):
        return obstacle
    text = f"{obstacle.text} The effect on the treated (ATT) is better supported."
    return Obstacle(obstacle.kind, text, {"among": "treated", "change": fit.data.change_texts})


def overlap_rows(fit: Fit) -> list[Bin]:
    """Return a histogram of the propensity scores in each arm, where any were fitted."""
    sides = fit.estimate.overlap.propensities
    if fit.design.randomised or not sides or not np.ptp(np.concatenate(sides)) > 1e-9:
        return []
    limits = (0, 1) if fit.data.question.is_discrete else None
    edges = np.histogram_bin_edges(np.concatenate(sides), BINS, limits)
    first, second = (np.histogram(side, edges)[0].tolist() for side in sides)
    return list(map(Bin, edges[:-1].tolist(), edges[1:].tolist(), first, second))
