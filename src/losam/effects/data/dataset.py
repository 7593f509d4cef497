"""The rows of one question, in an order that does not depend on the file's."""

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.messages import option
from losam.effects.data.question import Question
from losam.effects.data.reading import Source
from losam.effects.data.request import Request
from losam.effects.data.typed_values import value_text
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.fixed_effects import within_variance_fraction
from losam.effects.nuisance.folds import FOLDS
from losam.effects.tuning import MIN_WITHIN_VARIANCE
from losam.numerics.outliers import find_outliers

MAX_ANALYSED_ROWS = 200_000  # of a longer table, a random so many are used


class Rows:
    """Arrays have an entry for each row that is used. NaN is a gap."""

    def __init__(self, source: Source, question: Question, request: Request) -> None:
        self.source = source
        self.table = source.table
        self.question = question
        self.request = request
        self.unit = self.table.sheet.roles.get("unit")
        names = self.table.names
        others = set(range(len(names))) - {question.outcome, question.treatment}
        self.others = sorted(others, key=lambda k: str(names[k]))
        rng = np.random.default_rng(request.seed)
        self.places, self.outliers = self._places(rng)  # in the table
        self.treatment = self.column(question.treatment)
        self.outcome = self.column(question.outcome)
        if question.event is not None:
            self.outcome = _indicator(self.outcome, question.event)
        self.times = self._described("duration" if question.horizon is not None else "time")
        if question.horizon is not None and self.times is not None:
            self.outcome = np.where(
                np.isnan(self.times), np.nan, self.outcome * (self.times <= question.horizon)
            )
        self.exposure = self.treatment  # as one number
        if question.is_discrete:
            self.exposure = _indicator(self.treatment, question.change[1])
        self.measured = ~np.isnan(self.treatment + self.outcome)  # the rows that have both
        weights = self._described("weights")
        self.weights = np.ones(len(self.places)) if weights is None else weights / weights.mean()
        self.clusters = self._clusters()
        self.fold = self._folds(rng)
        self.within_units = "time" in self.table.sheet.roles or bool(
            self.unit
            and request.reading.adjusts("levels")
            and self.varying_levels(self.clusters) >= FOLDS
        )
        self.fixed_effects = self._strata()  # whatever is adjusted for

    @property
    def change_texts(self) -> tuple[str, str]:
        """The two ends of the change, as the user would write them."""
        field = self.table.sheet.fields[self.question.treatment]
        start, end = self.question.change
        exact = self.question.is_discrete or self.request.change is not None
        exact = exact or value_text(field, start) == value_text(field, end)
        return value_text(field, start, exact), value_text(field, end, exact)

    def column(self, k: int) -> Floats:
        """The values of one of the table's columns."""
        return self.table.values[self.places, k]

    def varying_levels(self, level: Ints) -> int:
        """The number of levels within which the cause varies."""
        pairs = np.unique([level[self.measured], self.exposure[self.measured]], axis=1)
        return int(np.sum(np.bincount(pairs[0].astype(int)) > 1))

    def within_variance_fraction(self, strata: list[Ints]) -> float:
        """The share of the cause's variance that is left within these strata."""
        rows = self.measured
        return within_variance_fraction(
            self.exposure[rows], [renumbered(level[rows]) for level in strata]
        )

    def _described(self, role: str) -> Floats | None:
        field = self.table.sheet.roles.get(role)
        return None if field is None else field.values[self.places]

    def _strata(self) -> list[Ints]:
        roles = self.table.sheet.roles
        if "time" not in roles:
            return [self.clusters] if self.within_units else []
        strata = [self.clusters, renumbered(self.times)]
        if self.within_variance_fraction(strata) < MIN_WITHIN_VARIANCE:
            cause = self.table.names[self.question.treatment]
            unit, time = roles["unit"].name, roles["time"].name
            raise ValueError(
                f"{cause!r} changes alike in every {unit!r}, or not at all, so the panel holds no"
                f" comparison. Name {time!r} in {option('before')}, and not in {option('time')}"
            )
        return strata

    def _places(self, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """The rows that are used, sorted by the cause; and those with a gross error in it."""
        X = self.table.values
        question = self.question
        keys = [field.values for field in self.table.sheet.roles.values()]
        keys += [X[:, k] for k in (*self.others, question.outcome, question.treatment)]
        rows = np.lexsort(keys)
        t = X[rows, question.treatment]
        far = np.zeros(len(t), bool)
        # A gross error in the cause would swamp its curve. In the outcome, it may be a true tail.
        if self.request.reading.adjusts("outliers") and not question.is_discrete:
            far[~np.isnan(t)] = find_outliers(t[~np.isnan(t)])
            far &= (t < min(question.change)) | (t > max(question.change))
        kept = rows[~far]
        if "time" in self.table.sheet.roles:  # a sample would be full of holes
            return kept, rows[far]
        return kept[np.sort(rng.permutation(len(kept))[:MAX_ANALYSED_ROWS])], rows[far]

    def _clusters(self) -> Ints:
        """A row with no unit is a cluster of its own."""
        alone = np.arange(len(self.places))
        if not self.unit:
            return alone
        names = self.unit.values[self.places]
        clusters = renumbered(np.where(np.isnan(names), -1 - alone, names))
        if clusters.max() + 1 < FOLDS:
            advice = "Adjust for it as a column instead"
            if "time" in self.table.sheet.roles:
                advice = "Name it and the time as columns to adjust for instead"
            raise ValueError(
                f"{self.unit.name!r} has {clusters.max() + 1} units, too few for a clustered"
                f" interval. {advice}"
            )
        return clusters

    def _folds(self, rng: np.random.Generator) -> Ints:
        """Clusters go whole into folds, and each fold gets its share of each value of the cause."""
        sizes = np.bincount(self.clusters)
        ranks = np.bincount(self.clusters, np.arange(len(self.places))) / sizes
        blocks = np.tile(range(FOLDS), (len(sizes) // FOLDS + 1, 1))
        fold = np.empty(len(sizes), int)
        fold[np.argsort(ranks, kind="stable")] = rng.permuted(blocks, axis=1).ravel()[: len(fold)]
        return fold[self.clusters]


def _indicator(values: Floats, level: float) -> Floats:
    return np.where(np.isnan(values), np.nan, values == level)
