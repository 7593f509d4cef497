"""The steps that LoSAM's two variants share, in the paper's terms."""

from collections.abc import Callable, Sequence
from itertools import combinations

from losam.ordering.evidence import Evidence, Residual


def without_v_patterns(evidence: Evidence) -> set[int]:
    """V': drop each multi-root descendant, which depends on two independent variables."""
    dep = evidence.dependents
    return {i for i in evidence.variables if all(k in dep[j] for j, k in combinations(dep[i], 2))}


def dependent_pairs(evidence: Evidence, among: set[int]) -> list[tuple[int, int]]:
    """Both directions of every dependent pair, with their regressions done."""
    pairs = [(i, j) for i in sorted(among) for j in sorted(evidence.dependents[i] & among)]
    evidence.prepare_pairs(pairs)
    return pairs


def least_misfit_root(evidence: Evidence, pairs: Sequence[tuple[int, int]]) -> int:
    """When the tests leave no root: the variable whose regressions leave least information."""
    if not pairs:
        pairs = [(i, j) for i in evidence.variables for j in evidence.variables if i != j]
        evidence.prepare_pairs(pairs)
    totals: dict[int, float] = {}
    for i, j in pairs:
        totals[i] = totals.get(i, 0.0) + evidence.misfit(i, j)
    return min(totals, key=totals.__getitem__)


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
