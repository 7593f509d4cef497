"""LoSAM's order, repaired by the likelihood search."""

from typing import Any

from losam.likelihood.traits import Traits
from losam.numerics.arrays import Floats
from losam.order import losam
from losam.ordering.refinement import refine
from losam.ordering.result import Ordering
from losam.search.constraints import Constraints


def fit(
    X: Floats,
    seed: int,
    constraints: Constraints | None = None,
    traits: Traits | None = None,
    **settings: Any,
) -> Ordering:
    return refine(X, seed, lambda X: losam.fit(X, seed, **settings).order, constraints, traits)
