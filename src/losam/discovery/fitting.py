"""One order and graph from one design, by any method."""

from dataclasses import replace
from typing import Any

from losam.discovery.design import Design
from losam.numerics.arrays import standardise
from losam.ordering import registry
from losam.ordering.result import Ordering


def fit_graph(design: Design, method: str, seed: int) -> Ordering:
    """Columns come in any units, so they are standardised, except where variance is the method."""
    X, settings = design.values, dict[str, Any]()
    if registry.lookup(method).takes_any_table:
        settings["traits"] = design.traits
    elif method != "var-sort":
        X = standardise(X)
    if design.constraints:
        settings["constraints"] = design.constraints
    found = registry.load(method)(X, seed, **settings)
    if found.adjacency is not None:
        return found
    from losam.graph.cam import cam_pruning

    return replace(found, adjacency=cam_pruning(X, found.order))
