"""What every source of data returns."""

from dataclasses import dataclass, replace

import numpy as np

from losam.base.arrays import Floats, Ints, standardise


@dataclass(frozen=True)
class Sample:
    X: Floats
    truth: Ints  # truth[i, j] = 1 is i -> j
    sortability: float = np.nan  # the R²-sortability reached, where a simulator limits it
    draws: int = 1
    confounded: Ints | None = None  # the pairs with a hidden common cause, where that is known
    shifts: Ints | None = None  # (n, d): how each variable was pushed in each row; 0 if it was not

    def shuffled(self, rng: np.random.Generator) -> "Sample":
        """The same sample with its columns in random order."""
        new = rng.permutation(len(self.truth))
        X = np.ascontiguousarray(self.X[:, new])
        index = np.ix_(new, new)
        confounded = None if self.confounded is None else self.confounded[index]
        shifts = None if self.shifts is None else self.shifts[:, new]
        return replace(self, X=X, truth=self.truth[index], confounded=confounded, shifts=shifts)

    def subsample(self, rng: np.random.Generator, n: int) -> "Sample":
        """n rows drawn without replacement, then standardised."""
        if n > len(self.X):
            raise ValueError(f"n is {n}, but the table has only {len(self.X)} rows")
        rows = rng.choice(len(self.X), n, replace=False)
        shifts = None if self.shifts is None else self.shifts[rows]
        return Sample(standardise(self.X[rows]), self.truth, shifts=shifts)
