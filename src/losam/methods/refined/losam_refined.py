"""LoSAM's order, repaired by the likelihood search."""

from typing import Any

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.methods.losam import as_run
from losam.methods.refined.refinement import refine
from losam.methods.result import Ordering
from losam.structure.local_score.metadata import Metadata


def fit(
    X: Floats,
    seed: int,
    constraints: Constraints | None = None,
    metadata: Metadata | None = None,
    **settings: Any,
) -> Ordering:
    return refine(X, seed, lambda X: as_run.fit(X, seed, **settings).order, constraints, metadata)
