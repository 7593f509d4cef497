"""Edges that a hidden common cause explains better.

If i and j only share a hidden cause, j follows the residual of i, and not what i's parents give it.
An edge i -> j then needs those parents too, to cancel them (Drton, Eichler and Richardson, 2009).
"""

from typing import NamedTuple

import numpy as np

from losam.base.arrays import linear_residual
from losam.base.constraints import Constraints
from losam.methods.refined.likelihood_search import Optimum
from losam.methods.refined.residual_dependence import ResidualDependence
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.likelihood import Fitted, LikelihoodScore
from losam.structure.noise.candidates import is_coarse


class HiddenCause(NamedTuple):
    """A family in which one cause's residual has taken the place of that cause."""

    gain: float  # nats over the family with the edge
    cause: int
    kept: set[int]  # the other parents


def bidirected_pairs(
    optimum: Optimum, dependence: ResidualDependence, constraints: Constraints
) -> dict[tuple[int, int], set[int]]:
    """Return for each such edge i -> j the parents that j keeps. It loses at most one."""
    dag = optimum.dag
    score = optimum.local_score

    def best_for(family: Fitted) -> HiddenCause:
        causes = [i for i in family.parents if not constraints.required[i, family.child]]
        tried = [_without_edge(score, dag[i], family, constraints) for i in causes]
        nothing = HiddenCause(-np.inf, 0, set())
        return max(filter(None, tried), key=lambda hidden: hidden.gain, default=nothing)

    found = each(best_for, dag)
    return {
        (i, j): kept
        for j, (gain, i, kept) in enumerate(found)
        if gain > tuning.HIDDEN_GAIN
        or (gain > 0 and dependence.statistics[i, j] > tuning.HIDDEN_DEPENDENCE)
    }


def _without_edge(
    score: LikelihoodScore, cause: Fitted, effect: Fitted, constraints: Constraints
) -> HiddenCause | None:
    """The effect's best family without this edge; None if a hidden cause is not worth a fit."""
    i = cause.child
    j = effect.child
    d = len(score.columns)
    column = score.columns[i]
    if (
        not (cause.parents and cause.state and effect.state)
        or column.categorical
        or is_coarse(column.models)
    ):
        return None
    others = set(effect.parents) - {i}
    residual = score.residual(cause)
    shared = {k for k in others & set(cause.parents) if not constraints.required[k, j]}
    # A first look, by least squares: does the part of i that its parents give matter to j?
    rows = slice(tuning.SAMPLE_ROWS)
    y = score.predictors[j, : tuning.SAMPLE_ROWS]
    rest = score.predictors[sorted(others - shared), rows]
    errors = [
        linear_residual(np.vstack([rest, x[rows]]), y).var()
        for x in (residual, score.predictors[i])
    ]
    if errors[0] > errors[1] * tuning.HIDDEN_FIRST_LOOK:
        return None
    wider = score.with_cause(residual)
    choices = [others - shared]
    if len(shared) > 1:
        choices += [others - {k} for k in sorted(shared)]
    fits = [wider.fully_trained(j, (*sorted(kept), d)) for kept in choices]
    with_edge, *without = score.comparable([effect, *fits])
    return HiddenCause(with_edge - min(without), i, choices[int(np.argmin(without))])
