"""Projection pursuit is trained in rounds, and only while a family could still be chosen."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.pursuit import Pursuit
from losam.structure import tuning


@dataclass(frozen=True)
class TrainingState:
    """The best pursuit of one family so far."""

    pursuit: Pursuit | None = None
    score: float = np.inf
    rounds: int = 0

    @property
    def steps(self) -> int:
        return tuning.LATER_STEPS if self.pursuit else tuning.FIRST_STEPS

    def grown(self, inputs: Any, y: Floats, rng: np.random.Generator) -> Pursuit:
        """The start of the next round: with more ridge functions, if there are rows enough."""
        p, n = inputs.shape
        pursuit = self.pursuit or Pursuit.empty(p - 1)
        most_parameters = min(n / 6, tuning.MAX_PARAMETERS)
        if len(pursuit.directions) >= min(tuning.MAX_UNITS, most_parameters / (p + 1)):
            return pursuit
        return pursuit.grown(inputs, y, tuning.UNITS_AT_ONCE, rng)

    def gain_bound(self, score: float, best: float, linear_score: float, n: int) -> float:
        """How far more training might lower the score, or 0 if it is not worth a round.

        `score` is that of the last round, `best` the family's best, and `linear_score` that of its
        linear fit.
        """
        if self.rounds + 1 >= tuning.MAX_ROUNDS:
            return 0.0
        if self.pursuit:
            expected = self.score - score  # as much again as the last round gained
        else:
            expected = tuning.FIRST_GAIN_SHARE * (linear_score - score)
        expected -= max(0.0, score - best)
        return expected if expected > tuning.NEGLIGIBLE_GAIN * n else 0.0

    def after(self, pursuit: Pursuit | None, score: float) -> "TrainingState":
        kept = (pursuit, score) if score < self.score else (self.pursuit, self.score)
        return TrainingState(*kept, self.rounds + 1)


def translation(old: Any, new: Any) -> Floats:
    """Each old input as the best linear function of the new ones."""
    old, new = old.astype(float), new.astype(float)
    return np.linalg.lstsq(new @ new.T, new @ old.T)[0].T
