"""One order and graph from one checked table, by any method."""

from losam.numerics.arrays import Floats, Ints, standardise
from losam.order import registry
from losam.search.constraints import Constraints


def fit_graph(
    values: Floats, method: str, seed: int, constraints: Constraints | None
) -> tuple[list[int], Ints]:
    """Columns come in any units, so they are standardised, except where variance is the method."""
    X = values if method == "var-sort" else standardise(values)
    settings = {"constraints": constraints} if constraints else {}
    found = registry.load(method)(X, seed, **settings)
    if found.adjacency is not None:
        return found.order, found.adjacency
    from losam.graph.pruning import cam_pruning

    return found.order, cam_pruning(X, found.order)
