"""The refined method: the likelihood's optimum, hidden causes, and then each edge's direction."""

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.base.constraints import Constraints
from losam.base.graphs import topological_order
from losam.methods.arrangement import arrangement
from losam.methods.refined import beliefs as belief
from losam.methods.refined.beliefs import Beliefs, Weights
from losam.methods.refined.confounding import bidirected_pairs
from losam.methods.refined.likelihood_search import Optimum, Start, likelihood_optimum
from losam.methods.refined.limits import stand_ins
from losam.methods.refined.link_evidence import link_evidence
from losam.methods.refined.misfit import misfits_of
from losam.methods.refined.model import FittedModel, Pair
from losam.methods.refined.weights import WEIGHTS
from losam.methods.result import Ordering
from losam.structure import tuning
from losam.structure.local_score.likelihood import Fitted
from losam.structure.local_score.metadata import Metadata


def refine(
    X: Floats,
    seed: int,
    start: Start,
    constraints: Constraints | None = None,
    metadata: Metadata | None = None,
    weights: Weights | None = None,
    likelihood_alone: bool = False,
) -> Ordering:
    """With `likelihood_alone`, the other evidence gives the chances but changes no edge."""
    metadata = metadata or Metadata.none(*X.shape)
    rows, columns = arrangement(X, seed, metadata.intervened)
    new = columns.tolist()
    known = (constraints or Constraints.none(len(new))).relabelled(new)
    X, metadata = X[np.ix_(rows, columns)], metadata.relabelled(new).of_rows(rows)
    optimum = likelihood_optimum(X, seed, start, known, metadata)
    spurious = set(stand_ins(X, optimum.dag, metadata, known, seed))
    beliefs = _beliefs(optimum, known, weights or WEIGHTS, likelihood_alone, spurious)
    adjacency = np.zeros(known.before.shape, np.int64)
    for edge in beliefs.chances:
        adjacency[edge] = 1
    order = topological_order((adjacency > 0) | known.before, np.argsort(optimum.order))

    def family(j: int) -> Fitted:
        parents = tuple(np.flatnonzero(adjacency[:, j]).tolist())
        return optimum.search.cache.get(j, parents) or optimum.local_score.fully_trained(j, parents)

    def certainty() -> float:
        return max((own.lead for own in beliefs.evidence.values()), default=0.0) / len(X)

    return Ordering.of_dag(
        order,
        adjacency,
        columns,
        model=FittedModel(optimum.local_score, family, optimum.search.cache, (rows, columns)),
        beliefs=beliefs.relabelled(new),
        certainty=certainty,
    )


def _beliefs(
    optimum: Optimum, known: Constraints, weights: Weights, alone: bool, spurious: set[Pair]
) -> Beliefs:
    model, allowed = FittedModel(optimum.local_score, optimum.dag.__getitem__), known.allowed()
    close = [
        edge
        for edge, own in optimum.differences.items()
        if own.reversal < tuning.CLOSE_CALL * model.n
    ]
    differences = {e: own for e, own in optimum.differences.items() if e not in spurious}
    misfits = misfits_of(model, close)
    evidence = link_evidence(model.columns, differences, misfits)
    trust = belief.trust_of(
        [e for (i, _), e in evidence.items() if model.columns[i].models], weights
    )
    hidden = {} if alone else bidirected_pairs(optimum, misfits, known)
    kept = {j: parents for (_, j), parents in hidden.items()}
    odds = {
        (i, j): belief.log_odds(weights["direction"], belief.direction_terms(e, trust))
        if allowed[j, i] and model.columns[i].models and not alone
        else np.inf
        for (i, j), e in evidence.items()
        if j not in kept or i in kept[j]
    }
    turned, chances = _turned(odds, known.before), {}
    for i, j in odds:
        given = not (allowed[j, i] and model.columns[i].models)
        own = belief.chances_of(evidence[i, j], trust, weights, (i, j) in turned, given)
        own = own._replace(link=1.0) if known.required[i, j] else own
        chances[(j, i) if (i, j) in turned else (i, j)] = own
    plain = [
        edge
        for edge, e in evidence.items()
        if edge in chances
        and chances[edge].direction >= tuning.PLAIN_FROM
        and chances[edge].link >= tuning.LINKED_FROM
        and e.lead > tuning.SURE_DIFFERENCE
        and e.misfit < tuning.FITS_UP_TO
    ]
    return Beliefs(chances, evidence, plain, list(hidden), misfits)


def _turned(odds: dict[Pair, float], before: Bools) -> set[Pair]:
    """Ranked pairs: surest first, each link takes its likelier way unless that closes a cycle."""
    turned: set[Pair] = set()
    if min(odds.values(), default=0) >= 0:
        return turned
    reach = before | np.eye(len(before), dtype=bool)
    for edge in sorted(odds, key=lambda edge: -abs(odds[edge])):
        i, j = edge if odds[edge] >= 0 else edge[::-1]
        i, j = (j, i) if reach[j, i] else (i, j)
        reach[reach[:, i]] |= reach[j]
        turned |= {edge} - {(i, j)}
    return turned
