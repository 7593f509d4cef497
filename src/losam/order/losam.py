"""LoSAM as its authors ran it. docs/losam.md lists how this differs from the printed algorithm."""

from typing import Any

import numpy as np

from losam.numerics.arrays import Floats
from losam.ordering.evidence import Evidence, Residual
from losam.ordering.parts import resolve_parts
from losam.ordering.result import Ordering
from losam.ordering.steps import (
    dependent_pairs,
    least_misfit_root,
    valid_leaf_candidate,
    without_v_patterns,
)


def fit(X: Floats, seed: int, alpha: float = 0.01, **parts: Any) -> Ordering:
    evidence = Evidence(X, resolve_parts(seed, **parts), alpha)
    roots = find_roots(evidence)
    return Ordering(find_sort(evidence, roots, np.random.default_rng(seed)), roots)


def find_roots(evidence: Evidence) -> list[int]:
    dep = evidence.dependents

    # Stage 1: prune multi-root descendants. Whoever is then alone is a root.
    remaining = without_v_patterns(evidence)
    roots = {i for i in remaining if not dep[i] & remaining}

    # Stage 2: prune single-root descendants. One direction of each regression decides.
    pairs = dependent_pairs(evidence, remaining)
    explained = {
        i: [j for j in sorted(dep[i] & remaining) if evidence.explains(i, j)] for i in remaining
    }

    def is_root(i: int) -> bool:
        rivals = sorted(dep[i] & remaining)
        # For k = i the scripts test the rounding noise of x_i regressed on itself, which KCI finds
        # dependent. Saying so outright gives their result without hanging on the last bit.
        if any(i in explained[j] for j in rivals):
            return False
        return all(evidence.still_explains(j, k, beside=i) for j in rivals for k in explained[j])

    roots |= {i for i in remaining if explained[i] and is_root(i)}
    return sorted(roots) or [least_misfit_root(evidence, pairs)]


def find_sort(evidence: Evidence, roots: list[int], rng: np.random.Generator) -> list[int]:
    order = list(roots)
    while unsorted := [x for x in evidence.variables if x not in order]:
        # Regress each variable on the sorted ones that it depends on; with none, it waits.
        regressions = [
            Residual(x, tuple(sorted(evidence.dependents[x].intersection(order)))) for x in unsorted
        ]
        leaf = valid_leaf_candidate(
            evidence,
            [e for e in regressions if e.on],
            cost=lambda e: evidence.dependence(e) / len(e.on),
        )
        order.append(int(rng.choice(unsorted)) if leaf is None else leaf)
    return order
