"""The features of one covariate: linear terms, a spline basis and indicators."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.preprocessing import SplineTransformer

from losam.base.arrays import Floats, Ints, standardise
from losam.numerics.outliers import find_outliers

KNOTS = 7  # of each column's spline: more follow sharper bends, with more variance
MIN_SPIKE_FRACTION = 0.1  # of the rows on one value, which then gets its own indicator
# A category gets an indicator for each level, unless its levels are many or small. It is then
# absorbed as a fixed effect.
ALWAYS_INDICATOR_LEVELS = 12
MAX_INDICATOR_LEVELS = 50
MIN_ROWS_PER_INDICATOR = 25


class Features:
    """Features of the covariate x, in which NaN is a missing value. Each has shape (n, k).

    x may be treated as a `number`, as the `levels` of a category, or as both. `calendar` holds
    further features, such as the weekday of a date.
    """

    def __init__(
        self, x: Floats, number: bool = True, levels: bool = False, calendar: Floats | None = None
    ) -> None:
        self._x = x
        self._missing = np.isnan(x)
        self._distinct, self._counts = np.unique(x[~self._missing], return_counts=True)
        count = len(self._distinct)
        self._number = number and count > 2
        self._calendar = np.empty((len(x), 0)) if calendar is None else np.nan_to_num(calendar)
        many = count > ALWAYS_INDICATOR_LEVELS and count > min(
            MAX_INDICATOR_LEVELS, len(x) / MIN_ROWS_PER_INDICATOR
        )
        self._indicated = (levels and not many) or count <= 2
        self.large_category: Ints | None = (
            None  # each row's level, where they are too many for indicators
        )
        if levels and many:
            self.large_category = np.unique(x, return_inverse=True)[1]

    @property
    def raw(self) -> Floats:
        """Its values or indicators, median-imputed, with a missing indicator."""
        numbers = [np.where(self._missing, np.nanmedian(self._x), self._x)] if self._number else []
        return _varying(
            np.column_stack([*numbers, self._indicators, self._missing, self._calendar])
        )

    @cached_property
    def linear_terms(self) -> Floats:
        """The `raw` features, standardised, with outliers winsorised."""
        return self._linear_terms(self._filled) if self._number else _standard(self.raw)

    @cached_property
    def compressed(self) -> Floats:
        """The `linear_terms` under an arcsinh, so that a fit extrapolates gently."""
        return self._linear_terms(self._compressed) if self._number else self.linear_terms

    @cached_property
    def simple_terms(self) -> Floats:
        """A linear and a quadratic term, or indicators of the commonest levels."""
        if not self._number:
            return _standard(self._indicators[:, :3])
        compressed = self._compressed
        return _standard(np.column_stack([compressed, (compressed - compressed.mean()) ** 2]))

    @cached_property
    def splines(self) -> Floats:
        """A B-spline basis, and a quadratic term for the tails."""
        if not self._number:
            return np.empty((len(self._x), 0), np.float32)
        compressed = self._compressed
        transformed = rankdata(compressed) / len(compressed) + compressed / np.ptp(
            compressed
        )  # for both data and range
        knots = min(KNOTS, len(self._distinct))
        splines = SplineTransformer(knots).fit_transform(transformed[:, None])
        return np.hstack([splines, self.simple_terms[:, 1:] / 3], dtype=np.float32)

    @property
    def _indicators(self) -> Any:
        """An indicator of each level but the commonest, from common to rare."""
        commonest = self._distinct[np.argsort(-self._counts, kind="stable")]
        return np.equal.outer(self._x, commonest[1:] if self._indicated else [])

    @property
    def _filled(self) -> Floats:
        """Its values, median-imputed, with outliers winsorised."""
        observed = self._x[~self._missing]
        inliers = observed[~find_outliers(observed)]
        x = np.where(self._missing, np.median(observed), self._x)
        return x.clip(inliers.min(), inliers.max()) if np.ptp(inliers) else x

    @property
    def _compressed(self) -> Floats:
        x = self._filled
        low, middle, high = np.quantile(x, [0.1, 0.5, 0.9])
        return np.arcsinh((x - middle) / (2 * (high - low) or x.std()))

    def _linear_terms(self, values: Floats) -> Floats:
        columns = [values, self._indicators, self._missing, self._calendar]
        if self._counts.max() > MIN_SPIKE_FRACTION * len(values) and not self._indicated:
            columns.append(self._x == self._distinct[self._counts.argmax()])
        return _standard(np.column_stack(columns))


def _varying(columns: Any) -> Floats:
    """Return those of the (n, k) columns that are not constant."""
    columns = columns.astype(float)
    return columns[:, np.ptp(columns, axis=0) > 0]


def _standard(columns: Any) -> Floats:
    return standardise(_varying(columns)).astype(np.float32)
