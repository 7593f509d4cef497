"""What is known of a table beyond its numbers. In the numbers, NaN is a missing cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.base.arrays import Bools


@dataclass(frozen=True)
class Metadata:
    categorical: Bools  # (d,): its numbers are codes, with no order
    intervened: Bools  # (n, d): in this row, the variable did not follow its causes
    drop_outliers: bool = True  # treat them as missing

    @classmethod
    def none(cls, n: int, d: int) -> "Metadata":
        return cls(np.zeros(d, bool), np.zeros((n, d), bool))

    def relabelled(self, new: Sequence[int]) -> "Metadata":
        """For the table `X[:, new]`."""
        return Metadata(
            self.categorical[list(new)], self.intervened[:, list(new)], self.drop_outliers
        )

    def of_rows(self, rows: Any) -> "Metadata":
        return Metadata(self.categorical, self.intervened[rows], self.drop_outliers)
