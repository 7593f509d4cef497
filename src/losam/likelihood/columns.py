"""Each column made ready to be a cause and to be an effect."""

import numpy as np
from scipy.special import gammaincc

from losam.likelihood.traits import Traits
from losam.noise.choice import SKEWED, models_for
from losam.numerics.arrays import Bools, Floats, private_stream, standardise
from losam.numerics.entropy import spread_ties
from losam.numerics.monotone import most_gaussian
from losam.numerics.outliers import gross_errors
from losam.numerics.smoothers import warp
from losam.numerics.threads import each

VERY_SKEWED = 0.2  # nats a row that a transform gains, from which it is the column's main view
LEAST_ROWS = 15
COINCIDENCE = 0.001


class Column:
    """Arrays have an entry for every row. Where a cell is not `known`, it is some known one's."""

    def __init__(
        self, x: Floats, known: Bools, categorical: bool, free: Bools, rng: np.random.Generator
    ) -> None:
        self.known, self.categorical = known, categorical
        self.recorded = x = np.where(known, x, rng.choice(x[known], len(x)))
        # Rounded to float32, so that a change of units leaves not even a difference in rounding.
        self.values = y = standardise(x).astype(np.float32).astype(float)
        levels = np.unique(y)
        self.levels = len(levels)
        self.ranked = spread_ties(y, rng)
        self.view = y
        self.lines = self.tamed = self.plain = y[None]
        if categorical and self.levels > 2:
            self.lines = self.tamed = self.plain = (levels[1:, None] == y).astype(float)
        elif self.levels > 4:
            transform, gain = most_gaussian(y)
            tamed = standardise(transform(y)[0])
            if gain > SKEWED:
                self.lines = np.array([y, tamed])
            if gain > VERY_SKEWED:
                self.view, self.tamed = tamed, tamed[None]
        self.warped = warp(self.view) if self.levels > 2 and not categorical else None

        # As an effect, it has only the rows in which it was seen and followed its causes.
        self.rows = np.flatnonzero(known & free)
        own = y[self.rows]
        varies = len(own) >= LEAST_ROWS and np.ptp(own) > 0
        self.models = models_for(own, categorical, rng) if varies else []


def prepared(X: Floats, traits: Traits, seed: int) -> tuple[list[Column], Bools]:
    """The columns, and (n, d) the gross errors, which are then treated as missing."""
    known, gross = ~np.isnan(X), np.zeros(X.shape, bool)
    for j in np.flatnonzero(~traits.categorical):
        natural = known[:, j] & (~traits.set_by_hand[:, j] | traits.set_by_hand[:, j].all())
        if natural.sum() >= LEAST_ROWS:
            gross[natural, j] = gross_errors(X[natural, j])
    gross &= ~_accounted_for(X, gross)
    known &= ~gross
    without_rows = known & (gross.sum(axis=1, keepdims=True) < 2)  # two errors condemn a row

    def column(j: int) -> Column:
        x = X[:, j]
        kept = without_rows[:, j] if len(np.unique(x[without_rows[:, j]])) > 1 else known[:, j]
        return Column(
            x,
            kept.copy(),
            bool(traits.categorical[j]),
            ~traits.set_by_hand[:, j],
            private_stream(seed, j),
        )

    return each(column, range(X.shape[1])), gross


def _accounted_for(X: Floats, gross: Bools) -> Bools:
    """Far values are no errors if their rows also stand out, soundly, in some other column."""
    out = np.zeros(X.shape, bool)
    suspects = np.flatnonzero(gross.sum(axis=0) > 1)
    ordered = np.sort(X, axis=0) if len(suspects) else X
    for j in suspects:
        above = X[:, j] > np.nanmedian(X[:, j])
        for rows in (gross[:, j] & above, gross[:, j] & ~above):
            for i in range(X.shape[1]):
                values = X[rows & ~gross[:, i], i]
                values, seen = values[~np.isnan(values)], np.searchsorted(ordered[:, i], np.nan)
                lower = np.searchsorted(ordered[:, i], values, "right") / seen
                upper = 1 - np.searchsorted(ordered[:, i], values) / seen
                fisher = -min(np.log(lower).sum(), np.log(upper).sum())
                if len(values) > 1 and gammaincc(len(values), fisher) < COINCIDENCE / X.shape[1]:
                    out[rows, j] = True
    return out
