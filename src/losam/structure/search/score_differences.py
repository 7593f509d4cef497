"""How much worse the best DAG scores when one of its edges is reversed or removed."""

from typing import NamedTuple

import numpy as np

from losam.base.constraints import Constraints
from losam.structure.search.hill_climbing import DAG, HillClimbSearch
from losam.structure.search.neighbourhood import edges_of
from losam.structure.search.order_search import reversal_losses


class Difference(NamedTuple):
    """Score differences in nats. Each is infinite where the constraints rule it out."""

    reversal: float  # with the effect ahead of the cause, whether or not they stay linked
    removal: float


def score_differences(
    search: HillClimbSearch, order: list[int], dag: DAG, constraints: Constraints
) -> dict[tuple[int, int], Difference]:
    """Return the differences for each edge of the DAG at which a climb has ended."""
    allowed = constraints.allowed()
    cache = search.cache
    ends = edges_of(dag)
    place = np.argsort(order).tolist()
    losses = reversal_losses(cache.options(), order, constraints.before, ends).clip(min=0)
    return {
        (i, j): Difference(
            float(loss) if allowed[j, i] else np.inf, cache.removal_loss(i, j, place)
        )
        for (i, j), loss in zip(ends.tolist(), losses, strict=True)
    }
