"""What every method returns."""

from dataclasses import dataclass
from typing import Any

from losam.numerics.arrays import Ints


@dataclass(frozen=True)
class Ordering:
    order: list[int]  # causes first
    roots: list[int] | None = None  # for methods that identify them
    adjacency: Ints | None = None  # for methods that choose their own edges
    finished: Any = None  # the search, for methods that keep one
