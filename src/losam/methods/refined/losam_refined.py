"""The refined method from LoSAM's order, for g(x_j) = f(parents) + σ(parents) ε_j and its kin.

docs/refined.md gives the score, and the work that it builds on.
"""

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
    likelihood_alone: bool = False,
    **settings: Any,
) -> Ordering:
    """The refined order and graph. `settings` are LoSAM's, and the rest as for `refine`."""

    def start(sample: Floats) -> list[int]:
        return as_run.fit(sample, seed, **settings).order

    return refine(X, seed, start, constraints, metadata, likelihood_alone)
