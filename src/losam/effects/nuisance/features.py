"""The functions of one column that the learners regress on."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.preprocessing import SplineTransformer

from losam.base.arrays import Floats, Ints, standardise
from losam.numerics.outliers import find_outliers

KNOTS = 7  # of each column's spline: more follow sharper bends, with more variance
MIN_SPIKE_FRACTION = (
    0.1  # share of the rows on one value, from which it gets an indicator of its own
)
# A category gets an indicator for each level unless they are many or small. Then its rows are
# compared within their levels, which needs no fit for each.
ALWAYS_INDICATOR_LEVELS = 12  # always get indicators
MAX_INDICATOR_LEVELS = 50
MIN_ROWS_PER_INDICATOR = 25


class Features:
    """Functions of the column x, in which NaN is a missing cell. Each is (n, k).

    Its values may be a `number`, the `levels` of a category, or both. `calendar` holds more
    functions of it, such as the weekday of a date.
    """

    def __init__(
        self, x: Floats, number: bool = True, levels: bool = False, calendar: Floats | None = None
    ) -> None:
        self._x = x
        self._gaps = np.isnan(x)
        self._distinct, self._counts = np.unique(x[~self._gaps], return_counts=True)
        count = len(self._distinct)
        self._number = number and count > 2
        self._calendar = np.empty((len(x), 0)) if calendar is None else np.nan_to_num(calendar)
        many = count > ALWAYS_INDICATOR_LEVELS and count > min(
            MAX_INDICATOR_LEVELS, len(x) / MIN_ROWS_PER_INDICATOR
        )
        self._indicated = (levels and not many) or count <= 2
        self.stratum: Ints | None = None  # each row's level, where they are too many for indicators
        if levels and many:
            self.stratum = np.unique(x, return_inverse=True)[1]

    @property
    def plain(self) -> Floats:
        """Its values or its levels' indicators, and any gaps' indicator. A gap holds the median."""
        numbers = [np.where(self._gaps, np.nanmedian(self._x), self._x)] if self._number else []
        return _varying(np.column_stack([*numbers, self._indicators, self._gaps, self._calendar]))

    @cached_property
    def lines(self) -> Floats:
        """Much the same, standardised."""
        return self._lines(self._filled) if self._number else _standard(self.plain)

    @cached_property
    def eased(self) -> Floats:
        """`lines` with far tails drawn in, so that a fit on them does not run away there."""
        return self._lines(self._eased) if self._number else self.lines

    @cached_property
    def contrasts(self) -> Floats:
        """Standardised: a line and a parabola, or the indicators of the commonest levels."""
        if not self._number:
            return _standard(self._indicators[:, :3])
        eased = self._eased
        return _standard(np.column_stack([eased, (eased - eased.mean()) ** 2]))

    @cached_property
    def curves(self) -> Floats:
        """B-splines, and a parabola for the tails."""
        if not self._number:
            return np.empty((len(self._x), 0), np.float32)
        eased = self._eased
        warped = rankdata(eased) / len(eased) + eased / np.ptp(eased)  # for both data and range
        knots = min(KNOTS, len(self._distinct))
        splines = SplineTransformer(knots).fit_transform(warped[:, None])
        return np.hstack([splines, self.contrasts[:, 1:] / 3], dtype=np.float32)

    @property
    def _indicators(self) -> Any:
        """Of each level but the commonest, from common to rare."""
        commonest = self._distinct[np.argsort(-self._counts, kind="stable")]
        return np.equal.outer(self._x, commonest[1:] if self._indicated else [])

    @property
    def _filled(self) -> Floats:
        """Its values with the median in each gap, and gross errors at the end of the rest."""
        seen = self._x[~self._gaps]
        sound = seen[~find_outliers(seen)]
        x = np.where(self._gaps, np.median(seen), self._x)
        return x.clip(sound.min(), sound.max()) if np.ptp(sound) else x

    @property
    def _eased(self) -> Floats:
        x = self._filled
        low, middle, high = np.quantile(x, [0.1, 0.5, 0.9])
        return np.arcsinh((x - middle) / (2 * (high - low) or x.std()))

    def _lines(self, values: Floats) -> Floats:
        columns = [values, self._indicators, self._gaps, self._calendar]
        if self._counts.max() > MIN_SPIKE_FRACTION * len(values) and not self._indicated:
            columns.append(self._x == self._distinct[self._counts.argmax()])
        return _standard(np.column_stack(columns))


def _varying(columns: Any) -> Floats:
    """Those of the (n, k) columns that are not constant."""
    columns = columns.astype(float)
    return columns[:, np.ptp(columns, axis=0) > 0]


def _standard(columns: Any) -> Floats:
    return standardise(_varying(columns)).astype(np.float32)
