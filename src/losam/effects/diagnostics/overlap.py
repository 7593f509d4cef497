"""Positivity (overlap): whether the data hold the comparison that the question needs."""

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import Fit
from losam.effects.record import Bin
from losam.effects.tuning import MAX_POSITIVITY_VIOLATIONS, MAX_TREATMENT_R2, MIN_WITHIN_VARIANCE

BINS = 20


def check_overlap(fit: Fit, notices: Notices) -> None:
    """Warn of extrapolation, of collinearity with the covariates, and of poor overlap."""
    data = fit.data
    question = data.question
    field = data.table.sheet.fields[question.treatment]
    t = data.treatment[data.observed]

    def warn(kind: Kind, text: str) -> None:
        notices.warn(kind, text, [field.name])

    treatment = repr(field.name)
    first, second = data.change_texts
    low, high = np.quantile(t, [0.005, 0.995])
    ends = zip(question.change, data.change_texts, strict=True)
    outside = [text for value, text in ends if not low <= value <= high]
    if outside and not question.is_discrete:
        warn(
            Kind.EXTRAPOLATION,
            f"The change to or from {' and '.join(outside)} lies outside the data: {treatment} is"
            f" nearly always between {value_text(field, low)} and {value_text(field, high)}. The"
            " estimate is an extrapolation, which its confidence interval does not allow for.",
        )
    for k in fit.features.fixed_effects(fit.adjusted)[1]:
        name = data.table.names[k]
        warn(
            Kind.COLLINEARITY,
            f"{treatment} is constant within each {name!r}, so their effects cannot be separated,"
            f" and {name!r} is not adjusted for. If the treatment was assigned to whole clusters,"
            f" give {option('unit', name)} in its place.",
        )
    within_units = max(data.within_variance_fraction(data.fixed_effects), MIN_WITHIN_VARIANCE)
    treatment_r2 = 1 - (1 - fit.estimate.overlap.treatment_r2) / within_units
    if treatment_r2 > MAX_TREATMENT_R2:
        warn(
            Kind.COLLINEARITY,
            f"The covariates explain {treatment_r2:.0%} of the variance of {treatment}, so little"
            " is left to identify its effect. Check that none of them is a copy or a consequence"
            " of it.",
        )
    if fit.estimate.overlap.violations > MAX_POSITIVITY_VIOLATIONS and not outside:
        text = (
            f"Overlap (positivity) is poor between {treatment} at {first} and at {second}:"
            f" {fit.estimate.overlap.violations:.0%} of the observations have hardly any"
            " comparable ones at the other value. For those the estimate is an extrapolation,"
            " which its confidence interval does not allow for."
        )
        if len(np.unique(t)) == 2 and not question.among_treated and question.adopted is None:
            text += (
                f" The effect on the treated, {option('among', 'treated')}, may be better"
                " supported."
            )
        warn(Kind.OVERLAP, text)


def overlap_rows(fit: Fit) -> list[Bin]:
    """Return a histogram of the propensity scores in each arm, where any were fitted."""
    sides = fit.estimate.overlap.propensities
    if fit.design.randomised or not sides or not np.ptp(np.concatenate(sides)) > 1e-9:
        return []
    limits = (0, 1) if fit.data.question.is_discrete else None
    edges = np.histogram_bin_edges(np.concatenate(sides), BINS, limits)
    first, second = (np.histogram(side, edges)[0].tolist() for side in sides)
    return list(map(Bin, edges[:-1].tolist(), edges[1:].tolist(), first, second))
