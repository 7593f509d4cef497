"""`losam_refined` without its hidden-cause pairs: every edge of the likelihood's optimum stays."""

from typing import Any

from losam.base.arrays import Floats
from losam.methods.refined import losam_refined
from losam.methods.result import Ordering


def fit(X: Floats, seed: int, **settings: Any) -> Ordering:
    """Takes what `losam_refined.fit` takes."""
    return losam_refined.fit(X, seed, likelihood_alone=True, **settings)
