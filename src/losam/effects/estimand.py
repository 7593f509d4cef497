"""What is to be estimated: the mean outcome under each of some values of the cause, and whose."""

from dataclasses import dataclass

import numpy as np

from losam.base.arrays import Floats


@dataclass(frozen=True)
class Estimand:
    """E[y(v)] for each of the `values`. The effect is the second mean against the first."""

    values: Floats
    has_levels: bool  # the cause is a category, or takes two values
    among_treated: bool = False  # the means are over the rows at the second value

    def population(self, cause: Floats) -> Floats:
        """Each row's weight in the population that the means are of. The weights average 1."""
        member = cause == self.values[1] if self.among_treated else np.ones(len(cause))
        return member / member.mean()
