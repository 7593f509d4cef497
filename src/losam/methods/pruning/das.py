"""DAS's edges: candidates from the score's Jacobian, then CAM pruning among those."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import ttest_ind

from losam.base.arrays import Floats, Ints, rows
from losam.methods.pruning.cam import significant
from losam.numerics.stein import median_distance, score_and_cross_hessian

UNTESTED = 5
MAX_RANKED = 21
ALPHA = 0.05


def edges(X: Floats, order: Sequence[int], seed: int = 0, cutoff: float = 0.05) -> Ints:
    """The (d, d) adjacency matrix that this rule keeps of `order`."""
    Z = rows(X)
    d = len(order)
    hessian = score_and_cross_hessian(Z, median_distance(Z))[1]
    candidates = np.zeros((d, d), dtype=np.int64)
    for k, leaf in enumerate(order[1:], 2):
        among = np.array(order[:k])
        typical = np.abs(np.median(hessian[:, leaf, among], axis=0))
        ranked = among[np.argsort(-typical)][:MAX_RANKED]
        sizes = np.abs(hessian[:, leaf, ranked])
        p = ttest_ind(sizes, sizes[:, -1:], equal_var=False, alternative="greater").pvalue
        candidates[ranked, leaf] = (np.arange(len(ranked)) < UNTESTED) | (p < ALPHA)
        candidates[leaf, leaf] = 0
    # The original orders the variables again, by out-degree, and drops what runs against that.
    place = np.argsort(np.argsort(candidates.sum(axis=1), kind="stable")[::-1])
    return significant(
        X,
        [np.flatnonzero(candidates[:, j] & (place < place[j])).tolist() for j in range(d)],
        cutoff,
    )
