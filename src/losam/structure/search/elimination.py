"""Parents that matter only together, found by dropping the useless from all the predecessors."""

from collections.abc import Iterator, Sequence

import numpy as np

from losam.base.arrays import Floats
from losam.base.constraints import Constraints
from losam.structure import tuning
from losam.structure.search.neighbourhood import Proposal


class Elimination:
    """Linear regressions, from the correlations alone."""

    def __init__(self, columns: Floats) -> None:
        d, self._n = columns.shape
        self._correlation = columns @ columns.T / self._n + 1e-12 * np.eye(d)
        self._found: dict[tuple[int, bytes], set[int]] = {}

    def proposals(self, order: Sequence[int], constraints: Constraints) -> Iterator[Proposal]:
        place = np.argsort(order)
        usable = (place[:, None] < place) & constraints.allowed()
        for j in order:
            key = j, np.packbits(usable[:, j]).tobytes()
            if key not in self._found:
                self._found[key] = self._parents(j, np.flatnonzero(usable[:, j]).tolist())
            yield Proposal(j, self._found[key])

    def _parents(self, child: int, kept: list[int]) -> set[int]:
        limit = tuning.ELIMINATION_T2 * np.log(self._n)
        while kept:
            index = [*kept, child]
            precision = np.linalg.inv(self._correlation[np.ix_(index, index)])
            partial = precision[-1, :-1] ** 2 / (precision[-1, -1] * precision.diagonal()[:-1])
            t_squared = (self._n - len(index)) * partial / np.maximum(1 - partial, 1e-12)
            if t_squared.min() > limit:
                break
            # While there are many, a quarter go at once: one by one would cost d^4 a variable.
            count = len(kept) // 4 if len(kept) > 24 else 1
            dropped = {k for k in np.argsort(t_squared)[:count] if t_squared[k] <= limit}
            kept = [i for k, i in enumerate(kept) if k not in dropped]
        return set(kept)
