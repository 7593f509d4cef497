"""What the search knows before its first climb."""

from itertools import chain

import numpy as np

from losam.base.constraints import Constraints
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.family import Family, LocalScore
from losam.structure.search.screening import Screen


def initial_families(
    local_score: LocalScore, screen: Screen, constraints: Constraints
) -> list[Family]:
    """Each variable with only the parents that it must have, and with each likely lone parent."""
    least = each(
        lambda j: local_score.initial_fits(
            [j], tuple(np.flatnonzero(constraints.required[:, j]).tolist())
        )[0],
        range(len(constraints.required)),
    )
    single = np.array(each(screen.signals, least)).T > tuning.PAIR_SIGNAL
    single &= constraints.allowed() & ~constraints.required.any(axis=0)
    singles = each(
        lambda i: local_score.initial_fits(np.flatnonzero(single[i]).tolist(), (i,)),
        np.flatnonzero(single.any(axis=1)).tolist(),
    )
    return [*least, *chain(*singles)]
