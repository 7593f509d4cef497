"""What is known of a table beyond its numbers. In the numbers, NaN is a missing cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from losam.base.arrays import Bools


@dataclass(frozen=True)
class Metadata:
    """Which columns are categories, (d,), and which cells were set by intervention, (n, d)."""

    categorical: Bools  # (d,): its numbers are codes, with no order
    intervened: Bools  # (n, d): in this row, the variable did not follow its causes
    drop_outliers: bool = True  # treat them as missing
    # By column, the values that stand for an unseen one beyond them, which is what acts.
    limits: dict[int, tuple[float, ...]] = field(default_factory=dict)

    @classmethod
    def none(cls, n: int, d: int) -> "Metadata":
        return cls(np.zeros(d, bool), np.zeros((n, d), bool))

    def relabelled(self, new: Sequence[int]) -> "Metadata":
        """Return the same metadata for the data `X[:, new]`."""
        limits = {k: self.limits[old] for k, old in enumerate(new) if old in self.limits}
        return Metadata(
            self.categorical[list(new)], self.intervened[:, list(new)], self.drop_outliers, limits
        )

    def of_rows(self, rows: Any) -> "Metadata":
        return replace(self, intervened=self.intervened[rows])
