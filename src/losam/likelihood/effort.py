"""Projection pursuit is paid for in instalments, and only while a family could still win."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.numerics.arrays import Floats
from losam.numerics.pursuit import Pursuit

FREEDOM_PRICE = 0.15  # of a degree of freedom, where a parent costs 1, in units of log n
UNITS_AT_ONCE, MOST_UNITS, MOST_PARAMETERS = 4, 16, 160
FIRST_STEPS, LATER_STEPS, MOST_INSTALMENTS = 6, 8, 7
FIRST_HOPE = 0.3  # share of its gain over a straight line that a first fit may gain again
NEGLIGIBLE = 0.01  # nats a row


@dataclass(frozen=True)
class Effort:
    """The best pursuit of one family so far."""

    pursuit: Pursuit | None = None
    cost: float = np.inf
    instalments: int = 0

    @property
    def steps(self) -> int:
        return LATER_STEPS if self.pursuit else FIRST_STEPS

    def grown(self, inputs: Any, y: Floats, rng: np.random.Generator) -> Pursuit:
        """Where the next instalment starts: with more units, if the rows can bear them."""
        p, n = inputs.shape
        pursuit = self.pursuit or Pursuit.empty(p - 1)
        room = min(MOST_UNITS, min(n / 6, MOST_PARAMETERS) / (p + 1)) > len(pursuit.directions)
        return pursuit.grown(inputs, y, UNITS_AT_ONCE, rng) if room else pursuit

    def hope(self, cost: float, best: float, straight: float, n: int) -> float:
        """After an instalment that reached `cost`, beside the best fit's and a line's."""
        hope = self.cost - cost if self.pursuit else FIRST_HOPE * (straight - cost)
        hope -= max(0.0, cost - best)
        return hope if hope > NEGLIGIBLE * n and self.instalments + 1 < MOST_INSTALMENTS else 0.0

    def after(self, pursuit: Pursuit, cost: float) -> "Effort":
        kept = (pursuit, cost) if cost < self.cost else (self.pursuit, self.cost)
        return Effort(*kept, self.instalments + 1)


def translation(old: Any, new: Any) -> Floats:
    """Each old input as the best linear function of the new ones."""
    old, new = old.astype(float), new.astype(float)
    return np.linalg.lstsq(new @ new.T, new @ old.T)[0].T
