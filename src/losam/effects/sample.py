"""The rows and features that one estimate is made from."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from losam.base.arrays import Floats, Ints, standardise
from losam.effects.nuisance.features import Dictionary, Features
from losam.effects.nuisance.smooth import FOLDS
from losam.effects.question import LEAST_AT_LEVEL, Question
from losam.numerics.outliers import find_outliers
from losam.tables.options import ReadOptions
from losam.tables.table import Table

MOST_ROWS = 200_000  # of a longer table, a random so many are used
LEAST_KEPT, ENOUGH_ROWS = (
    0.3,
    1000,
)  # rows that dropping those with gaps must leave: share, or count
UNIT_Z = 1.645  # from which units with more of the cause have other outcomes for other reasons


@dataclass(frozen=True)
class Sample:
    """The rows that have the cause, the outcome and the adjusted columns."""

    rows: Ints
    cause: Floats
    outcome: Floats
    dictionary: Dictionary
    folds: Ints
    clusters: Ints


class Sampler:
    """Makes the sample for any adjustment set. The order of the table's rows plays no part."""

    def __init__(self, table: Table, question: Question, seed: int, options: ReadOptions) -> None:
        X, rng, self._question = table.values, np.random.default_rng(seed), question
        ends = [question.outcome, question.cause]
        others = sorted(set(range(X.shape[1])) - set(ends), key=lambda k: str(table.names[k]))
        unit = table.sheet.roles.get("unit")
        rows = np.lexsort([*([unit.values] if unit else []), *X[:, [*others, *ends]].T])
        rows = rows[~np.isnan(X[rows][:, ends]).any(axis=1)]
        # A gross error in the cause would swamp its curve. In the outcome, it may be a true tail.
        t, checked = (
            X[rows, question.cause],
            options.adjusts("outliers") and not question.has_levels,
        )
        far = find_outliers(t) if checked else np.zeros(len(t), bool)
        far &= (t < min(question.change)) | (t > max(question.change))
        self.outliers, rows = rows[far], rows[~far]
        self.rows = rows = rows[np.sort(rng.permutation(len(rows))[:MOST_ROWS])]
        self.outcome, self.cause = X[rows][:, ends].T
        self.gaps = np.isnan(X[rows])
        self.features = {k: Features.of(X[rows, k], table.sheet.fields[k].nominal) for k in others}
        self.unit_means: list[Features] = []
        if unit:  # a row with no unit is one of its own
            names = np.where(
                np.isnan(unit.values[rows]), -1 - np.arange(len(rows)), unit.values[rows]
            )
            self._clusters = np.unique(names, return_inverse=True)[1]
            if (count := self._clusters.max() + 1) < FOLDS:
                raise ValueError(
                    f"{unit.name!r} has {count} units, too few for a clustered interval. Adjust for"
                    " it as a column instead"
                )
            self._folds = (rng.permutation(count) % FOLDS)[self._clusters]
            self.unit_means = self._confounding_means() if options.adjusts("levels") else []
        else:  # the rows are sorted by the cause, so every fold gets its share of each value
            self._clusters = np.arange(len(rows))
            blocks = np.tile(range(FOLDS), (len(rows) // FOLDS + 1, 1))
            self._folds = rng.permuted(blocks, axis=1).ravel()[: len(rows)]
        both = standardise(np.column_stack([self.cause, self.outcome]))
        ties = {
            k: np.sum((own.contrasts.T @ both) ** 2, axis=0) for k, own in self.features.items()
        }
        self.ranking = sorted(others, key=lambda k: -float(np.prod(ties[k] + len(rows))))

    def sample(self, adjusted: Collection[int]) -> Sample:
        """The sample for these columns."""
        rows = self.complete_rows(adjusted)[0]
        columns = [self.features[k] for k in self.ranking if k in adjusted]
        if self.unit_means and any(
            own.lines.size for own in columns
        ):  # with the cause's mean, the others' are needed too
            lines, sizes = np.hstack([own.lines for own in columns]), np.bincount(self._clusters)
            means = np.array([np.bincount(self._clusters, x) / sizes for x in lines.T])
            columns.append(Features(means.T[self._clusters], lines[:, :0], lines[:, :0]))
        return self._of([*self.unit_means, *columns], rows)

    def unadjusted(self, adjusted: Collection[int]) -> Sample:
        """The same rows, with nothing to adjust for."""
        return self._of([], self.complete_rows(adjusted)[0])

    def complete_rows(self, adjusted: Collection[int]) -> tuple[Ints, list[int]]:
        """The rows that have these columns, and the columns with too many gaps to insist on."""
        kept, partly = np.ones(len(self.rows), bool), []
        levels = self._question.change if self._question.has_levels else ()
        for k in (k for k in self.ranking if k in adjusted and self.gaps[:, k].any()):
            fewer = kept & ~self.gaps[:, k]
            enough = fewer.sum() >= min(max(LEAST_KEPT * len(kept), 50), ENOUGH_ROWS)
            enough &= all(np.sum(self.cause[fewer] == at) >= LEAST_AT_LEVEL for at in levels)
            if enough and np.ptp(self.cause[fewer]) and np.ptp(self._clusters[fewer]):
                kept = fewer
            else:
                partly.append(k)
        return np.flatnonzero(kept), partly

    def _of(self, columns: list[Features], rows: Ints) -> Sample:
        return Sample(
            self.rows[rows],
            self.cause[rows],
            self.outcome[rows],
            Dictionary.of(columns, rows, len(rows)),
            self._folds[rows],
            np.unique(self._clusters[rows], return_inverse=True)[1],
        )

    def _confounding_means(self) -> list[Features]:
        """The units' means of the cause, if the outcome follows them too (Mundlak, 1978)."""
        which, question = self._clusters, self._question
        t = 1.0 * (self.cause == question.change[1]) if question.has_levels else self.cause
        means = (np.bincount(which, t) / np.bincount(which))[which]
        if min(np.var(t - means), np.var(means)) < 1e-3 * t.var():
            return []
        given, both = np.column_stack([np.ones(len(t)), t]), np.column_stack([means, self.outcome])
        both -= given @ np.linalg.lstsq(given, both)[0]
        sums = np.bincount(which, both[:, 0] * both[:, 1])
        return [Features.of(means)] * bool(abs(sums.sum()) > UNIT_Z * np.linalg.norm(sums))
