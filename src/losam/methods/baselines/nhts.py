"""NHTS, as the LoSAM evaluation ran it: roots by regression tests, then the least dependent.

Model: x_j = f_j(pa_j) + ε_j, f_j nonlinear (Hiremath et al., NeurIPS 2024).
"""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from losam.base.arrays import Floats
from losam.methods.baselines.nhts_evidence import CompiledEvidence, LibraryEvidence
from losam.methods.result import Ordering


class Evidence(Protocol):
    """The questions that NHTS asks of a table."""

    variables: range
    dependents: list[set[int]]

    def leaves_independent(self, i: int, j: int, on: Iterable[int]) -> bool:
        """Is x_i independent of the residual of x_j on these variables?"""

    def separates(self, i: int, j: int, k: int) -> bool:
        """Are x_j and x_k independent given x_i?"""

    def cost(self, j: int, on: Iterable[int]) -> float:
        """The information that the residual of x_j shares with its predictors; 0 if negligible."""


def fit(X: Floats, seed: int, backend: str = "compiled") -> Ordering:
    """The causal order of the (n, d) data."""
    evidence = LibraryEvidence(X, seed) if backend == "libraries" else CompiledEvidence(X, seed)
    roots = find_roots(evidence)
    return Ordering(sort(evidence, roots, np.random.default_rng(seed)), roots)


def find_roots(evidence: Evidence) -> list[int]:
    """The variables that separate none of their other dependents from all their children."""
    dep = evidence.dependents

    def is_child(j: int, i: int) -> bool:
        unrelated = dep[j] - dep[i]
        return any(evidence.leaves_independent(i, j, on) for on in ({i}, unrelated | {i}))

    def is_root(i: int) -> bool:
        children = [j for j in sorted(dep[i]) if is_child(j, i)]
        return not any(
            all(evidence.separates(i, j, k) for j in children)
            for k in sorted(dep[i].difference(children))
        )

    return [i for i in evidence.variables if is_root(i)]


def sort(evidence: Evidence, roots: list[int], rng: np.random.Generator) -> list[int]:
    """The whole order. `rng` picks where no unsorted variable depends on a sorted one."""
    order = list(roots)
    while unsorted := [j for j in evidence.variables if j not in order]:
        placed = {j: evidence.dependents[j].intersection(order) for j in unsorted}
        costs = {j: evidence.cost(j, on) for j, on in placed.items() if on}
        order.append(min(costs, key=costs.__getitem__) if costs else int(rng.choice(unsorted)))
    return order
