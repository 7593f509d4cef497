"""The estimand: mean potential outcomes, and the population that they are taken over."""

from dataclasses import dataclass, replace

import numpy as np

from losam.base.arrays import Floats
from losam.effects.estimators.sample import Sample
from losam.effects.tuning import MIN_ROWS_PER_LEVEL


@dataclass(frozen=True)
class Estimand:
    """E[Y(v)] for each of the `values`. The effect contrasts the second with the first."""

    values: Floats
    is_discrete: bool  # the treatment is a category, or takes two values
    among_treated: bool = False  # the ATT: the population is the rows at the second value
    is_risk: bool = False  # the outcome is binary
    scale: str = "difference"
    horizon: float | None = None  # the outcome is an event by this time
    adopted: float | None = None  # the population is the panel's rows that have adopted this

    def without_levels_rare_in(self, treatment: Floats) -> "Estimand":
        """Return the estimand without its rare levels, except the first two."""
        if not self.is_discrete:
            return self
        kept = np.array([np.sum(treatment == level) >= MIN_ROWS_PER_LEVEL for level in self.values])
        kept[:2] = True
        return replace(self, values=self.values[kept])

    def population(self, sample: Sample) -> Floats:
        """Return each row's weight in the target population. The weights average 1."""
        weights = sample.weights
        if self.among_treated:
            weights = weights * (sample.treatment == self.values[1])
        return weights / weights.mean()
