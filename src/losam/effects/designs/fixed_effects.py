"""A panel analysed with two-way fixed effects (TWFE), for any treatment that is not absorbing."""

import numpy as np

from losam.base.notices import Kind
from losam.effects.data.panel import switches
from losam.effects.data.requirements import Requirements
from losam.effects.designs.base import Design, Fit
from losam.effects.diagnosis import Diagnosis
from losam.effects.tuning import MAX_SINGLE_SWITCHERS


class TwoWayFixedEffects(Design):
    """Observations are compared within each unit and each period."""

    name = "two_way"
    requirements = Requirements(is_panel=True)
    assumption = (
        "This assumes that every confounder is constant within units, or common to all units in"
        " each period, or in the data. It also assumes strict exogeneity: {treatment} acts within"
        " the period, and does not react to earlier values of {outcome}."
    )

    def check(self, fit: Fit, notices: Diagnosis) -> None:
        """Warn if adoption is all but staggered, where dynamic effects bias TWFE."""
        data = fit.data
        assert data.times is not None
        changes = switches(data.treatment, 1.0 * data.clusters, data.times)
        if changes is not None and np.mean(np.bincount(changes[0]) == 1) >= MAX_SINGLE_SWITCHERS:
            notices.warn(
                Kind.STAGGERED_FIXED_EFFECTS,
                f"In most units {data.treatment_name!r} changes just once, as under staggered"
                " adoption. But it has more than two values or also switches back, so two-way"
                " fixed effects are used, in which already-treated units serve as controls. If"
                " the effect grows or fades with time, the estimate is biased. Staggered"
                " difference-in-differences needs a binary treatment that stays on.",
                [data.treatment_name],
            )
