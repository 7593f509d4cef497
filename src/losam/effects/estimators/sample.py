"""The arrays from which one estimate is made."""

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
    """A subset of the observations, with their covariates. Arrays have an entry for each."""

    rows: Ints  # their places in the table
    treatment: Floats
    outcome: Floats
    weights: Floats  # sampling weights, which average 1
    covariates: Covariates
    fixed_effects: Sequence[Ints]  # each row's level of each
    clusters: Ints  # rows in different ones are independent
    fold: Ints
    learner: Learner
    randomised: bool = False  # the treatment was assigned at random
    times: Floats | None = None  # the follow-up time, or the period in a panel

    @property
    def folds(self) -> Folds:
        """The folds for cross-fitting on all its rows."""
        return Folds(self.fold, self.weights)

    def of_rows(self, rows: Any, weights: Floats | None = None) -> "Sample":
        """Return the sample of these rows, perhaps with other weights."""
        weights = (self.weights if weights is None else weights)[rows]
        return replace(
            self,
            rows=self.rows[rows],
            treatment=self.treatment[rows],
            outcome=self.outcome[rows],
            weights=weights / weights.mean(),
            covariates=self.covariates.of_rows(rows),
            fixed_effects=[renumbered(level[rows]) for level in self.fixed_effects],
            clusters=renumbered(self.clusters[rows]),
            fold=self.fold[rows],
            times=None if self.times is None else self.times[rows],
        )


def renumbered(values: Any) -> Ints:
    """Return each value's rank among the distinct values."""
    return np.unique(values, return_inverse=True)[1]
