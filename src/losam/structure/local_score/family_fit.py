"""What the likelihood score keeps of each family."""

from typing import NamedTuple

from losam.base.arrays import Floats
from losam.structure.local_score.bases import Shape
from losam.structure.local_score.training import TrainingState
from losam.structure.noise.model import Fit


class FamilyFit(NamedTuple):
    """The winning fit. Scores here are on the family's own rows, with no penalty for parents."""

    noise: Fit
    shape: Shape
    own_score: float
    penalty: float  # all of it, the parents' too
    gains: Floats  # over no parents, in each of the child's rows; NaN where a parent is missing
    linear_score: float = 0.0  # of a straight line
    smoother_score: float = 0.0  # of the best fit that is no pursuit
    score_before_refits: float = 0.0
    interacts: bool = False  # a score test finds that two parents act together
    # Two pursuits: of the record on the plain parents, and of `noise.response` on Gaussianised ones
    trainings: tuple[TrainingState, ...] = (TrainingState(), TrainingState())
    gain_bounds: tuple[float, ...] = (0.0, 0.0)
