"""What is to be estimated: the mean outcome under each of some values of the cause, and whose."""

from dataclasses import dataclass, replace

import numpy as np

from losam.base.arrays import Floats
from losam.effects.estimators.sample import Sample
from losam.effects.tuning import MIN_ROWS_PER_LEVEL


@dataclass(frozen=True)
class Estimand:
    """E[y(v)] for each of the `values`. The effect is the second mean against the first."""

    values: Floats
    has_levels: bool  # the cause is a category, or takes two values
    among_treated: bool = False  # the means are over the rows at the second value
    is_risk: bool = False  # the outcome is 0 or 1
    scale: str = "difference"
    horizon: float | None = None  # the outcome is an event by this time
    adopted: float | None = None  # the means are over a panel's rows that have switched to this

    def without_levels_rare_in(self, cause: Floats) -> "Estimand":
        """Without the levels, beyond the first two, that too few of these rows have."""
        if not self.has_levels:
            return self
        kept = np.array([np.sum(cause == level) >= MIN_ROWS_PER_LEVEL for level in self.values])
        kept[:2] = True
        return replace(self, values=self.values[kept])

    def population(self, sample: Sample) -> Floats:
        """Each row's weight in the population that the means are of. The weights average 1."""
        weights = sample.weights
        if self.among_treated:
            weights = weights * (sample.cause == self.values[1])
        return weights / weights.mean()
