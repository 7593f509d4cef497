"""How close one run is to the truth. In every matrix, A[i, j] = 1 means i -> j."""

from collections.abc import Sequence

import gadjid
import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.base.graphs import ancestry, orders_fitting

ORDERS = 50  # drawn for a graph that has no order: more are steadier, and slower


def a_top(truth: Ints, order: Sequence[int]) -> float:
    """The share of true edges whose cause precedes its effect; 1 if there are none."""
    place = np.argsort(order)
    causes, effects = np.nonzero(truth)
    return float(np.mean(place[causes] < place[effects])) if len(causes) else 1.0


def halved(found: Ints) -> Floats:
    """An undirected or two-way edge is half an arc each way: what a coin toss would score."""
    return (found > 0) / np.where(found.T > 0, 2, 1)


def retrieval(truth: Ints | Bools, found: Ints | Bools | Floats) -> tuple[float, float, float]:
    """Precision, recall and F1, each 0 where its denominator is."""
    hits = float(np.sum(truth * found))
    real = int(truth.sum())
    claimed = round(float(found.sum()))
    return hits / max(claimed, 1), hits / max(real, 1), 2 * hits / max(real + claimed, 1)


def shd(truth: Ints, found: Ints) -> int:
    """The number of differing entries, so a reversed edge costs 2."""
    return round(float(np.abs(truth - halved(found)).sum()))


def shd_once(truth: Ints, found: Ints) -> float:
    """The number of differing pairs, so a reversed edge costs 1."""
    wrong = np.abs(truth - halved(found))
    return float(
        np.triu(np.where(truth + truth.T > 0, np.maximum(wrong, wrong.T), wrong + wrong.T)).sum()
    )


def sid(truth: Ints, found: Ints) -> float:
    """Structural intervention distance; undefined (NaN) when the truth has a cycle."""
    if ancestry(truth).diagonal().any():
        return np.nan
    graphs = truth.astype(np.int8), found.astype(np.int8)
    return gadjid.sid(*graphs, edge_direction="from row to column")[1]


def all_metrics(
    truth: Ints,
    order: Sequence[int] | None,
    found: Ints,
    roots: Sequence[int] | None,
    seed: int = 0,
) -> dict[str, float]:
    """Return every metric. With no order, A_top is the mean over the graph's orders."""
    acyclic = not ancestry(found).diagonal().any()
    orders = orders_fitting(found, ORDERS, seed) if order is None or not acyclic else []
    metrics = {"shd": shd(truth, found), "shd_once": shd_once(truth, found)}
    metrics["a_top"] = float(
        np.mean([a_top(truth, one) for one in (orders if order is None else [order])])
    )
    graphs = (
        [found > 0]
        if acyclic
        else [(found + found.T > 0) & (place[:, None] < place) for place in np.argsort(orders)]
    )
    metrics["sid"] = float(np.mean([sid(truth, graph.astype(np.int64)) for graph in graphs]))
    metrics["found_edges"] = round(float(halved(found).sum()))
    metrics.update(zip(("precision", "recall", "f1"), retrieval(truth, halved(found)), strict=True))
    if roots is not None:
        scores = retrieval(truth.sum(axis=0) == 0, np.isin(np.arange(len(truth)), roots))
        metrics.update(zip(("root_precision", "root_recall", "root_f1"), scores, strict=True))
    return metrics
