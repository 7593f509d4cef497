"""The functions of the adjusted columns that the learners regress on."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.preprocessing import SplineTransformer

from losam.base.arrays import Floats, standardise

KNOTS = 7  # of each column's spline: more follow sharper bends, with more variance
HEAP = 0.1  # share of the rows on one value, from which it gets an indicator of its own
CURVED, INTERACTING = 40, 12  # columns that get curves, and products: the first so many


@dataclass(frozen=True)
class Features:
    """Functions of one column, each (n, k)."""

    lines: Floats  # standardised: its values or its levels' indicators, and any gaps' indicator
    curves: Floats  # B-splines, and a parabola for the tails
    contrasts: Floats  # standardised, to multiply with those of other columns

    @classmethod
    def of(cls, x: Floats, nominal: bool = False) -> "Features":
        """The features of x, in which NaN is a missing cell."""
        gaps, none = np.isnan(x), np.empty((len(x), 0))
        levels, counts = np.unique(x[~gaps], return_counts=True)
        if nominal or len(levels) <= 2:
            commonest = levels[np.argsort(-counts, kind="stable")]
            indicators = _varying(np.equal.outer(x, commonest[1:]))
            return cls(np.hstack([indicators, _varying(gaps[:, None])]), none, indicators[:, :3])
        heap = (x == levels[counts.argmax()]) & (counts.max() > HEAP * len(x))
        x = np.where(gaps, np.median(x[~gaps]), x)
        low, middle, high = np.quantile(x, [0.1, 0.5, 0.9])
        eased = np.arcsinh((x - middle) / (2 * (high - low) or x.std()))  # a line but for far tails
        warped = rankdata(x) / len(x) + eased / np.ptp(eased)  # knots follow both data and range
        contrasts = _varying(np.column_stack([eased, (eased - eased.mean()) ** 2]))
        splines = SplineTransformer(min(KNOTS, len(levels))).fit_transform(warped[:, None])
        splines = np.hstack([splines, contrasts[:, 1:] / 3])
        return cls(_varying(np.column_stack([x, heap, gaps])), splines, contrasts)


@dataclass(frozen=True)
class Dictionary:
    """The features of several columns together, on some rows."""

    lines: Floats
    curves: list[Floats]  # a block for each column
    contrasts: Floats
    products: Floats  # of two columns' contrasts

    @classmethod
    def of(cls, columns: Sequence[Features], rows: Any, n: int) -> "Dictionary":
        """On the n `rows`. The columns that are likeliest to confound must come first."""
        none, contrasts = np.empty((n, 0)), [own.contrasts[rows] for own in columns[:CURVED]]
        products = [
            (first[:, :, None] * second[:, None]).reshape(n, -1).astype(np.float32)
            for first, second in combinations(contrasts[:INTERACTING], 2)
        ]
        return cls(
            np.hstack([none, *(own.lines[rows] for own in columns)]),
            [own.curves[rows] for own in columns[:CURVED] if own.curves.size],
            np.hstack([none, *contrasts]),
            np.hstack([none.astype(np.float32), *products]),
        )

    def with_index(self, index: Floats) -> "Dictionary":
        """The dictionary with the curves of one more function of the columns."""
        curves = Features.of(index).curves
        blocks = [*self.curves, curves] if curves.size and self.lines.size else self.curves
        return Dictionary(self.lines, blocks, self.contrasts, self.products)


def _varying(columns: Any) -> Floats:
    """Those of the (n, k) columns that are not constant, standardised."""
    columns = columns.astype(float)
    return standardise(columns[:, np.ptp(columns, axis=0) > 0])
