"""Mean outcomes with their influence functions, and the intervals that follow from those."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from losam.base.arrays import Floats, Ints


@dataclass(frozen=True)
class Estimate:
    """The mean outcome at each of k values of the cause. The effect is between the first two."""

    means: Floats  # (k,)
    influence: Floats  # (n, k)
    rows: Ints  # of the table, that were used
    clusters: Ints  # (n,): rows in different ones are independent
    scale: float  # of the bias that a hidden confounder can cause (Chernozhukov et al., 2022)
    determined: float  # the share of the cause's variance that the adjusted columns explain
    unsupported: float  # the share of the rows that hardly ever have one of the two values

    @property
    def effect(self) -> float:
        return float(self.means[1] - self.means[0])

    @property
    def effect_influence(self) -> Floats:
        return self.influence[:, 1] - self.influence[:, 0]

    @cached_property
    def error(self) -> float:
        """The effect's standard error."""
        return spread(self.effect_influence, self.clusters)[0]

    @property
    def interval(self) -> tuple[float, float]:
        """The effect's 95% interval."""
        half = spread(self.effect_influence, self.clusters)[1]
        return self.effect - half, self.effect + half

    @property
    def band(self) -> Floats:
        """(2, k): each mean's 95% interval."""
        halves = [spread(own, self.clusters)[1] for own in self.influence.T]
        return self.means + np.outer([-1, 1], halves)


def spread(influence: Floats, clusters: Ints) -> tuple[float, float]:
    """The clustered standard error of a mean with this influence, and half its 95% interval.

    The t law has fewer degrees of freedom where a few clusters make most of the variance.
    """
    sums = np.bincount(clusters, influence) / len(influence)
    size, count = np.abs(sums).max() or 1.0, len(sums)
    squares = (sums / size) ** 2
    error = size * np.sqrt(squares.sum() * count / (count - 1))
    freedom = np.clip(3 * squares.sum() ** 2 / (squares @ squares or 1.0), 1, count - 1)
    return float(error), float(error * stdtrit(freedom, 0.975))
