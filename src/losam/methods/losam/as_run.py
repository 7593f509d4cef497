"""LoSAM as its authors ran it. docs/losam.md lists how this differs from the printed algorithm."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.methods.losam.evidence import Evidence
from losam.methods.losam.parts import resolve_parts
from losam.methods.losam.roots import roots_as_run
from losam.methods.losam.sorting import sort_as_run
from losam.methods.result import Ordering


def fit(
    X: Floats,
    seed: int,
    alpha: float = 0.01,
    marginal_test: str = "kci",
    roots: list[int] | None = None,
    **parts: Any,
) -> Ordering:
    """Return the order and the roots of the (n, d) data, with independence tests at level `alpha`.

    Given `roots`, only the sort finder runs. That tells its errors from the root finder's.
    """
    evidence = Evidence(X, resolve_parts(seed, **parts), alpha, marginal_test)
    if roots is None:
        roots = roots_as_run(evidence)
    return Ordering(sort_as_run(evidence, roots, np.random.default_rng(seed)), roots)
