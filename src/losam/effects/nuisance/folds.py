"""Cross-fitting: each row is predicted by a fit that left its fold out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, Ints

FOLDS = 5


@dataclass(frozen=True)
class Folds:
    """Each row's fold, and its weight in a fit. Rows of weight 0 are only predicted."""

    fold: Ints
    weights: Floats

    @property
    def training(self) -> Bools:
        """The rows that are learnt from."""
        return self.weights > 0

    def among(self, rows: Bools) -> "Folds":
        """The same folds, to learn from these rows alone."""
        return replace(self, weights=np.where(rows, self.weights, 0.0))

    def splits(self, most: int | None = None) -> Iterator[tuple[Ints, Ints]]:
        """For each fold: the rows to fit on, at `most` so many, and the rows to predict."""
        for fold in np.unique(self.fold):
            held_out = self.fold == fold
            fitted = self.training & ~held_out
            rows = np.flatnonzero(fitted if fitted.any() else self.training)  # one cluster
            if most and len(rows) > most:
                rows = rows[np.linspace(0, len(rows) - 1, most).astype(int)]
            yield rows, np.flatnonzero(held_out)

    def fit_options(self, rows: Ints) -> dict[str, Any]:
        """The keywords of scikit-learn's `fit` for these rows. Equal weights need none."""
        weights = self.weights[rows]
        return {"sample_weight": weights / weights.mean()} if np.ptp(weights) else {}

    def mean(self, values: Floats | Bools) -> Any:
        """The weighted mean over the training rows."""
        return np.average(values[self.training], axis=0, weights=self.weights[self.training])
