"""The families that are scored before the search starts."""

from itertools import chain

import numpy as np

from losam.base.constraints import Constraints
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.family import Family, LocalScore
from losam.structure.search.screening import Screen, strongest


def least_families(local_score: LocalScore, constraints: Constraints) -> list[Family]:
    """Each variable with only the parents that it must have."""
    required = [tuple(np.flatnonzero(into).tolist()) for into in constraints.required.T]
    return each(lambda j: local_score.initial_fits([j], required[j])[0], range(len(required)))


def single_parents(
    local_score: LocalScore, least: list[Family], screen: Screen, constraints: Constraints
) -> list[Family]:
    """Both directions of each pair in which one is among the other's strongest signals."""
    signals = np.array(each(screen.signals, least))
    single = np.zeros(signals.shape, bool)
    allowed = constraints.allowed()
    for j, pair_signals in enumerate(np.maximum(signals, signals.T) * allowed.T):
        single[strongest(pair_signals, tuning.PAIR_SIGNAL, tuning.SINGLE_PARENTS), j] = True
    single = (single | single.T) & allowed & ~constraints.required.any(axis=0)
    families = each(
        lambda i: local_score.initial_fits(np.flatnonzero(single[i]).tolist(), (i,)),
        np.flatnonzero(single.any(axis=1)).tolist(),
    )
    return list(chain(*families))
