"""What the search and its scorer say to each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from losam.numerics.arrays import Floats

Parents = tuple[int, ...]


@dataclass(frozen=True)
class Family:
    """A variable, its parents, and the cost of the best fit tried so far."""

    child: int
    parents: Parents
    cost: float
    hope: float = 0.0  # how much more effort might lower the cost; 0 once it is settled
    laboured: bool = False  # its best fit took effort, so related families should start from it
    fit: Any = None  # the scorer's own business


class Scorer(Protocol):
    """Fits families of one table. Its methods change nothing, so threads may share it."""

    n: int
    predictors: Floats  # (d, n): standardised and complete, for screening by correlation
    responses: Floats  # the same with ties broken, for screening by rank

    def sketch(self, children: Sequence[int], parents: Parents) -> list[Family]:
        """Quick fits of several variables on the same parents."""

    def improve(self, family: Family, like: Family | None = None) -> Family:
        """One more instalment of effort, which starts from `like`'s fit if given."""

    def comparable(self, families: Sequence[Family]) -> list[float]:
        """The costs of one child's families, on one footing even if their rows differ."""

    def residual(self, family: Family) -> Floats:
        """What the parents leave unexplained, in every row."""
