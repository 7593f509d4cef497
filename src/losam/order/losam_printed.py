"""LoSAM as the paper prints it, in Algorithms 1 to 3."""

from typing import Any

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
    return Ordering(find_sort(evidence, roots), roots)


def find_roots(evidence: Evidence) -> list[int]:
    """Algorithm 1."""
    dep = evidence.dependents

    # Stage 1: prune multi-root descendants. Whoever is then alone is a root.
    remaining = without_v_patterns(evidence)
    roots = {i for i in remaining if not dep[i] & remaining}

    # Stage 2: the regression-identification test gives W, which holds every other root.
    pairs = dependent_pairs(evidence, remaining)
    identified = [(i, j) for i, j in pairs if evidence.explains(i, j) > evidence.explains(j, i)]
    W = {i for i, _ in identified} - {j for _, j in identified}

    # The Root ID lemma: a root, added to a rival's regression, leaves that residual independent.
    for i in W:
        rivals = dep[i] & W
        if all(evidence.still_explains(j, k, beside=i) for j, k in identified if j in rivals):
            roots.add(i)
    return sorted(roots) or [least_misfit_root(evidence, pairs)]


def find_sort(evidence: Evidence, roots: list[int]) -> list[int]:
    """Algorithm 2."""
    order = list(roots)
    while unsorted := [x for x in evidence.variables if x not in order]:
        residuals = [Residual(x, tuple(sorted(order))) for x in unsorted]
        leaf = valid_leaf_candidate(evidence, residuals, cost=evidence.dependence)
        order.append(min(residuals, key=evidence.dependence).x if leaf is None else leaf)
    return order
