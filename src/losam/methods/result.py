"""What every method returns: an order, a graph, or both."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from losam.base.arrays import Ints
from losam.base.graphs import orders_fitting

if TYPE_CHECKING:
    from losam.methods.refined.assessment import Assessment
    from losam.methods.refined.model import FittedModel

BIDIRECTED = 2


@dataclass(frozen=True)
class Ordering:
    """A method's result. In `adjacency`, 1 both ways is undirected, and `BIDIRECTED` confounded."""

    order: list[int]  # causes first
    roots: list[int] | None = None  # for methods that identify them
    adjacency: Ints | None = None  # for methods that choose their own edges
    model: "FittedModel | None" = None  # for methods that fit the mechanisms
    assessment: "Assessment | None" = None  # for those that rate their own edges
    implied: bool = False  # the method gave only a graph, and `order` is one of many that fit it
    certainty: Callable[[], float] | None = None  # its best edge's margin, in nats a row

    @classmethod
    def of_dag(cls, order: list[int], adjacency: Ints, columns: Ints, **more: Any) -> "Ordering":
        """Return the result of an order and a DAG that were found on `X[:, columns]`."""
        back = np.argsort(columns)
        adjacency = adjacency[np.ix_(back, back)]
        roots = np.flatnonzero(~adjacency.any(axis=0)).tolist()
        return cls(columns[order].tolist(), roots, adjacency, **more)

    @classmethod
    def of_graph(cls, adjacency: Ints, seed: int) -> "Ordering":
        return cls(orders_fitting(adjacency, 1, seed)[0], None, adjacency, implied=True)
