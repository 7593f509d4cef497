"""What one estimate is made from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import Learner
from losam.effects.nuisance.folds import Folds


@dataclass(frozen=True)
class Sample:
    """Some rows of the table, with the adjusted columns. Arrays have an entry for each row."""

    rows: Ints  # their places in the table
    cause: Floats
    outcome: Floats
    weights: Floats  # how much of the population each stands for; they average 1
    covariates: Covariates
    strata: Sequence[Ints]  # rows are compared only within the levels of each
    clusters: Ints  # rows in different ones are independent
    fold: Ints
    learner: Learner
    randomised: bool = False  # the cause was drawn by lot
    times: Floats | None = None  # how long each row was followed, or its step in a panel

    @property
    def folds(self) -> Folds:
        """For cross-fitting on all of its rows."""
        return Folds(self.fold, self.weights)

    def of_rows(self, rows: Any, weights: Floats | None = None) -> "Sample":
        """These of its rows, perhaps with other weights for all."""
        weights = (self.weights if weights is None else weights)[rows]
        return replace(
            self,
            rows=self.rows[rows],
            cause=self.cause[rows],
            outcome=self.outcome[rows],
            weights=weights / weights.mean(),
            covariates=self.covariates.of_rows(rows),
            strata=[renumbered(level[rows]) for level in self.strata],
            clusters=renumbered(self.clusters[rows]),
            fold=self.fold[rows],
            times=None if self.times is None else self.times[rows],
        )


def renumbered(values: Any) -> Ints:
    """Each value's rank among the distinct ones."""
    return np.unique(values, return_inverse=True)[1]
