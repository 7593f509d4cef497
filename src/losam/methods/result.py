"""What every method returns: an order, a graph, or both."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from losam.base.arrays import Ints
from losam.base.graphs import orders_fitting

if TYPE_CHECKING:
    from losam.methods.refined.model import FittedModel

BIDIRECTED = 2


@dataclass(frozen=True)
class Ordering:
    """In `adjacency`, 1 both ways is an undirected edge, and `BIDIRECTED` a hidden cause."""

    order: list[int]  # causes first
    roots: list[int] | None = None  # for methods that identify them
    adjacency: Ints | None = None  # for methods that choose their own edges
    model: "FittedModel | None" = None  # for methods that fit the mechanisms
    implied: bool = False  # the method gave only a graph, and `order` is one of many that fit it
    certainty: Callable[[], float] | None = None  # how sure it is of a pair, on any rising scale

    @classmethod
    def of_graph(cls, adjacency: Ints, seed: int) -> "Ordering":
        return cls(orders_fitting(adjacency, 1, seed)[0], None, adjacency, implied=True)
