"""What a search may not do, as matrices over column indices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from losam.base.arrays import Bools
from losam.base.graphs import topological_order


@dataclass(frozen=True)
class Constraints:
    """Background knowledge as (d, d) masks, in which [i, j] speaks of i -> j."""

    before: Bools  # [i, j]: i precedes j in the order; transitive
    required: Bools  # [i, j]: the edge i -> j
    forbidden: Bools

    @classmethod
    def none(cls, d: int) -> "Constraints":
        return cls(*np.zeros((3, d, d), dtype=bool))

    def pinned(self, order: Sequence[int]) -> "Constraints":
        """Return these constraints, with the whole order fixed."""
        place = np.argsort(order)
        return Constraints(place[:, None] < place, self.required, self.forbidden)

    def with_ahead(self, first: int, second: int) -> "Constraints":
        """Return these constraints, with `first` before `second` too."""
        no_later = self.before | np.eye(len(self.before), dtype=bool)
        new = np.outer(no_later[:, first], no_later[second])
        return Constraints(self.before | new, self.required, self.forbidden)

    def fixes_order(self) -> bool:
        return bool(2 * self.before.sum() == len(self.before) * (len(self.before) - 1))

    def relabelled(self, new: Sequence[int]) -> "Constraints":
        """Return the same constraints for the data `X[:, new]`."""
        index = np.ix_(new, new)
        return Constraints(self.before[index], self.required[index], self.forbidden[index])

    def allowed(self) -> Bools:
        """[i, j]: i may be a parent of j."""
        return ~(self.forbidden | self.before.T | np.eye(len(self.before), dtype=bool))

    def repaired(self, order: Sequence[int]) -> list[int]:
        """`order`, with each variable held back until all that must precede it are placed."""
        return topological_order(self.before, np.argsort(order))
