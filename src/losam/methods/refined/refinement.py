"""Repair a first order by the likelihood search. docs/refined.md describes the method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from losam.base.arrays import Floats, private_stream, standardise
from losam.base.constraints import Constraints
from losam.methods.baselines import direct_lingam
from losam.methods.refined.model import FittedModel, Pair
from losam.methods.result import Ordering
from losam.numerics.threads import together
from losam.structure import tuning
from losam.structure.local_score.additive import AdditiveScore
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.local_score.metadata import Metadata
from losam.structure.search.hill_climbing import DAG, HillClimbSearch
from losam.structure.search.neighbourhood import Proposal, adjacency_of
from losam.structure.search.score_differences import score_differences

Start = Callable[[Floats], Sequence[int]]


@dataclass(frozen=True)
class Finished:
    """A search and its result, over the columns `X[:, arrangement]`."""

    arrangement: list[int]
    local_score: LikelihoodScore | AdditiveScore
    search: HillClimbSearch
    constraints: Constraints
    order: list[int]
    dag: DAG
    sampled: dict[Pair, float] = field(default_factory=dict)  # score differences, scaled up

    def differences(self) -> dict[Pair, float]:
        found = score_differences(self.search, self.order, self.dag, self.constraints)
        return {edge: min(v, self.sampled.get(edge, np.inf)) for edge, v in found.items()}

    def ordering(self) -> Ordering:
        back = np.argsort(self.arrangement)
        adjacency = adjacency_of(self.dag)[np.ix_(back, back)]
        roots, model = np.flatnonzero(~adjacency.any(axis=0)).tolist(), None
        if isinstance(self.local_score, LikelihoodScore):
            model = FittedModel(
                self.local_score, self.dag, self.arrangement, self.search.cache, self.differences
            )
        n = self.local_score.n
        return Ordering(
            [self.arrangement[k] for k in self.order],
            roots,
            adjacency,
            model,
            certainty=lambda: max(self.differences().values(), default=0.0) / n,
        )


def refine(
    X: Floats, seed: int, start: Start, known: Constraints | None, metadata: Metadata | None
) -> Ordering:
    """Under the default score, from the best of `start` and DirectLiNGAM's order."""
    arrangement, X, constraints = _arranged(X, known)
    metadata = metadata.relabelled(arrangement) if metadata else Metadata.none(*X.shape)
    rows = private_stream(seed, 0, 0).permutation(len(X))[: tuning.SAMPLE_ROWS]
    if (
        len(X) <= 2 * tuning.SAMPLE_ROWS
        or np.sum(~np.isnan(X[rows]), axis=0).min() < tuning.LEAST_ROWS
    ):
        return _from_starts(
            arrangement, LikelihoodScore(X, seed, metadata), seed, start, constraints
        ).ordering()

    # A long table is searched on a sample first. All its rows then choose the parents, and turn
    # only the edges that the sample left in doubt.
    def sampled() -> tuple[Finished, dict[tuple[int, int], float]]:
        local_score = LikelihoodScore(X[rows], seed, metadata.of_rows(rows))
        rough = _from_starts(arrangement, local_score, seed, start, constraints)
        return rough, score_differences(rough.search, rough.order, rough.dag, constraints)

    (rough, found), local_score = together(sampled, lambda: LikelihoodScore(X, seed, metadata))
    sure = {
        edge: difference * len(X) / len(rows)
        for edge, difference in found.items()
        if difference > tuning.SURE_DIFFERENCE
    }
    for edge in sure:
        constraints = constraints.with_ahead(*edge)
    search = HillClimbSearch(local_score, seed, constraints)
    search.score((Proposal(family.child, set(family.parents)) for family in rough.dag), constraints)
    order, dag = search.hill_climb(rough.order, constraints, tuning.LONG_BUDGET)
    return Finished(arrangement, local_score, search, constraints, order, dag, sure).ordering()


def _from_starts(
    arrangement: list[int],
    local_score: LikelihoodScore,
    seed: int,
    start: Start,
    constraints: Constraints,
) -> Finished:
    effects = [j for j, column in enumerate(local_score.columns) if column.models]
    given = [j for j, column in enumerate(local_score.columns) if not column.models]
    picked = private_stream(seed).permutation(local_score.n)[: tuning.SAMPLE_ROWS]
    sample = local_score.responses[:, picked][effects].T.copy()

    def first(method: Start, rows: int) -> list[int]:
        order = method(sample[:rows]) if len(effects) > 1 else range(len(effects))
        return constraints.repaired([*given, *(effects[k] for k in order)])

    *starts, search = together(
        lambda: first(start, tuning.SAMPLE_ROWS),
        lambda: first(lambda X: direct_lingam.fit(X, seed).order, tuning.SAMPLE_ROWS // 2),
        lambda: HillClimbSearch(local_score, seed, constraints),
    )
    order, dag = search.hill_climb(search.best_start(starts, constraints), constraints)
    return Finished(arrangement, local_score, search, constraints, order, dag)


def refine_additively(
    X: Floats, seed: int, start: Start, constraints: Constraints | None
) -> Ordering:
    arrangement, X, constraints = _arranged(X, constraints)
    order = constraints.repaired(start(X))
    local_score = AdditiveScore(X, seed)
    search = HillClimbSearch(local_score, seed, constraints, thorough=False)
    search.hill_climb(order, constraints.pinned(order))  # the first order's own best graph
    order, dag = search.hill_climb(order, constraints)
    return Finished(arrangement, local_score, search, constraints, order, dag).ordering()


def _arranged(X: Floats, constraints: Constraints | None) -> tuple[list[int], Floats, Constraints]:
    """Columns are sorted by their content, so that how they came arranged cannot matter."""
    filled = np.where(np.isnan(X), np.nanmax(X, axis=0), X)
    arrangement = np.lexsort(standardise(filled)[:200].round(6)).tolist()
    constraints = (constraints or Constraints.none(X.shape[1])).relabelled(arrangement)
    return arrangement, np.ascontiguousarray(X[:, arrangement]), constraints
