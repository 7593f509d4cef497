"""The evidence on each edge of the likelihood's optimum. docs/refined.md explains it."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from losam.base.arrays import Floats, Ints, standardise
from losam.methods.refined.misfit import Misfits
from losam.methods.refined.model import Pair
from losam.numerics.contingency import FREEDOM, bin_bits, dependence
from losam.numerics.entropy import entropy
from losam.structure import tuning
from losam.structure.local_score.columns import Column
from losam.structure.search.score_differences import Difference

LEAST_DISTINCT = 0.02  # share of distinct values under which a column is no more coarsely rounded
COUNT_SKEW = 0.5  # from which heaped values are a count, whose ties are no sign of rounding
MOST_NATS = 1e4  # a score difference is cut here, as it may be infinite


class LinkEvidence(NamedTuple):
    """Of one edge. The fields from `independence` on change sign when it is turned."""

    lead: float  # nats lost by reversing or removing it
    removal: float  # nats lost by removing it
    n: int
    misfit: float  # see `Misfits.statistics`
    triangles: int  # that it lies in
    degrees: int  # of its two ends together
    proxy: float  # the nats that some third column shares with both ends
    # For the effect, less the same for the cause:
    independence: float  # the share of the other columns that it is independent of
    dependence: float  # the log of its mean dependence on them
    collider: float  # whether its other neighbours depend more on the far end when it is given
    distinct: float  # the log of the share of its values that are distinct, if it is no count
    evenness: float  # the entropy of its values' counts, over the most that it could be
    entropy: float  # at unit variance, if its values are many


def link_evidence(
    columns: list[Column], differences: dict[Pair, Difference], misfits: Misfits
) -> dict[Pair, LinkEvidence]:
    """From the first `EVIDENCE_ROWS` rows. Lags and markers count as no one's neighbours."""
    rows, n = slice(tuning.EVIDENCE_ROWS), len(columns[0].recorded)
    dequantised = np.array([column.dequantised[rows] for column in columns])
    m, variable = dequantised.shape[1], np.array([bool(column.models) for column in columns])
    scores, counts = zip(
        *(_normal_scores(column.recorded[rows]) for column in columns), strict=True
    )
    Z = standardise(np.array(scores).T)
    correlation, bits = Z.T @ Z / m, np.array([bin_bits(x) for x in dequantised])
    grid = np.array([dependence(own, bits) for own in bits])
    others = variable & ~np.eye(len(columns), dtype=bool)
    size = np.maximum(others.sum(axis=1), 1)
    independent = (grid < tuning.SIGNAL) & (m * correlation**2 < tuning.SIGNAL**2)
    strength = np.sqrt(np.maximum(grid * np.sqrt(2 * FREEDOM) / m, correlation**2))
    many = np.array([c.levels > tuning.FEW_VALUES and not c.categorical for c in columns])
    heaped = np.array([own.max() > tuning.HEAVY_TIE * m for own in counts])
    skew = np.mean(standardise(np.array([c.recorded[rows] for c in columns]).T) ** 3, axis=0)
    counted = heaped & (skew > COUNT_SKEW)
    of_columns = {
        "independence": np.sum(independent & others, axis=1) / size,
        "dependence": np.log(np.sum(strength * others, axis=1) / size + 0.02),
        "distinct": many * ~counted * np.log([max(len(own) / m, LEAST_DISTINCT) for own in counts]),
        "evenness": np.array(
            [-own / m @ np.log(own / m) / np.log(max(len(own), 2)) for own in counts]
        ),
        "entropy": many * entropy(standardise(dequantised.T).T),
    }
    near: list[set[int]] = [set() for _ in columns]
    for i, j in (edge for edge in differences if variable[edge[0]]):
        near[i].add(j)
        near[j].add(i)

    def collider(middle: int, end: int) -> float:
        rest, r = sorted(near[middle] - {end}), correlation
        scale = np.sqrt(np.maximum((1 - r[end, middle] ** 2) * (1 - r[middle, rest] ** 2), 1e-6))
        partial = (r[end, rest] - r[end, middle] * r[middle, rest]) / scale
        z = np.sqrt(m) * (np.abs(partial) - np.abs(r[end, rest]))
        return float(np.tanh(z / tuning.SIGNAL).mean()) if rest else 0.0

    def of_edge(i: int, j: int) -> LinkEvidence:
        difference, third = differences[i, j], others[i] & others[j]
        shared = np.max(np.minimum(correlation[i] ** 2, correlation[j] ** 2) * third)
        return LinkEvidence(
            lead=min(*difference, MOST_NATS),
            removal=min(difference.removal, MOST_NATS),
            n=n,
            misfit=misfits.statistics[i, j],
            triangles=len(near[i] & near[j]),
            degrees=len(near[i]) + len(near[j]),
            proxy=float(-np.log(1.001 - shared) / 2),
            collider=collider(j, i) - collider(i, j),
            **{name: float(values[j] - values[i]) for name, values in of_columns.items()},
        )

    return {edge: of_edge(*edge) for edge in differences}


def _normal_scores(x: Floats) -> tuple[Floats, Ints]:
    """Of its mid-ranks; and the count of each distinct value."""
    _, which, counts = np.unique(x, return_inverse=True, return_counts=True)
    return ndtri((np.cumsum(counts) - counts / 2) / len(x))[which], counts
