"""The observations that are analysed, in an order that does not depend on the file's."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.base.checks import MIN_ROWS
from losam.base.messages import option
from losam.base.notices import Kind
from losam.effects.data.clusters import implied_clusters, levels_of
from losam.effects.data.panel import first_changes
from losam.effects.data.question import Question
from losam.effects.data.reading import Source
from losam.effects.data.request import Request
from losam.effects.data.requirements import Requirements
from losam.effects.data.typed_values import value_text
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.fixed_effects import is_constant_within, within_variance_fraction
from losam.effects.nuisance.folds import FOLDS
from losam.effects.tuning import MIN_CELL_CLUSTERS, MIN_WITHIN_VARIANCE
from losam.numerics.outliers import find_outliers
from losam.tables.sheet import Field

MAX_ANALYSED_ROWS = 200_000  # a larger data set is subsampled at random
MAX_RARE_FRACTION = 0.25  # of the rows, for an event or a dose to be oversampled


class Dataset:
    """The arrays of one question. Each has an entry for each analysed row, with NaN if missing."""

    def __init__(
        self, source: Source, question: Question, request: Request, requirements: Requirements
    ) -> None:
        self.requirements = requirements
        self.source = source
        self.table = source.table
        self.question = question
        self.request = request
        self.unit = self.table.sheet.roles.get("unit")
        names = self.table.names
        others = set(range(len(names))) - {question.outcome, question.treatment}
        self.others = sorted(others, key=lambda k: str(names[k]))
        rng = np.random.default_rng(request.seed)
        rows, self.outliers = self._rows()
        kept, inverse_fractions = self._subsample(rows, rng)
        self.places = rows[kept]  # in the table
        self.treatment = self.column(question.treatment)
        self.outcome = self.column(question.outcome)
        if question.event is not None:
            self.outcome = _indicator(self.outcome, question.event)
        self.times = self._described("duration" if question.horizon is not None else "time")
        if question.horizon is not None and self.times is not None:
            self.outcome = np.where(
                np.isnan(self.times), np.nan, self.outcome * (self.times <= question.horizon)
            )
        self.exposure = self.treatment  # or the indicator of its second level
        if question.is_discrete:
            self.exposure = _indicator(self.treatment, question.change[1])
        self.observed = ~np.isnan(self.treatment + self.outcome)  # both are
        weights = self._described("weights")
        weights = inverse_fractions * (1 if weights is None else weights)
        self.weights = weights / weights.mean()
        self.units = self._units()
        self.clusters, self.clustered_by = self._clusters()
        self.fold = self._folds(rng)
        self.within_units = requirements.is_panel or bool(
            self.unit
            and request.reading.adjusts("levels")
            and self.varying_levels(self.units) >= FOLDS
        )
        self.fixed_effects = self._fixed_effects()  # present under every adjustment set

    @property
    def change_texts(self) -> tuple[str, str]:
        """The two ends of the change, as the user would write them."""
        field = self.table.sheet.fields[self.question.treatment]
        start, end = self.question.change
        exact = self.question.is_discrete or self.request.change is not None
        exact = exact or value_text(field, start) == value_text(field, end)
        return value_text(field, start, exact), value_text(field, end, exact)

    @property
    def change_values(self) -> tuple[Any, Any]:
        """The two ends of the change, as labels or exact numbers."""
        labels = self.table.sheet.fields[self.question.treatment].labels
        start, end = (labels[int(value)] if labels else value for value in self.question.change)
        return start, end

    @property
    def implied_cluster(self) -> Any:
        """The name of the column that gives the clusters, if no option named it."""
        is_named = self.request.cluster or (self.unit and self.unit.name in self.clustered_by)
        return None if is_named or not self.clustered_by else self.clustered_by[0]

    @property
    def treatment_name(self) -> Any:
        """The name of the treatment's column."""
        return self.table.names[self.question.treatment]

    @property
    def outcome_name(self) -> Any:
        """The name of the outcome's column."""
        return self.table.names[self.question.outcome]

    def column(self, k: int) -> Floats:
        """Return the values of the table's k-th column."""
        return self.table.values[self.places, k]

    def varying_levels(self, level: Ints) -> int:
        """Count the levels within which the treatment varies."""
        pairs = np.unique([level[self.observed], self.exposure[self.observed]], axis=1)
        return int(np.sum(np.bincount(pairs[0].astype(int)) > 1))

    def within_variance_fraction(self, fixed_effects: list[Ints]) -> float:
        """Return the fraction of the treatment's variance left within these fixed effects."""
        rows = self.observed
        return within_variance_fraction(
            self.exposure[rows], [renumbered(level[rows]) for level in fixed_effects]
        )

    def can_compare(self, rows: Bools, fixed_effects: Sequence[Ints]) -> bool:
        """Return whether these rows alone hold a comparison, within these fixed effects."""
        rows = rows & self.observed
        t = self.treatment[rows]
        levels = self.question.change if self.question.is_discrete else ()
        minimum = self.requirements.min_rows_per_level
        if len(t) < MIN_ROWS or any(np.sum(t == level) < minimum for level in levels):
            return False
        within = [renumbered(level[rows]) for level in fixed_effects]
        return bool(
            within_variance_fraction(self.exposure[rows], within) > MIN_WITHIN_VARIANCE
            and np.ptp(self.outcome[rows])
            and len(np.unique(self.clusters[rows])) >= FOLDS
        )

    def _described(self, role: str) -> Floats | None:
        field = self.table.sheet.roles.get(role)
        return None if field is None else field.values[self.places]

    def _fixed_effects(self) -> list[Ints]:
        roles = self.table.sheet.roles
        if not self.requirements.is_panel:
            return [self.units] if self.within_units else []
        fixed_effects = [self.units, renumbered(self.times)]
        if self.within_variance_fraction(fixed_effects) < MIN_WITHIN_VARIANCE:
            treatment = self.treatment_name
            unit, time = roles["unit"].name, roles["time"].name
            if self.varying_levels(self.units):
                raise ValueError(
                    f"{treatment!r} changes alike in every {unit!r}, so its effect cannot be"
                    f" separated from that of {time!r}. The panel needs units that change at other"
                    " times, or never"
                )
            raise ValueError(
                f"{treatment!r} never changes within a {unit!r}, so the panel holds no comparison."
                f" If it marks the units that are ever treated, give as {option('cause')} a column"
                f" that is 1 only for those units from their {time!r} of adoption, and 0 elsewhere"
            )
        return fixed_effects

    def _rows(self) -> tuple[Ints, Ints]:
        """Return the rows, sorted by treatment, and those whose treatment is an outlier."""
        X = self.table.values
        question = self.question
        keys = [field.values for field in self.table.sheet.roles.values()]
        keys += [X[:, k] for k in (*self.others, question.outcome, question.treatment)]
        rows = np.lexsort(keys)
        t = X[rows, question.treatment]
        is_outlier = np.zeros(len(t), bool)
        # An outlier in the treatment would swamp its curve. In the outcome, it may be a true tail.
        if self.request.reading.adjusts("outliers") and not question.is_discrete:
            is_outlier[~np.isnan(t)] = find_outliers(t[~np.isnan(t)])
            is_outlier &= (t < min(question.change)) | (t > max(question.change))
        return rows[~is_outlier], rows[is_outlier]

    def _subsample(self, rows: Ints, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """Return the places among the rows of a stratified sample, and its sampling weights.

        A stratum is a treatment level with or without the event. Small ones are kept whole.
        """
        if self.requirements.is_panel:  # a subsample would break up the units' histories
            return np.arange(len(rows)), np.ones(len(rows))
        shuffled = rng.permutation(len(rows))
        if len(rows) <= MAX_ANALYSED_ROWS:
            return np.arange(len(rows)), np.ones(len(rows))
        t, y = (
            self.table.values[rows, k] for k in (self.question.treatment, self.question.outcome)
        )
        arms = renumbered(t) if self.question.is_discrete else _is_unusual(t)
        strata = renumbered(2 * arms + _is_unusual(y))
        sizes = np.bincount(strata)
        quota = (
            bisect_right(range(len(rows)), MAX_ANALYSED_ROWS, key=lambda q: sizes.clip(max=q).sum())
            - 1
        )
        by_stratum = shuffled[np.argsort(strata[shuffled], kind="stable")]
        ranks = np.arange(len(rows)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        kept = np.sort(by_stratum[ranks < quota])
        return kept, (sizes / sizes.clip(max=quota))[strata[kept]]

    def _units(self) -> Ints:
        """Return each row's unit. A row with none is a unit of its own."""
        return (
            levels_of(self.unit.values[self.places]) if self.unit else np.arange(len(self.places))
        )

    def _clusters(self) -> tuple[Ints, list[Any]]:
        """Return each row's cluster, and the names of the columns whose combinations those are.

        Where a panel has too few units, they are its units' periods or else its rows.
        """
        if field := self.table.sheet.roles.get("cluster"):
            return self._declared_clusters(field), list(field.name)
        count = self.units.max() + 1
        if count >= FOLDS and (implied := self._implied_clusters()):
            return implied[1], [implied[0]]
        if not self.unit or count >= FOLDS:
            return self.units, [self.unit.name] if self.unit else []
        advice = (
            "Only if the treatment varies within them, and you want the effect in just these"
            " units, adjust for it as a covariate instead"
        )
        if self.requirements.is_panel:
            cells = renumbered(renumbered(self.times) * count + self.units)
            if len(cells) >= FOLDS * (cells.max() + 1):
                if cells.max() + 1 < MIN_CELL_CLUSTERS:
                    return np.arange(len(cells)), []
                return cells, [self.unit.name, self.table.sheet.roles["time"].name]
            advice = f"A panel needs {FOLDS}, or {FOLDS} rows for each unit and period"
        raise ValueError(
            f"{self.unit.name!r} has {count} units, too few for cluster-robust"
            f" standard errors. {advice}"
        )

    def _declared_clusters(self, field: Field) -> Ints:
        clusters = renumbered(field.values[self.places])
        names = " and ".join(map(repr, field.name))
        if clusters.max() + 1 < FOLDS:
            raise ValueError(
                f"{names} make {clusters.max() + 1} clusters, and cluster-robust standard errors"
                f" need {FOLDS}"
            )
        if (
            self.unit
            and self.requirements.is_panel
            and not is_constant_within(clusters, self.units)
        ):
            raise ValueError(
                f"one {self.unit.name!r} lies in several clusters of {names}. If units are numbered"
                f" anew in each, give as {option('unit')} a column that is unique to each"
            )
        return clusters

    def _implied_clusters(self) -> tuple[Any, Ints] | None:
        """A unit's assignment is its treatment or, in a panel, the period of its first change."""
        sheet = self.table.sheet
        fields = [*sheet.identifiers, *(sheet.fields[k] for k in self.others)]
        assignment: Floats | None = self.treatment
        if self.requirements.is_panel:
            assert self.times is not None
            assignment = first_changes(self.treatment, self.units, self.times)
        elif not is_constant_within(self.treatment, self.units):
            assignment = None
        adjusted = self.table.names if self.request.others == "before" else self.request.before
        flagged = {notice.columns[0] for notice in self.table.notices.of_kind(Kind.CLUSTERS)}
        columns = {field.name: field.values[self.places] for field in fields}
        return implied_clusters(columns, self.units, assignment, flagged - set(adjusted))

    def _folds(self, rng: np.random.Generator) -> Ints:
        """Assign whole clusters to folds, stratified by the treatment."""
        sizes = np.bincount(self.clusters)
        ranks = np.bincount(self.clusters, np.arange(len(self.places))) / sizes
        blocks = np.tile(range(FOLDS), (len(sizes) // FOLDS + 1, 1))
        fold = np.empty(len(sizes), int)
        fold[np.argsort(ranks, kind="stable")] = rng.permuted(blocks, axis=1).ravel()[: len(fold)]
        return fold[self.clusters]


def _indicator(values: Floats, level: float) -> Floats:
    return np.where(np.isnan(values), np.nan, values == level)


def _is_unusual(values: Floats) -> Bools:
    """Return which values differ from one that nearly all share. If there is none, none does."""
    differs = (values != np.nanmedian(values)) & ~np.isnan(values)
    return differs & (differs.mean() < MAX_RARE_FRACTION)
