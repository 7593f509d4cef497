"""LoSAM's order, repaired by the likelihood search under additive noise alone."""

from typing import Any

from losam.numerics.arrays import Floats
from losam.order import losam
from losam.ordering.refinement import refine_additively
from losam.ordering.result import Ordering
from losam.search.constraints import Constraints


def fit(X: Floats, seed: int, constraints: Constraints | None = None, **settings: Any) -> Ordering:
    return refine_additively(X, seed, lambda X: losam.fit(X, seed, **settings).order, constraints)
