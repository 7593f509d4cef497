"""Repair a first order by the likelihood search. docs/refined.md describes the method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from losam.likelihood.additive import AdditiveScorer
from losam.likelihood.columns import LEAST_ROWS
from losam.likelihood.measured import MeasuredScorer
from losam.likelihood.traits import Traits
from losam.numerics.arrays import Floats, private_stream, standardise
from losam.numerics.threads import together
from losam.order import direct_lingam
from losam.ordering.result import Ordering
from losam.search.climb import Graph, Search
from losam.search.constraints import Constraints
from losam.search.margins import margins
from losam.search.proposals import Proposal, adjacency_of

Start = Callable[[Floats], Sequence[int]]
START_ROWS = 2000  # a start need only be roughly right
LONG_BUDGET = 6  # on a long real table no model is exact, so faint parents would never run out
SURE = 25.0  # nats by which an edge must lead in a sample, to keep its direction for good


@dataclass(frozen=True)
class Finished:
    """A search and its result, over the columns `X[:, arrangement]`."""

    arrangement: list[int]
    scorer: Any
    search: Search
    constraints: Constraints
    order: list[int]
    graph: Graph
    sampled: dict[tuple[int, int], float] = field(default_factory=dict)  # margins, scaled up

    def margins(self) -> dict[tuple[int, int], float]:
        """Of each edge, by the columns of X itself."""
        inner, outer = (
            margins(self.search, self.order, self.graph, self.constraints),
            self.arrangement,
        )
        return {
            (outer[i], outer[j]): min(margin, self.sampled.get((i, j), np.inf))
            for (i, j), margin in inner.items()
        }

    def ordering(self) -> Ordering:
        back = np.argsort(self.arrangement)
        adjacency = adjacency_of(self.graph)[np.ix_(back, back)]
        roots = np.flatnonzero(~adjacency.any(axis=0)).tolist()
        return Ordering([self.arrangement[k] for k in self.order], roots, adjacency, self)


def refine(
    X: Floats, seed: int, start: Start, known: Constraints | None, traits: Traits | None
) -> Ordering:
    """Under the default score, from the best of `start` and DirectLiNGAM's order."""
    arrangement, X, constraints = _arranged(X, known)
    traits = traits.relabelled(arrangement) if traits else Traits.none(*X.shape)
    rows = private_stream(seed, 0, 0).permutation(len(X))[:START_ROWS]
    if len(X) <= 2 * START_ROWS or np.sum(~np.isnan(X[rows]), axis=0).min() < LEAST_ROWS:
        return _from_starts(
            arrangement, MeasuredScorer(X, seed, traits), seed, start, constraints
        ).ordering()

    # A long table is searched on a sample first. All its rows then choose the parents, and turn
    # only the edges that the sample left in doubt.
    def sampled() -> tuple[Finished, dict[tuple[int, int], float]]:
        scorer = MeasuredScorer(X[rows], seed, traits.of_rows(rows))
        rough = _from_starts(arrangement, scorer, seed, start, constraints)
        return rough, margins(rough.search, rough.order, rough.graph, constraints)

    (rough, found), scorer = together(sampled, lambda: MeasuredScorer(X, seed, traits))
    sure = {edge: margin * len(X) / len(rows) for edge, margin in found.items() if margin > SURE}
    for edge in sure:
        constraints = constraints.with_ahead(*edge)
    search = Search(scorer, seed, constraints)
    search.score(
        (Proposal(family.child, set(family.parents)) for family in rough.graph), constraints
    )
    order, graph = search.climb(rough.order, constraints, LONG_BUDGET)
    return Finished(arrangement, scorer, search, constraints, order, graph, sure).ordering()


def _from_starts(
    arrangement: list[int],
    scorer: MeasuredScorer,
    seed: int,
    start: Start,
    constraints: Constraints,
) -> Finished:
    effects = [j for j, column in enumerate(scorer.columns) if column.models]
    given = [j for j, column in enumerate(scorer.columns) if not column.models]
    picked = private_stream(seed).permutation(scorer.n)[:START_ROWS]
    sample = scorer.responses[:, picked][effects].T.copy()

    def first(method: Start, rows: int) -> list[int]:
        order = method(sample[:rows]) if len(effects) > 1 else range(len(effects))
        return constraints.repaired([*given, *(effects[k] for k in order)])

    *starts, search = together(
        lambda: first(start, START_ROWS),
        lambda: first(lambda X: direct_lingam.fit(X, seed).order, START_ROWS // 2),
        lambda: Search(scorer, seed, constraints),
    )
    order, graph = search.climb(search.best_start(starts, constraints), constraints)
    return Finished(arrangement, scorer, search, constraints, order, graph)


def refine_additively(
    X: Floats, seed: int, start: Start, constraints: Constraints | None
) -> Ordering:
    arrangement, X, constraints = _arranged(X, constraints)
    order = constraints.repaired(start(X))
    scorer = AdditiveScorer(X, seed)
    search = Search(scorer, seed, constraints, thorough=False)
    search.climb(order, constraints.pinned(order))  # the first order's own best graph
    order, graph = search.climb(order, constraints)
    return Finished(arrangement, scorer, search, constraints, order, graph).ordering()


def _arranged(X: Floats, constraints: Constraints | None) -> tuple[list[int], Floats, Constraints]:
    """Columns are sorted by their content, so that how they came arranged cannot matter."""
    filled = np.where(np.isnan(X), np.nanmax(X, axis=0), X)
    arrangement = np.lexsort(standardise(filled)[:200].round(6)).tolist()
    constraints = (constraints or Constraints.none(X.shape[1])).relabelled(arrangement)
    return arrangement, np.ascontiguousarray(X[:, arrangement]), constraints
