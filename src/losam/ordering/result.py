"""What every method returns: an order, a graph, or both."""

from dataclasses import dataclass
from typing import Any

from losam.ancestry import orders_fitting
from losam.numerics.arrays import Ints

TWO_WAY = 2


@dataclass(frozen=True)
class Ordering:
    """In `adjacency`, 1 both ways is an undirected edge, and `TWO_WAY` both ways a hidden cause."""

    order: list[int]  # causes first
    roots: list[int] | None = None  # for methods that identify them
    adjacency: Ints | None = None  # for methods that choose their own edges
    finished: Any = None  # the search, for methods that keep one
    implied: bool = False  # the method gave only a graph, and `order` is one of many that fit it

    @classmethod
    def of_graph(cls, adjacency: Ints, seed: int) -> "Ordering":
        return cls(orders_fitting(adjacency, 1, seed)[0], None, adjacency, implied=True)
