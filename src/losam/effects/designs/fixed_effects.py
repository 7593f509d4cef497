"""A panel analysed with two-way fixed effects (TWFE), for any treatment that is not absorbing."""

import numpy as np

from losam.base.notices import Kind, Notices
from losam.effects.data.panel import switches
from losam.effects.data.requirements import Requirements
from losam.effects.designs.base import Design, Fit
from losam.effects.tuning import MAX_SINGLE_SWITCHERS


class TwoWayFixedEffects(Design):
    """Observations are compared within each unit and each period."""

    name = "two_way"
    requirements = Requirements(is_panel=True)
    assumption = (
        "This assumes that every common cause of the two is fixed in each unit, or shared by all"
        " units at each time, or among the table's columns. It also assumes that {treatment} acts"
        " at once, and does not react to earlier values of {outcome}."
    )

    def check(self, fit: Fit, notices: Notices) -> None:
        """Warn if adoption is all but staggered, where dynamic effects bias TWFE."""
        data = fit.data
        assert data.times is not None
        changes = switches(data.treatment, 1.0 * data.clusters, data.times)
        if changes is not None and np.mean(np.bincount(changes[0]) == 1) >= MAX_SINGLE_SWITCHERS:
            notices.warn(
                Kind.STAGGERED_FIXED_EFFECTS,
                f"In most units {data.treatment_name!r} changes just once, as a policy does. But"
                " it has more than two values or also switches back, so units that have changed"
                " serve as controls too. If the effect grows or fades with time, that biases the"
                " answer. Cohorts are compared only for a yes/no cause that stays on.",
                [data.treatment_name],
            )
