"""Each column made ready to be a cause and to be an effect."""

from functools import cached_property

import numpy as np
from scipy.special import gammaincc

from losam.base.arrays import Bools, Floats, private_stream, standardise
from losam.numerics.entropy import dequantise_heaps
from losam.numerics.monotone import most_gaussian
from losam.numerics.outliers import find_outliers
from losam.numerics.smoothers import rank_transform
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.metadata import Metadata
from losam.structure.noise.candidates import models_for


class Column:
    """Arrays have an entry for every row. Where a cell is not `known`, it is some known one's."""

    def __init__(
        self, x: Floats, known: Bools, categorical: bool, free: Bools, rng: np.random.Generator
    ) -> None:
        self.known = known
        self.complete = bool(known.all())
        self.categorical = categorical
        self.recorded = x = np.where(known, x, rng.choice(x[known], len(x)))
        x = _pooled(x) if categorical else x
        # Rounded to float32, so that a change of units leaves not even a difference in rounding.
        self.values = y = standardise(x).astype(np.float32).astype(float)
        levels = np.unique(y)
        self.levels = len(levels)
        self.dequantised = dequantise_heaps(y, rng)
        self.design_column = y
        self.lines = self.gaussianised = self.plain = y[None]
        if categorical and self.levels > 2:
            self.lines = self.gaussianised = self.plain = (levels[1:, None] == y).astype(float)
        elif self.levels > 4:
            transform, gain = most_gaussian(y)
            gaussianised = standardise(transform(y)[0])
            if gain > tuning.SKEWED:
                self.lines = np.array([y, gaussianised])
            if gain > tuning.VERY_SKEWED:
                self.design_column = gaussianised
                self.gaussianised = gaussianised[None]
        self.ranked = (
            rank_transform(self.design_column) if self.levels > 2 and not categorical else None
        )

        # As an effect, it has only the rows in which it was seen and followed its causes.
        self.rows = np.flatnonzero(known & free)
        self.free_rows = int(free.sum())  # with those in which it followed them unseen
        observed = y[self.rows]
        varies = len(observed) >= tuning.MIN_ROWS and np.ptp(observed) > 0
        self.models = models_for(observed, categorical, rng) if varies else []

    @cached_property
    def contrasts(self) -> Floats:
        """The (k, n) centred contrasts: linear and quadratic in its ranks, or its indicators."""
        terms = self.plain
        if self.ranked is not None:
            terms = np.array([self.ranked, (self.ranked - self.ranked.mean()) ** 2])
        return (terms - terms.mean(axis=1, keepdims=True)).astype(np.float32)


def _pooled(codes: Floats) -> Floats:
    """A category's codes, with its rare levels as the commonest of them."""
    levels, which, counts = np.unique(codes, return_inverse=True, return_counts=True)
    rare = counts < min(tuning.RARE_LEVEL * len(codes), 2 * tuning.MIN_ROWS)
    commonest_rare = levels[np.argmax(np.where(rare, counts, 0))]
    return np.where(rare, commonest_rare, levels)[which]


def prepared(X: Floats, metadata: Metadata, seed: int) -> tuple[list[Column], Bools]:
    """The columns, and (n, d) the outliers, which are then treated as missing."""
    known = ~np.isnan(X)
    outliers = np.zeros(X.shape, bool)
    for j in np.flatnonzero(~metadata.categorical & metadata.drop_outliers):
        natural = known[:, j] & (~metadata.intervened[:, j] | metadata.intervened[:, j].all())
        if natural.sum() >= tuning.MIN_ROWS:
            outliers[natural, j] = find_outliers(X[natural, j])
    outliers &= ~_accounted_for(X, outliers)
    known &= ~outliers
    without_rows = known & (outliers.sum(axis=1, keepdims=True) < 2)  # two errors condemn a row

    def column(j: int) -> Column:
        x = X[:, j]
        kept = without_rows[:, j] if len(np.unique(x[without_rows[:, j]])) > 1 else known[:, j]
        return Column(
            x,
            kept.copy(),
            bool(metadata.categorical[j]),
            ~metadata.intervened[:, j],
            private_stream(seed, j),
        )

    return each(column, range(X.shape[1])), outliers


def _accounted_for(X: Floats, outliers: Bools) -> Bools:
    """Far values are no errors if their rows also stand out, soundly, in some other column."""
    out = np.zeros(X.shape, bool)
    suspects = np.flatnonzero(outliers.sum(axis=0) > 1)
    ordered = np.sort(X, axis=0) if len(suspects) else X
    for j in suspects:
        above = X[:, j] > np.nanmedian(X[:, j])
        for rows in (outliers[:, j] & above, outliers[:, j] & ~above):
            for i in range(X.shape[1]):
                values = X[rows & ~outliers[:, i], i]
                values = values[~np.isnan(values)]
                seen = np.searchsorted(ordered[:, i], np.nan)
                lower = np.searchsorted(ordered[:, i], values, "right") / seen
                upper = 1 - np.searchsorted(ordered[:, i], values) / seen
                # Fisher's combination of the rows' tail probabilities in column i
                fisher = -min(np.log(lower).sum(), np.log(upper).sum())
                level = tuning.OUTLIER_LEVEL / X.shape[1]
                if len(values) > 1 and gammaincc(len(values), fisher) < level:
                    out[rows, j] = True
    return out
