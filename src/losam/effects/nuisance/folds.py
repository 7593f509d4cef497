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
        """Whether each row is used in fitting."""
        return self.weights > 0

    def among(self, rows: Bools) -> "Folds":
        """Return the same folds, with only these rows used in fitting."""
        return replace(self, weights=np.where(rows, self.weights, 0.0))

    def splits(self, max_rows: int | None = None) -> Iterator[tuple[Ints, Ints]]:
        """Yield for each fold the rows to fit on, at most `max_rows`, and the rows to predict."""
        for fold in np.unique(self.fold):
            held_out = self.fold == fold
            fitted = self.training & ~held_out
            rows = np.flatnonzero(fitted if fitted.any() else self.training)  # one cluster
            if max_rows and len(rows) > max_rows:
                rows = rows[np.linspace(0, len(rows) - 1, max_rows).astype(int)]
            yield rows, np.flatnonzero(held_out)

    def fit_options(self, rows: Ints) -> dict[str, Any]:
        """Return the keywords of scikit-learn's `fit`. Equal weights need none."""
        weights = self.weights[rows]
        return {"sample_weight": weights / weights.mean()} if np.ptp(weights) else {}

    def mean(self, values: Floats | Bools) -> Any:
        """Return the weighted mean over the training rows."""
        return np.average(values[self.training], axis=0, weights=self.weights[self.training])
