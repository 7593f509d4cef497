"""Algorithm 1, the root finder: prune multi-root descendants, then single-root ones."""

from collections.abc import Sequence
from itertools import combinations

from losam.methods.losam.evidence import Evidence


def roots_as_printed(evidence: Evidence) -> list[int]:
    """The roots, as the paper prints the algorithm."""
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


def roots_as_run(evidence: Evidence) -> list[int]:
    """The roots, as the authors' scripts find them."""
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
    """Return the variable whose residuals have least mutual information, as a fallback root."""
    if not pairs:
        pairs = [(i, j) for i in evidence.variables for j in evidence.variables if i != j]
        evidence.prepare_pairs(pairs)
    totals: dict[int, float] = {}
    for i, j in pairs:
        totals[i] = totals.get(i, 0.0) + evidence.misfit(i, j)
    return min(totals, key=totals.__getitem__)
