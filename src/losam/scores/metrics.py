"""How close one run is to the truth. In every matrix, A[i, j] = 1 means i -> j."""

from collections.abc import Sequence

import gadjid
import numpy as np

from losam.ancestry import ancestry
from losam.numerics.arrays import Bools, Ints


def a_top(truth: Ints, order: Sequence[int]) -> float:
    """The share of true edges whose cause precedes its effect; 1 if there are none."""
    place = np.argsort(order)
    causes, effects = np.nonzero(truth)
    return float(np.mean(place[causes] < place[effects])) if len(causes) else 1.0


def retrieval(truth: Ints | Bools, found: Ints | Bools) -> tuple[float, float, float]:
    """Precision, recall and F1, each 0 where its denominator is."""
    hits, real, claimed = int(np.sum(truth * found)), int(truth.sum()), int(found.sum())
    return hits / max(claimed, 1), hits / max(real, 1), 2 * hits / max(real + claimed, 1)


def shd(truth: Ints, found: Ints) -> int:
    """The number of differing entries, so a reversed edge costs 2."""
    return int(np.sum(truth != found))


def sid(truth: Ints, found: Ints) -> float:
    """Structural intervention distance; undefined (NaN) when the truth has a cycle."""
    if ancestry(truth).diagonal().any():
        return np.nan
    graphs = truth.astype(np.int8), found.astype(np.int8)
    return gadjid.sid(*graphs, edge_direction="from row to column")[1]


def all_metrics(
    truth: Ints, order: Sequence[int], found: Ints, roots: Sequence[int] | None
) -> dict[str, float]:
    metrics = {"a_top": a_top(truth, order), "shd": shd(truth, found), "sid": sid(truth, found)}
    metrics.update(zip(("precision", "recall", "f1"), retrieval(truth, found), strict=True))
    if roots is not None:
        scores = retrieval(truth.sum(axis=0) == 0, np.isin(np.arange(len(truth)), roots))
        metrics.update(zip(("root_precision", "root_recall", "root_f1"), scores, strict=True))
    return metrics
