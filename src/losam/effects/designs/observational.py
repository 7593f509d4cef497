"""An observational study, identified by unconfoundedness (ignorability) and positivity."""

from losam.effects.designs.base import Design


class Observational(Design):
    """Observations that are alike in the covariates are compared."""

    name = "observed"
    assumption = (
        "This assumes no unmeasured confounding: every common cause of {treatment} and {outcome}"
        " is in the data, and is measured without much error."
    )
    remark = "No data set can confirm that."
