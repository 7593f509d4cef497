"""Clusters and fixed effects: how they were used."""

import numpy as np

from losam.base.messages import option, plural
from losam.base.notices import Kind, Notices
from losam.effects.designs.base import Fit


def note_fixed_effects(fit: Fit, notices: Notices) -> None:
    """Say how standard errors are clustered, and which fixed effects were absorbed."""
    data = fit.data
    treatment = data.treatment_name
    if data.clustered_by:
        text = f"standard errors are clustered by {' and '.join(map(repr, data.clustered_by))}"
        count = data.clusters.max() + 1
        text += f", in {count:,} clusters"
        if data.implied_cluster is not None:
            text += f", as rows that share it are not independent (see {option('cluster')})"
        say = notices.detail if data.implied_cluster is None else notices.note
        say(Kind.CLUSTERED, text, data.clustered_by)
    if unit := data.unit:
        if data.clusters.max() > data.units.max() and not data.request.cluster:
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
