"""The families scored so far, and the best graph that they allow."""

from collections.abc import Iterable, Sequence

import numpy as np

from losam.structure.local_score.family import Family, LocalScore, Parents
from losam.structure.search.order_search import Option, undominated


class FamilyCache:
    def __init__(self, local_score: LocalScore) -> None:
        self._local_score = local_score
        self._rows: list[dict[Parents, Family]] = [{} for _ in local_score.predictors]
        self._options: dict[int, list[Option]] = {}

    def store(self, families: Iterable[Family]) -> None:
        for family in families:
            self._rows[family.child][family.parents] = family
            self._options.pop(family.child, None)

    def get(self, child: int, parents: Iterable[int]) -> Family | None:
        return self._rows[child].get(tuple(sorted(parents)))

    def options(self) -> list[list[Option]]:
        """For each variable. Unfinished fits compete at the cost that they hope to reach."""
        for j, row in enumerate(self._rows):
            if j not in self._options:
                scores = self._local_score.comparable(families := list(row.values()))
                options = [
                    (score - f.gain_bound, f.parents)
                    for f, score in zip(families, scores, strict=True)
                ]
                self._options[j] = undominated(options)
        return [self._options[j] for j in range(len(self._rows))]

    def best_dag(self, order: Sequence[int]) -> list[Family]:
        """Each variable's best family among its predecessors."""
        return [self._rows[j][parents] for j, (_, parents) in enumerate(self._chosen(order))]

    def score(self, order: Sequence[int]) -> float:
        return sum(score for score, _ in self._chosen(order))

    def _chosen(self, order: Sequence[int]) -> list[Option]:
        place = np.argsort(order).tolist()
        return [
            next(o for o in row if all(place[i] < place[j] for i in o[1]))
            for j, row in enumerate(self.options())
        ]
