"""The DAG with the best penalised likelihood, and how clearly each of its edges wins."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.base.progress import portion, report_progress
from losam.methods.baselines import direct_lingam
from losam.numerics.threads import serially, together
from losam.structure import tuning
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.local_score.metadata import Metadata
from losam.structure.search.hill_climbing import DAG, HillClimbSearch
from losam.structure.search.neighbourhood import Proposal
from losam.structure.search.score_differences import Difference, score_differences

Start = Callable[[Floats], Sequence[int]]  # from some rows to a first order


@dataclass(frozen=True)
class Optimum:
    """The DAG at which hill climbing ended."""

    local_score: LikelihoodScore
    search: HillClimbSearch
    order: list[int]
    dag: DAG
    differences: dict[tuple[int, int], Difference]


def likelihood_optimum(
    X: Floats, seed: int, start: Start, constraints: Constraints, metadata: Metadata
) -> Optimum:
    """The best DAG that is found. A long table is searched on its first rows, so shuffle them."""
    report_progress("preparing the columns")
    size = _sample_size(X, metadata)
    sample = slice(size)
    seen = np.sum(~np.isnan(X[sample]), axis=0).min()
    if len(X) <= 2 * size or seen < tuning.MIN_ROWS:
        return _from_starts(LikelihoodScore(X, seed, metadata), seed, start, constraints)
    sampled = LikelihoodScore(X[sample], seed, metadata.of_rows(sample))
    share = 1 / (1 + len(X) / (4 * size))  # of the time
    with portion(0, share):
        rough = _from_starts(sampled, seed, start, constraints)
    # A fit's time goes with the square of its parents, so a dense graph gets fewer rows.
    work = np.mean([(1 + len(family.parents)) ** 2 for family in rough.dag])
    rows = slice(max(2 * tuning.SAMPLE_ROWS, int(len(X) * tuning.SPARSE_WORK / work)))
    local_score = LikelihoodScore(X[rows], seed, metadata.of_rows(rows))
    with portion(share, 1):
        return _on_more_rows(rough, local_score, seed, constraints)


def _sample_size(X: Floats, metadata: Metadata) -> int:
    """The rows of a first search: fewer where categories' indicators make each fit wide."""
    widths = np.ones(X.shape[1])
    for j in np.flatnonzero(metadata.categorical):
        counts = np.unique(X[:, j], return_counts=True)[1]
        widths[j] = max(int(np.sum(counts >= tuning.RARE_LEVEL * len(X))) - 1, 1)
    return max(int(tuning.SAMPLE_ROWS / widths.mean() ** 2), tuning.MIN_SAMPLE)


def _from_starts(
    local_score: LikelihoodScore, seed: int, start: Start, constraints: Constraints
) -> Optimum:
    """Climb from `start` or, if it is better and affordable, from DirectLiNGAM's order."""
    effects = [j for j, column in enumerate(local_score.columns) if column.models]
    given = [j for j, column in enumerate(local_score.columns) if not column.models]

    def first(method: Start, rows: int, widest: int) -> list[int]:
        sample = local_score.responses[effects, :rows].T.copy()
        fits = 1 < len(effects) <= min(widest, len(sample) - 2)
        order = method(sample) if fits else range(len(effects))
        return constraints.repaired([*given, *(effects[k] for k in order)])

    def lingam(sample: Floats) -> list[int]:
        return direct_lingam.fit(sample, seed).order

    cells = local_score.n * np.mean([len(column.plain) for column in local_score.columns])
    with serially() if cells < tuning.THREADED_CELLS else nullcontext():
        *starts, search = together(
            lambda: first(start, tuning.START_ROWS, tuning.START_COLUMNS),
            lambda: first(lingam, tuning.SAMPLE_ROWS // 2, tuning.NARROW),
            lambda: HillClimbSearch(local_score, seed, constraints),
        )
        order, dag = search.hill_climb(search.best_start(starts, constraints), constraints)
        report_progress("weighing each edge")
        differences = score_differences(search, order, dag, constraints)
    return Optimum(local_score, search, order, dag, differences)


def _on_more_rows(
    rough: Optimum, local_score: LikelihoodScore, seed: int, constraints: Constraints
) -> Optimum:
    """The optimum on more rows, which turn only the edges that the sample left in doubt."""
    scale = local_score.n / rough.local_score.n
    sure = {}
    for edge, difference in rough.differences.items():
        if difference.reversal > tuning.SURE_DIFFERENCE:
            sure[edge] = scale * difference.reversal
            constraints = constraints.with_ahead(*edge)
    search = HillClimbSearch(local_score, seed, constraints, pairs=False)
    search.score((Proposal(f.child, set(f.parents)) for f in rough.dag), constraints)
    order, dag = search.hill_climb(rough.order, constraints, tuning.LONG_BUDGET)
    differences = score_differences(search, order, dag, constraints)
    least_sure = min(sure.values(), default=np.inf)  # for an edge that only a path of those fixes
    for edge, difference in differences.items():
        if np.isinf(difference.reversal):
            differences[edge] = difference._replace(reversal=sure.get(edge, least_sure))
    return Optimum(local_score, search, order, dag, differences)
