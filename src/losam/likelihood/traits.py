"""What is known of a table beyond its numbers. In the numbers, NaN is a missing cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.numerics.arrays import Bools


@dataclass(frozen=True)
class Traits:
    categorical: Bools  # (d,): its numbers are codes, with no order
    set_by_hand: Bools  # (n, d): in this row, the variable did not follow its causes

    @classmethod
    def none(cls, n: int, d: int) -> "Traits":
        return cls(np.zeros(d, bool), np.zeros((n, d), bool))

    def relabelled(self, new: Sequence[int]) -> "Traits":
        """For the table `X[:, new]`."""
        return Traits(self.categorical[list(new)], self.set_by_hand[:, list(new)])

    def of_rows(self, rows: Any) -> "Traits":
        return Traits(self.categorical, self.set_by_hand[rows])
