"""The refined method: the likelihood's optimum, less the edges that a hidden cause explains."""

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.constraints import Constraints
from losam.methods.arrangement import arrangement
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.confounding import bidirected_pairs
from losam.methods.refined.edge_probabilities import EdgeEvidence, edge_probabilities
from losam.methods.refined.likelihood_search import Optimum, Start, likelihood_optimum
from losam.methods.refined.limits import proxy_edges
from losam.methods.refined.model import FittedModel, Pair
from losam.methods.refined.residual_dependence import residual_dependence
from losam.methods.result import Ordering
from losam.structure import tuning
from losam.structure.local_score.likelihood import Fitted
from losam.structure.local_score.metadata import Metadata
from losam.structure.search.neighbourhood import adjacency_of


def refine(
    X: Floats,
    seed: int,
    start: Start,
    constraints: Constraints | None = None,
    metadata: Metadata | None = None,
    likelihood_alone: bool = False,
) -> Ordering:
    """The graph of X and its assessment. With `likelihood_alone`, no hidden cause takes an edge."""
    metadata = metadata or Metadata.none(*X.shape)
    rows, columns = arrangement(X, seed, metadata.intervened)
    new = columns.tolist()
    known = (constraints or Constraints.none(len(new))).relabelled(new)
    X = X[np.ix_(rows, columns)]
    metadata = metadata.relabelled(new).of_rows(rows)
    optimum = likelihood_optimum(X, seed, start, known, metadata)

    searched = slice(optimum.local_score.n)  # a long table's later rows may not have been needed
    X = X[searched]
    metadata = metadata.of_rows(searched)
    rows = rows[searched]

    close_calls = [
        edge
        for edge, difference in optimum.differences.items()
        if difference.reversal < tuning.CLOSE_CALL * len(X)
    ]
    dependence = residual_dependence(
        FittedModel(optimum.local_score, optimum.dag.__getitem__), close_calls
    )
    hidden = {} if likelihood_alone else bidirected_pairs(optimum, dependence, known)
    adjacency = adjacency_of(optimum.dag)
    for (_, j), kept in hidden.items():
        adjacency[:, j] = np.isin(range(len(new)), list(kept))
    for edge in proxy_edges(X, optimum.dag, metadata, known, seed):
        adjacency[edge] = 0

    evidence = _evidence(optimum, adjacency)
    reversible = known.allowed().T
    reversible[[not column.models for column in optimum.local_score.columns]] = False
    related = set(dependence.on_residual)
    probabilities = {
        edge: edge_probabilities(
            measured, not reversible[edge], known.required[edge], (min(edge), max(edge)) in related
        )
        for edge, measured in evidence.items()
    }

    def family(j: int) -> Fitted:
        parents = tuple(np.flatnonzero(adjacency[:, j]).tolist())
        return optimum.search.cache.get(j, parents) or optimum.local_score.fully_trained(j, parents)

    return Ordering.of_dag(
        optimum.order,
        adjacency,
        columns,
        model=FittedModel(optimum.local_score, family, optimum.search.cache, (rows, columns)),
        assessment=Assessment(evidence, probabilities, list(hidden), dependence).relabelled(new),
        certainty=lambda: max((edge.margin for edge in evidence.values()), default=0.0) / len(X),
    )


def _evidence(optimum: Optimum, adjacency: Ints) -> dict[Pair, EdgeEvidence]:
    """The evidence on each edge. Lags and markers count as no one's neighbours."""
    score = optimum.local_score
    found = {}
    links = adjacency * np.array([bool(column.models) for column in score.columns])[:, None]
    degrees = links.sum(axis=0) + links.sum(axis=1)
    for i, j in np.argwhere(adjacency).tolist():
        # The search scales a gain up to the incomplete rows too, but those are no evidence.
        rows = len(score.rows_of(optimum.dag[j]))
        difference = optimum.differences[i, j]
        share = max(rows, 1) / max(score.columns[j].free_rows, 1)
        found[i, j] = EdgeEvidence(
            share * min(difference), share * difference.removal, rows, degrees[i] + degrees[j]
        )
    return found
