"""The features of the adjusted columns together, on some of the rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.features import Features

MAX_SPLINE_COVARIATES = 28  # columns that get curves: the first so many
MAX_INTERACTING_COVARIATES = 12  # and products


@dataclass(frozen=True)
class Covariates:
    """What a nuisance is a function of. The columns that are likeliest to confound come first.

    An index is one more function of them, such as an earlier fit, with a value for each row.
    """

    columns: Sequence[Features]
    rows: Ints  # among those of the features
    indices: Sequence[Floats] = ()

    def of_rows(self, rows: Any) -> "Covariates":
        """On these of its rows."""
        return Covariates(self.columns, self.rows[rows], [index[rows] for index in self.indices])

    def with_indices(self, *indices: Floats) -> "Covariates":
        """With these functions too, unless they are constant."""
        scaled = [(x - x.mean()) / x.std() for x in indices if x.std() > 1e-9 * np.abs(x).max()]
        return replace(self, indices=[*self.indices, *scaled])

    @property
    def width(self) -> int:
        """The number of lines."""
        return sum(column.lines.shape[1] for column in self.columns)

    def plain(self) -> Floats:
        """The columns as they are, with categories as indicators."""
        return self._joined(column.plain for column in self.columns)

    def lines(self) -> Floats:
        """The columns, standardised."""
        return self._joined(column.lines for column in self.columns)

    def eased(self) -> Floats:
        """The same with far tails drawn in."""
        return self._joined(column.eased for column in self.columns)

    def curves(self) -> list[Floats]:
        """A block of splines for each of the first columns that is a number."""
        blocks = (column.curves for column in self.columns[:MAX_SPLINE_COVARIATES])
        return [self._on_rows(block) for block in blocks if block.size]

    def contrasts(self) -> Floats:
        """A few simple functions of each of the first columns."""
        return self._joined(column.contrasts for column in self.columns[:MAX_SPLINE_COVARIATES])

    def products(self) -> Floats:
        """The product of each two of the first columns."""
        first = self._joined(
            column.contrasts[:, :1] for column in self.columns[:MAX_INTERACTING_COVARIATES]
        )
        i, j = np.triu_indices(first.shape[1], 1)
        return first[:, i] * first[:, j]

    def large_categories(self) -> list[Ints]:
        """Each row's level, in each column that has too many for indicators."""
        levels = (column.stratum for column in self.columns)
        return [level[self.rows] for level in levels if level is not None]

    def _joined(self, blocks: Iterable[Floats]) -> Floats:
        return np.hstack([np.empty((len(self.rows), 0), np.float32), *map(self._on_rows, blocks)])

    def _on_rows(self, block: Floats) -> Floats:
        return block if len(block) == len(self.rows) else block[self.rows]
