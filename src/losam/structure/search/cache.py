"""The families scored so far, and the best DAG that they allow."""

from collections.abc import Iterable, Sequence

import numpy as np

from losam.structure.local_score.family import Family, LocalScore, Parents
from losam.structure.search.order_search import Option, Options, Ranking, undominated


class FamilyCache:
    """A family that is not fully trained competes at its score less its gain bound."""

    def __init__(self, local_score: LocalScore) -> None:
        self._local_score = local_score
        self._rows: list[dict[Parents, Family]] = [{} for _ in local_score.predictors]
        self._options: dict[int, Ranking] = {}

    def store(self, families: Iterable[Family]) -> None:
        """Each replaces any earlier fit of the same child and parents."""
        for family in families:
            self._rows[family.child][family.parents] = family
            self._options.pop(family.child, None)

    def get(self, child: int, parents: Iterable[int]) -> Family | None:
        """Return a family, or None if it has not been scored."""
        return self._rows[child].get(tuple(sorted(parents)))

    def nearest(self, child: int, parents: Parents) -> Family:
        """The child's family that differs in the fewest parents, and of those the best."""
        wanted = set(parents)
        return min(
            self._rows[child].values(),
            key=lambda family: (len(wanted.symmetric_difference(family.parents)), family.score),
        )

    def options(self) -> list[Options]:
        """Return for each variable the parent sets that some order would choose."""
        return [self._options_of(j).arrays for j in range(len(self._rows))]

    def best_dag(self, order: Sequence[int]) -> list[Family]:
        """Each variable's best family among its predecessors."""
        place = np.argsort(order).tolist()
        return [row[self._best(j, place).parents] for j, row in enumerate(self._rows)]

    def score(self, order: Sequence[int]) -> float:
        """Return the score of the best DAG under this order."""
        place = np.argsort(order).tolist()
        return sum(self._best(j, place).score for j in range(len(place)))

    def removal_loss(self, cause: int, child: int, place: list[int]) -> float:
        """Nats lost if the child may not have this parent. `place` is each variable's position."""
        return self._best(child, place, cause).score - self._best(child, place).score

    def _best(self, j: int, place: list[int], without: int = -1) -> Option:
        for option in self._options_of(j).listed:
            if all(place[i] < place[j] and i != without for i in option.parents):
                return option
        return Option(np.inf, ())

    def _options_of(self, j: int) -> Ranking:
        if j not in self._options:
            families = list(self._rows[j].values())
            scores = zip(families, self._local_score.comparable(families), strict=True)
            options = undominated([Option(score - f.gain_bound, f.parents) for f, score in scores])
            self._options[j] = Ranking(options, Options.of(options))
        return self._options[j]
