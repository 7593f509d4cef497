"""Algorithm 2, the sort finder: after the roots, append one valid leaf candidate at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from losam.methods.losam.evidence import Evidence, Residual


def sort_as_printed(evidence: Evidence, roots: list[int]) -> list[int]:
    """The whole order, as the paper prints the algorithm."""
    order = list(roots)
    while unsorted := [x for x in evidence.variables if x not in order]:
        residuals = [Residual(x, tuple(sorted(order))) for x in unsorted]
        leaf = valid_leaf_candidate(evidence, residuals, cost=evidence.dependence)
        order.append(min(residuals, key=evidence.dependence).x if leaf is None else leaf)
    return order


def sort_as_run(evidence: Evidence, roots: list[int], rng: np.random.Generator) -> list[int]:
    """The whole order, as the authors' scripts find it. `rng` picks if no candidate is valid."""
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


def valid_leaf_candidate(
    evidence: Evidence, residuals: Sequence[Residual], cost: Callable[[Residual], float]
) -> int | None:
    """The cheapest variable that is no linear descendant. Dearer ones are never tested."""
    if len(residuals) == 1:  # no rival, so no need for its regression
        return residuals[0].x
    evidence.prepare_round(residuals)
    ranked = sorted(residuals, key=cost)
    for e in ranked:
        if not evidence.descends_linearly(e, (source for source in ranked if source != e)):
            return e.x
    return None
