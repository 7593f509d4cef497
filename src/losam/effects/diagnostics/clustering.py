"""Clusters and fixed effects: how they were used, and signs of a unit that was not declared."""

import numpy as np

from losam.base.messages import listing, option, plural
from losam.base.notices import Kind, Notices
from losam.effects.designs.base import Fit


def note_fixed_effects(fit: Fit, notices: Notices) -> None:
    """Say how standard errors are clustered, and which fixed effects were absorbed."""
    data = fit.data
    treatment = data.treatment_name
    if data.clustered_by:
        text = f"standard errors are clustered by {' and '.join(map(repr, data.clustered_by))}"
        count = data.clusters.max() + 1
        notices.note(Kind.CLUSTERED, f"{text}, in {count:,} clusters", data.clustered_by)
    if unit := data.unit:
        if data.clusters.max() > data.units.max():
            independent = "its periods" if data.clustered_by else "rows"
            notices.warn(
                Kind.FEW_CLUSTERS,
                f"{unit.name!r} has only {data.units.max() + 1} units, too few to cluster by, so"
                f" standard errors treat {independent} as independent. The confidence interval is"
                " for just these units, and allows for no lasting shock to a whole unit.",
                [unit.name],
            )
        varying = data.varying_levels(data.units)
        if varying and not data.within_units and data.request.reading.adjusts("levels"):
            notices.warn(
                Kind.LITTLE_WITHIN_VARIATION,
                f"{treatment!r} varies within only {varying} {plural('unit', varying)}, too few for"
                " unit fixed effects. Units are compared with one another instead, so differences"
                " between them may confound the estimate.",
                [unit.name],
            )
    for name, level in fit.design.fixed_effects(fit).items():
        varying = data.varying_levels(level)
        count = len(np.unique(level[data.observed]))
        text = (
            f"each {name!r} has a fixed effect; {treatment!r} varies within {varying:,} of"
            f" {count:,}"
        )
        notices.note(Kind.BASELINES, text, [name])
        if 2 * varying < count and not fit.design.randomised:
            notices.warn(
                Kind.LITTLE_WITHIN_VARIATION,
                f"{treatment!r} varies within only {varying:,} of the {count:,} values of {name!r}."
                " The estimate comes from those, and the effect may differ in the others.",
                [name],
            )


def check_undeclared_clusters(fit: Fit, notices: Notices) -> None:
    """Warn if rows seem to share a unit that is neither named nor adjusted for."""
    data = fit.data
    names = data.table.names
    used = {names[k] for k in (*fit.adjusted, data.question.treatment, data.question.outcome)}
    for notice in data.table.notices.of_kind(Kind.CLUSTERS):
        key, *alike = notice.columns
        if key not in used:
            notices.warn(
                Kind.CLUSTERS,
                f"Rows with the same {key!r} are correlated in"
                f" {listing(map(repr, alike), most=3)}. If it identifies units that were measured"
                f" repeatedly, the confidence interval is too narrow: give {option('unit', key)}.",
                notice.columns,
            )
