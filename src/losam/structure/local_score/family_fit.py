"""What the likelihood score keeps of each family."""

from enum import IntEnum
from typing import NamedTuple

from losam.base.arrays import Floats
from losam.structure.local_score.bases import Shape
from losam.structure.local_score.training import TrainingState
from losam.structure.noise.model import Fit


class Track(IntEnum):
    """The two projection pursuits that a family may train, side by side."""

    PLAIN = 0  # of the child as recorded, on the parents as recorded
    GAUSSIANISED = 1  # of the noise model's working response, on Gaussianised parents

    @classmethod
    def of(cls, shape: Shape) -> "Track":
        """The track whose parents have the scale of this shape."""
        return cls.GAUSSIANISED if shape.gaussianised else cls.PLAIN


class FamilyFit(NamedTuple):
    """The winning fit. Scores here are on the family's own rows, with no penalty for parents."""

    noise: Fit
    shape: Shape
    fit_score: float  # of this fit
    penalty: float  # all of it, the parents' too
    gains: Floats  # over no parents, in each of the child's rows; NaN where a parent is missing
    linear_score: float = 0.0  # of a straight line
    smoother_score: float = 0.0  # of the best fit that is no pursuit
    score_before_refits: float = 0.0
    interacts: bool = False  # a score test finds that two parents act together
    trainings: tuple[TrainingState, ...] = (TrainingState(), TrainingState())  # by `Track`
    gain_bounds: tuple[float, ...] = (0.0, 0.0)  # by `Track`

    @property
    def untrained(self) -> bool:
        """Whether neither track has had a round."""
        return not any(training.rounds for training in self.trainings)
