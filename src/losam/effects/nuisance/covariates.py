"""The features of all covariates together, on a subset of the rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.features import Features

MAX_SPLINE_COVARIATES = 28  # the first so many get a spline basis
MAX_INTERACTING_COVARIATES = 12  # the first so many get pairwise interactions


@dataclass(frozen=True)
class Covariates:
    """The inputs of a nuisance function. The likeliest confounders come first.

    An index is a further function of the covariates, such as an earlier fit.
    """

    columns: Sequence[Features]
    rows: Ints  # among those of the features
    indices: Sequence[Floats] = ()

    def of_rows(self, rows: Any) -> "Covariates":
        """Return the same covariates on a subset of the rows."""
        return Covariates(self.columns, self.rows[rows], [index[rows] for index in self.indices])

    def with_indices(self, *indices: Floats) -> "Covariates":
        """Return the covariates with these indices added, unless they are constant."""
        scaled = [(x - x.mean()) / x.std() for x in indices if x.std() > 1e-9 * np.abs(x).max()]
        return replace(self, indices=[*self.indices, *scaled])

    @property
    def width(self) -> int:
        """The number of linear terms."""
        return sum(column.linear_terms.shape[1] for column in self.columns)

    def raw(self) -> Floats:
        """Return the untransformed covariates, with categories as indicators."""
        return self._joined(column.raw for column in self.columns)

    def linear_terms(self) -> Floats:
        """Return the standardised covariates."""
        return self._joined(column.linear_terms for column in self.columns)

    def compressed(self) -> Floats:
        """Return the standardised covariates, with their tails compressed."""
        return self._joined(column.compressed for column in self.columns)

    def splines(self) -> list[Floats]:
        """Return a spline basis for each of the first numeric covariates."""
        blocks = (column.splines for column in self.columns[:MAX_SPLINE_COVARIATES])
        return [self._on_rows(block) for block in blocks if block.size]

    def simple_terms(self) -> Floats:
        """Return a linear and a quadratic term, or a few indicators, for each first covariate."""
        return self._joined(column.simple_terms for column in self.columns[:MAX_SPLINE_COVARIATES])

    def products(self) -> Floats:
        """Return the pairwise interactions of the first covariates."""
        first = self._joined(
            column.simple_terms[:, :1] for column in self.columns[:MAX_INTERACTING_COVARIATES]
        )
        i, j = np.triu_indices(first.shape[1], 1)
        return first[:, i] * first[:, j]

    def large_categories(self) -> list[Ints]:
        """Return each row's level in each category that has too many for indicators."""
        levels = (column.large_category for column in self.columns)
        return [level[self.rows] for level in levels if level is not None]

    def _joined(self, blocks: Iterable[Floats]) -> Floats:
        return np.hstack([np.empty((len(self.rows), 0), np.float32), *map(self._on_rows, blocks)])

    def _on_rows(self, block: Floats) -> Floats:
        return block if len(block) == len(self.rows) else block[self.rows]
