"""The families scored so far, and the best graph that they allow."""

from collections.abc import Iterable, Sequence

import numpy as np

from losam.search.family import Family, Parents
from losam.search.orders import Option


class FamilyTable:
    def __init__(self, d: int) -> None:
        self._rows: list[dict[Parents, Family]] = [{} for _ in range(d)]

    def store(self, families: Iterable[Family]) -> None:
        for family in families:
            self._rows[family.child][family.parents] = family

    def get(self, child: int, parents: Iterable[int]) -> Family | None:
        return self._rows[child].get(tuple(sorted(parents)))

    def options(self) -> list[list[Option]]:
        """For each variable. Unfinished fits compete at the cost that they hope to reach."""
        return [[(f.cost - f.hope, parents) for parents, f in row.items()] for row in self._rows]

    def cheapest(self, order: Sequence[int]) -> list[Family]:
        """Each variable's best option among its predecessors."""
        place = np.argsort(order).tolist()
        return [
            self._rows[j][min(o for o in row if all(place[i] < place[j] for i in o[1]))[1]]
            for j, row in enumerate(self.options())
        ]
