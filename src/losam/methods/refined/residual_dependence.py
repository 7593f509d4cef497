"""Where a fitted model's residuals are not independent, as it assumes."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from losam.base.graphs import ancestry
from losam.methods.refined.model import FittedModel, Pair
from losam.numerics.smooth_test import FREEDOM, rank_polynomials, smooth_statistics
from losam.structure import tuning
from losam.structure.noise.candidates import is_coarse

STRONG = 0.05  # of the squared rank correlations together, from which a missing link matters


class ResidualDependence(NamedTuple):
    """The results of smooth tests on the first `TESTED_ROWS` rows."""

    statistics: dict[Pair, float]  # for each edge: the larger of its two, over their mean
    on_cause: list[Pair]  # edges whose residual depends on the cause
    on_residual: list[Pair]  # pairs whose residuals depend on each other

    def relabelled(
        self, new: list[int], among: Collection[int] | None = None
    ) -> "ResidualDependence":
        """The results with variable k called `new[k]`, and perhaps only those `among` some."""

        def kept(pairs: list[Pair]) -> list[Pair]:
            return sorted(
                (new[i], new[j]) for i, j in pairs if among is None or (i in among and j in among)
            )

        statistics = {(new[i], new[j]): value for (i, j), value in self.statistics.items()}
        unordered = sorted((min(pair), max(pair)) for pair in kept(self.on_residual))
        return ResidualDependence(statistics, kept(self.on_cause), unordered)


def residual_dependence(model: FittedModel, close: Collection[Pair] = ()) -> ResidualDependence:
    """Tests of each residual against its causes, and against every other residual.

    A hidden cause fits neither way, so `close` calls are tested at a looser level. A column of a
    few steps is a coarse reading, so what it leaves related is not listed.
    """
    rows = slice(tuning.TESTED_ROWS)
    residuals = rank_polynomials(model.residuals[:, rows])
    causes = rank_polynomials(np.array([column.dequantised[rows] for column in model.columns]))
    between = smooth_statistics(residuals, residuals)
    edges = model.edges
    on_cause = {(i, j): smooth_statistics(causes[[i]], residuals[[j]]).item() for i, j in edges}

    coarse = np.array([is_coarse(column.models) and column.levels > 2 for column in model.columns])
    tested = np.array([bool(column.models) for column in model.columns]) & ~coarse
    pairs = np.triu(np.outer(tested, tested), 1)
    for k in np.flatnonzero(coarse):
        near = [i + j - k for i, j in edges if k in (i, j)]
        pairs[np.ix_(near, near)] = False

    def limit(tests: int, level: float = tuning.RESIDUAL_LEVEL) -> float:
        return float(chdtri(FREEDOM, level / max(tests, 1)))

    related = between > limit(pairs.sum())
    for i, j in close:
        related[i, j] = related[j, i] = between[i, j] > limit(len(close), tuning.CLOSE_CALL_LEVEL)
    return ResidualDependence(
        {edge: max(value, between[edge]) / FREEDOM for edge, value in on_cause.items()},
        [
            e
            for e, value in on_cause.items()
            if value > limit(len(edges), tuning.CAUSE_LEVEL) and not coarse[[*e]].any()
        ],
        [(i, j) for i, j in np.argwhere(pairs & related).tolist()],
    )


def unlinked_dependent(model: FittedModel, d: int) -> list[Pair]:
    """The pairs among the first d variables that break the local Markov property, worst first.

    A variable's residual should be independent of every other that it does not cause.
    """
    rows = slice(tuning.TESTED_ROWS)
    adjacency = np.zeros((len(model.columns),) * 2, bool)
    for edge in model.edges:
        adjacency[edge] = True
    residuals = rank_polynomials(model.residuals[:d, rows])
    values = rank_polynomials(np.array([c.dequantised[rows] for c in model.columns[:d]]))
    statistics = smooth_statistics(values, residuals)
    tested = ~(adjacency | ancestry(adjacency).T)[:d, :d] & ~np.eye(d, dtype=bool)
    statistics = np.maximum(statistics * tested, (statistics * tested).T)
    beyond_chance = chdtri(FREEDOM, tuning.CAUSE_LEVEL / max(tested.sum(), 1))
    limit = max(beyond_chance, FREEDOM + STRONG * residuals.shape[2])
    pairs = [(i, j) for i, j in np.argwhere(np.triu(statistics > limit)).tolist()]
    return sorted(pairs, key=lambda pair: -statistics[pair])
