"""LoSAM's order, repaired by the likelihood search under additive noise alone."""

from typing import Any

from losam.numerics.arrays import Floats
from losam.order import losam
from losam.order.ordering import Ordering
from losam.order.refinement import refine_additively
from losam.search.constraints import Constraints


def fit(X: Floats, seed: int, constraints: Constraints | None = None, **settings: Any) -> Ordering:
    return refine_additively(X, seed, lambda X: losam.fit(X, seed, **settings).order, constraints)
