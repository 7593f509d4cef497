"""What the search knows before its first climb."""

from itertools import chain

import numpy as np

from losam.numerics.threads import each
from losam.search.constraints import Constraints
from losam.search.family import Family, Scorer
from losam.search.screening import Screen

PAIR_SIGNAL = 2.5  # needed to score one variable as another's only parent


def first_families(scorer: Scorer, screen: Screen, constraints: Constraints) -> list[Family]:
    """Each variable with only the parents that it must have, and with each likely lone parent."""
    least = each(
        lambda j: scorer.sketch([j], tuple(np.flatnonzero(constraints.required[:, j]).tolist()))[0],
        range(len(constraints.required)),
    )
    single = np.array(each(screen.signals, least)).T > PAIR_SIGNAL
    single &= constraints.allowed() & ~constraints.required.any(axis=0)
    singles = each(
        lambda i: scorer.sketch(np.flatnonzero(single[i]).tolist(), (i,)),
        np.flatnonzero(single.any(axis=1)).tolist(),
    )
    return [*least, *chain(*singles)]
