"""The Tübingen cause-effect pairs (Mooij et al., JMLR 2016): the 99 that cdt ships."""

from functools import cache

import numpy as np

from losam.evaluation.datasets.cdt import read_file
from losam.evaluation.datasets.sample import Sample


def tuebingen_pair(rng: np.random.Generator, number: int, n: int) -> Sample:
    """At most n of its rows. The file has every cause first, so the two columns are shuffled."""
    if number >= len(_pairs()):
        raise ValueError(f"there are {len(_pairs())} Tübingen pairs, one for each seed from 0")
    X = np.column_stack([np.array(cell.split(), float) for cell in _pairs()[number][1:]])
    return Sample(X, np.array([[0, 1], [0, 0]])).subsample(rng, min(n, len(X))).shuffled(rng)


@cache
def _pairs() -> list[list[str]]:
    return read_file("Tuebingen_pairs.csv")[1:]
