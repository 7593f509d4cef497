"""The Tübingen cause-effect pairs (Mooij et al., JMLR 2016): the 99 that cdt ships.

It leaves out the pairs 52 to 55, 71 and 105 to 108.
"""

from functools import cache

import numpy as np

from losam.evaluation.datasets.cdt import read_file
from losam.evaluation.datasets.sample import Sample

# The usual weights, by which the pairs of one data set count as one: (pairs in a row, weight).
# fmt: off
WEIGHTS = [
    (2, 0.166), (1, 0.167), (1, 0.166), (6, 0.143), (1, 0.142), (1, 0.5), (4, 0.25), (1, 0.5),
    (2, 1), (1, 0.166), (1, 0.167), (2, 0.333), (1, 0.334), (8, 0.125), (5, 0.2), (4, 0.25),
    (1, 0.5), (4, 0.25), (2, 1), (2, 0.333), (1, 0.334), (2, 0.083), (1, 0.084), (2, 0.083),
    (1, 0.084), (2, 0.083), (1, 0.084), (2, 0.333), (1, 0.334), (4, 1), (2, 0.083), (1, 0.084),
    (1, 1), (1, 0.5), (2, 0.3333), (1, 0.3334), (2, 0.3333), (1, 0.3334), (5, 1), (4, 0.25),
    (1, 1), (3, 0.3333), (2, 0.2), (2, 1), (1, 0.5), (3, 0.2),
]
# fmt: on


def tuebingen_pair(rng: np.random.Generator, number: int, n: int) -> Sample:
    """Return at most n rows. Files have the cause first, so the columns are shuffled."""
    if number >= len(_pairs()):
        raise ValueError(f"there are {len(_pairs())} Tübingen pairs, one for each seed from 0")
    X = np.column_stack([np.array(cell.split(), float) for cell in _pairs()[number][1:]])
    weight = [weight for count, weight in WEIGHTS for _ in range(count)][number]
    return (
        Sample(X, np.array([[0, 1], [0, 0]]), weight=weight)
        .subsample(rng, min(n, len(X)))
        .shuffled(rng)
    )


@cache
def _pairs() -> list[list[str]]:
    return read_file("Tuebingen_pairs.csv")[1:]
