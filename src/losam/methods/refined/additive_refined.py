"""LoSAM's order, repaired by the likelihood search under additive noise alone."""

from typing import Any

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.methods.losam import as_run
from losam.methods.refined.refinement import refine_additively
from losam.methods.result import Ordering


def fit(X: Floats, seed: int, constraints: Constraints | None = None, **settings: Any) -> Ordering:
    return refine_additively(X, seed, lambda X: as_run.fit(X, seed, **settings).order, constraints)
