"""The interface between the search and a local score."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from losam.base.arrays import Floats

Parents = tuple[int, ...]  # in increasing order
State = TypeVar("State")


@dataclass(frozen=True)
class Family(Generic[State]):
    """A variable, its parents, and the local score of its best fit so far, in nats."""

    child: int
    parents: Parents
    score: float
    gain_bound: float = 0.0  # how far more training might lower the score; 0 if not at all
    warm_startable: bool = False  # its fit was trained, so related families may start from it
    state: State | None = None  # the local score's record of its fits; None if rows were too few

    @property
    def fitted(self) -> State:
        """The state of a family that is known to have one."""
        assert self.state is not None
        return self.state


class LocalScore(Protocol):
    """Fits families of one table. Its methods change nothing, so threads may share it."""

    n: int
    predictors: Floats  # (d, n): standardised and complete, for screening by correlation
    responses: Floats  # the same with ties broken, for screening by rank

    def initial_fits(
        self, children: Sequence[int], parents: Parents, neighbour: Family | None = None
    ) -> list[Family]:
        """Quick fits of several variables on the same parents, perhaps started from a neighbour."""

    def continue_training(self, family: Family, warm_start: Family | None = None) -> Family:
        """The family after one more round of training, started from `warm_start`'s fit if given."""

    def trained_if_promising(self, family: Family, warm_start: Family | None) -> Family:
        """Return the family, after a round of training if its first fit may have missed much."""

    def comparable(self, families: Sequence[Family]) -> list[float]:
        """The local scores of one child's families, made comparable if their rows differ."""

    def is_linear(self, family: Family) -> bool:
        """Whether its best fit is a straight line with noise added on."""

    def residual(self, family: Family) -> Floats:
        """What the parents leave unexplained, in every row."""


def excess_width(d: int) -> float:
    """log(d / 10), or 0: how much more chance can do with d candidate parents than with ten."""
    return max(0.0, math.log(d / 10))
