"""What every source of data returns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, Ints, standardise


@dataclass(frozen=True)
class Sample:
    """A data set of shape (n, d), with the adjacency matrix of its true graph."""

    X: Floats
    truth: Ints  # truth[i, j] = 1 is i -> j
    sortability: float = np.nan  # the R²-sortability reached, where a simulator limits it
    draws: int = 1
    confounded: Ints | None = None  # the pairs with a hidden common cause, where that is known
    shifts: Ints | None = None  # (n, d): each variable's soft intervention in each row, or 0
    categorical: Bools | None = None  # (d,): the columns whose numbers are codes
    tiered: bool = False  # `truth` says only which directions are possible, and claims no edge
    weight: float = 1.0  # in a mean over the seeds
    by_lot: Bools | None = None  # (d,): the treatment of a trial, which only outcomes may follow
    raw: Floats | None = None  # X in its own units, where X is standardised

    @classmethod
    def standardised(cls, raw: Floats, truth: Ints, **more: Any) -> "Sample":
        """Return the sample of these values with standardised columns."""
        return cls(standardise(raw), truth, raw=raw, **more)

    def unstandardised(self) -> "Sample":
        """Return the same sample in its own units."""
        assert self.raw is not None
        return replace(self, X=self.raw, raw=None)

    def shuffled(self, rng: np.random.Generator) -> "Sample":
        """The same sample with its columns in random order."""
        new = rng.permutation(len(self.truth))
        X = np.ascontiguousarray(self.X[:, new])
        index = np.ix_(new, new)
        confounded = None if self.confounded is None else self.confounded[index]
        shifts = None if self.shifts is None else self.shifts[:, new]
        categorical = None if self.categorical is None else self.categorical[new]
        return replace(
            self,
            X=X,
            raw=None if self.raw is None else np.ascontiguousarray(self.raw[:, new]),
            truth=self.truth[index],
            confounded=confounded,
            shifts=shifts,
            categorical=categorical,
            by_lot=None if self.by_lot is None else self.by_lot[new],
        )

    def subsample(self, rng: np.random.Generator, n: int) -> "Sample":
        """n rows drawn without replacement, then standardised."""
        if n > len(self.X):
            raise ValueError(f"n is {n}, but the table has only {len(self.X)} rows")
        rows = rng.choice(len(self.X), n, replace=False)
        shifts = None if self.shifts is None else self.shifts[rows]
        return replace(self, X=standardise(self.X[rows]), raw=self.X[rows], shifts=shifts)
