"""Clusters and fixed effects: how they were used, and signs of a unit that was not declared."""

import numpy as np

from losam.base.messages import listing, option, plural
from losam.base.notices import Kind, Notices
from losam.effects.designs.base import Fit


def note_fixed_effects(fit: Fit, notices: Notices) -> None:
    """Say how units count, and within what the rows are compared."""
    data = fit.data
    cause = data.treatment_name
    if unit := data.table.sheet.roles.get("unit"):
        text = f"the interval is clustered by {unit.name!r}, of which there are"
        notices.note(Kind.CLUSTERED, f"{text} {data.clusters.max() + 1:,}", [unit.name])
        varying = data.varying_levels(data.clusters)
        if varying and not data.within_units and data.request.reading.adjusts("levels"):
            notices.warn(
                Kind.LITTLE_WITHIN_VARIATION,
                f"{cause!r} varies within only {varying} {plural('unit', varying)}, too few to"
                " compare within them. Units are compared with one another instead, so what"
                " differs between them may confound.",
                [unit.name],
            )
    for name, level in fit.design.fixed_effects(fit).items():
        varying = data.varying_levels(level)
        count = len(np.unique(level[data.observed]))
        text = (
            f"rows are compared within each {name!r}; {cause!r} varies in {varying:,} of {count:,}"
        )
        notices.note(Kind.BASELINES, text, [name])
        if 2 * varying < count and not fit.design.randomised:
            notices.warn(
                Kind.LITTLE_WITHIN_VARIATION,
                f"{cause!r} varies within only {varying:,} of the {count:,} values of {name!r}. The"
                " answer rests on those, and the others may respond differently.",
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
                f"Rows with the same {key!r} are alike in {listing(map(repr, alike), most=3)}. If"
                " it names units that were measured repeatedly, the interval is too narrow: give"
                f" {option('unit', key)}.",
                notice.columns,
            )
