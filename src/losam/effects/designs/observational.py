"""An observational study, identified by unconfoundedness (ignorability) and positivity."""

from losam.effects.designs.base import Design


class Observational(Design):
    """Observations that are alike in the covariates are compared."""

    name = "observed"
    assumption = (
        "This assumes that every common cause of the two is among the table's columns, and is"
        " measured without much error."
    )
    remark = "No table can show that."
