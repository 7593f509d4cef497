"""The interface of a design. Its defaults are those of covariate adjustment."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.data.covariates import CovariateFeatures
from losam.effects.data.dataset import Dataset
from losam.effects.data.requirements import Requirements
from losam.effects.diagnosis import Diagnosis
from losam.effects.estimators.covariate_adjustment import adjusted_estimate, uses_aipw
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.missing_data import Missingness
from losam.effects.estimators.sample import Sample
from losam.effects.record import EventTimeSize, Period


class NoComparison(ValueError):
    """The observations hold no comparison that the design can use."""


class Arms(NamedTuple):
    """The weights by which covariate balance is judged. Each has an entry for each row."""

    unadjusted: list[Floats]  # of the two arms; none for a continuous treatment
    contrast: Floats  # of each outcome in the estimate of the effect


class EventStudy(NamedTuple):
    """The effect at each event time, what each rests on, and the test of pre-trends."""

    periods: list[Period]
    sizes: list[EventTimeSize]
    p_value: float | None = None


@dataclass(frozen=True)
class Fit:
    """One estimate with what it was made from: the input of every diagnostic."""

    design: "Design"
    data: Dataset
    features: CovariateFeatures
    adjusted: frozenset[int]
    sample: Sample
    estimate: Estimate

    @property
    def analysed(self) -> Bools:
        """Whether each row's outcome entered the estimate."""
        return ~np.isnan(self.estimate.outcome)


class Design:
    """How a study was done, which sets the estimator and what it assumes.

    To add a design, subclass this, and name the subclass in `designs.choice`.
    """

    name: ClassVar[str]  # as records store it
    requirements = Requirements()
    randomised = False  # the propensity is known, and columns with no role are left out
    weights_complete_cases = True  # to stand for the rows with missing values
    has_sensitivity_analysis = True  # for an unmeasured confounder

    # The words of the report. {treatment} and {outcome} are the columns' names.
    assumption: ClassVar[str]
    assumption_for_ratio = ""  # if that differs
    remark = ""  # on the assumption, for the user and not for their paper
    population = ""  # of the estimand, unless the user chooses that
    exclusion = "covariate missing"  # why an observed row may not be analysed
    missing_data_note = ""  # what becomes of incomplete rows, unless they are weighted for
    balance_caption = (
        "Each covariate's {measure}, before and after weighting. The weights are built to balance"
        " these covariates, so good balance does not rule out an unmeasured confounder."
    )

    def estimate(self, estimand: Estimand, sample: Sample, missingness: Missingness) -> Estimate:
        """Return the estimate on this sample, or raise `NoComparison`."""
        return adjusted_estimate(estimand, sample, missingness)

    def estimator(self, fit: Fit) -> str:
        """Return the name of the estimator, as records store it."""
        return "weighting" if uses_aipw(fit.estimate.estimand, fit.sample) else "g-estimation"

    def fixed_effects(self, fit: Fit) -> dict[Any, Ints]:
        """Return each row's level in each column that the estimator absorbed, by its name."""
        roles = fit.data.table.sheet.roles
        names = [roles[role].name for role in ("unit", "time")[: len(fit.data.fixed_effects)]]
        names += [fit.data.table.names[k] for k in fit.features.fixed_effects(fit.adjusted)[0]]
        return dict(zip(names, fit.sample.fixed_effects, strict=True))

    def arms(self, fit: Fit) -> Arms | None:
        """Return the weights for the table of covariate balance, if the design has any."""
        data, change = fit.data, fit.data.question.change
        contrast = fit.estimate.means.weights[:, 1] - fit.estimate.means.weights[:, 0]
        if not data.question.is_discrete:
            return Arms([], contrast * np.sign(np.diff(change)) / data.weights)
        weights = data.weights * data.observed
        return Arms([weights * (data.treatment == level) for level in change], contrast)

    def event_study(self, fit: Fit, notices: Diagnosis) -> EventStudy:
        """Return the effect at each event time, if the design has any."""
        return EventStudy([], [])

    def check(self, fit: Fit, notices: Diagnosis) -> None:
        """Say how the design was used, and warn where the data contradict its assumptions."""
