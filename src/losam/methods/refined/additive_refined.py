"""Hill climbing from LoSAM's order, for x_j = f_j(parents) + ε_j alone.

The score is the residuals' entropy (Kpotufe et al., ICML 2014).
"""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.methods.arrangement import arrangement
from losam.methods.losam import as_run
from losam.methods.result import Ordering
from losam.structure import tuning
from losam.structure.local_score.additive import AdditiveScore
from losam.structure.search.hill_climbing import HillClimbSearch
from losam.structure.search.neighbourhood import adjacency_of
from losam.structure.search.score_differences import score_differences


def fit(X: Floats, seed: int, constraints: Constraints | None = None, **settings: Any) -> Ordering:
    """`settings` are LoSAM's."""
    rows, columns = arrangement(X, seed)
    X = X[np.ix_(rows, columns)]
    known = (constraints or Constraints.none(len(columns))).relabelled(columns.tolist())
    start = known.repaired(as_run.fit(X[: tuning.SAMPLE_ROWS], seed, **settings).order)
    search = HillClimbSearch(AdditiveScore(X, seed), seed, known)
    order, dag = search.hill_climb(search.best_start([start], known), known)

    def certainty() -> float:
        return max(
            map(min, score_differences(search, order, dag, known).values()), default=0
        ) / len(X)

    return Ordering.of_dag(order, adjacency_of(dag), columns, certainty=certainty)
