"""What the search and its scorer say to each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from losam.base.arrays import Floats

Parents = tuple[int, ...]  # in increasing order
State = TypeVar("State")


@dataclass(frozen=True)
class Family(Generic[State]):
    """A variable, its parents, and the cost of the best fit tried so far."""

    child: int
    parents: Parents
    score: float
    gain_bound: float = 0.0  # how much more effort might lower the cost; 0 once it is settled
    warm_startable: bool = (
        False  # its best fit took effort, so related families should start from it
    )
    state: State | None = (
        None  # the local score's own record of its fits; None if it had too few rows
    )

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

    def initial_fits(self, children: Sequence[int], parents: Parents) -> list[Family]:
        """Quick fits of several variables on the same parents."""

    def continue_training(self, family: Family, warm_start: Family | None = None) -> Family:
        """One more instalment of effort, which starts from `like`'s fit if given."""

    def trained_if_promising(self, family: Family, warm_start: Family | None) -> Family:
        """After a round of training if its first fit may have missed much, or else as it is."""

    def comparable(self, families: Sequence[Family]) -> list[float]:
        """The costs of one child's families, on one footing even if their rows differ."""

    def residual(self, family: Family) -> Floats:
        """What the parents leave unexplained, in every row."""


def excess_width(d: int) -> float:
    """log(d / 10), or 0: how much more chance can do with d candidate parents than with ten."""
    return max(0.0, math.log(d / 10))
