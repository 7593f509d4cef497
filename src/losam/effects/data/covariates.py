"""The features of each column that may be adjusted for, and which are likeliest to confound."""

import math
from collections.abc import Collection, Iterable
from functools import cache

import numpy as np

from losam.base.arrays import Floats, Ints, standardise
from losam.effects.data.dataset import Rows
from losam.effects.data.design import Design
from losam.effects.data.text_columns import calendar_of
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.codes import are_codes
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.features import Features
from losam.effects.tuning import MIN_WITHIN_VARIANCE

MAX_TESTED_ROWS = 20_000  # on which columns are ranked, and numbers tested for being codes
MIN_VARIANCE_WITHIN_CODES = 0.05  # under which a column of numbers is not worth taking for codes
MAX_MISSING_IN_PREDICTOR = (
    0.1  # share of gaps, up to which a column helps to predict who is complete
)


class Columns:
    """Columns go by their place in the table. Nothing here depends on their roles."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        measured = np.flatnonzero(rows.measured)
        tested = measured[:: math.ceil(len(measured) / MAX_TESTED_ROWS)]
        ends = standardise(np.column_stack([rows.exposure, rows.outcome])[tested])
        self.features = {k: self._features_of(k, rows.column(k)) for k in rows.others}
        for k in self._codes(tested, ends):
            self.features[k] = self._features_of(k, rows.column(k), codes=True)

        def confounding(k: int) -> float:
            ties = np.sum((self.features[k].simple_terms[tested].T @ ends) ** 2, axis=0)
            return float(np.prod(ties + len(ends)))

        self._ranking = sorted(rows.others, key=confounding, reverse=True)
        self.filled = cache(self._filled)

    def ranked(self, columns: Collection[int]) -> list[int]:
        """These columns, the likeliest to confound first."""
        return [k for k in self._ranking if k in columns]

    def covariates(self, adjusted: Collection[int]) -> Covariates:
        """These columns' features."""
        return self._together(self.features[k] for k in self.ranked(adjusted))

    def always_known(self, adjusted: Collection[int], with_cause: bool = False) -> Covariates:
        """Those of the columns that have hardly a gap, and perhaps the cause."""
        columns = self.ranked(adjusted)
        if with_cause:
            columns.insert(0, self._rows.question.treatment)
        whole = [
            k for k in columns if np.isnan(self._rows.column(k)).mean() <= MAX_MISSING_IN_PREDICTOR
        ]
        return self._together(map(self.filled, whole))

    def strata(self, adjusted: Collection[int]) -> tuple[dict[int, Ints], list[int]]:
        """The columns that rows are compared within, and those that would leave no comparison."""
        strata: dict[int, Ints] = {}
        determining: list[int] = []
        if self._rows.question.design in (Design.TRIAL, Design.COHORTS):
            return strata, determining  # their estimators fit such columns' levels
        for k in self.ranked(adjusted):
            level = self.features[k].large_category
            if level is None:
                continue
            every = [*self._rows.fixed_effects, *strata.values(), level]
            if self._rows.within_variance_fraction(every) > MIN_WITHIN_VARIANCE:
                strata[k] = level
            else:
                determining.append(k)
        return strata, determining

    def _together(self, columns: Iterable[Features]) -> Covariates:
        return Covariates(list(columns), np.arange(len(self._rows.places)))

    def _features_of(self, k: int, x: Floats, codes: bool = False) -> Features:
        nominal = self._rows.table.sheet.fields[k].nominal
        return Features(x, not nominal, nominal or codes, self._calendar(k, x))

    def _calendar(self, k: int, x: Floats) -> Floats | None:
        return calendar_of(x) if self._rows.table.names[k] in self._rows.source.dates else None

    def _filled(self, k: int) -> Features:
        """A column's features with its gaps filled in, so that they do not show who is complete."""
        x = self._rows.column(k)
        if k in self.features and not np.isnan(x).any():
            return self.features[k]
        return self._features_of(
            k, np.where(np.isnan(x), np.nanquantile(x, 0.5, method="lower"), x)
        )

    def _is_trait_of_units(self, x: Floats) -> bool:
        """Whether x all but names the units, whose own levels would make it seem to be codes."""
        units = self._rows.clusters
        if not self._rows.unit or 2 * len(np.unique(x)) <= units.max():
            return False
        return len(np.unique(renumbered(x) * len(x) + units)) == units.max() + 1

    def _codes(self, tested: Ints, ends: Floats) -> list[int]:
        """The columns of numbers that act on the cause or the outcome as codes would."""
        lines = Covariates(list(self.features.values()), tested).linear_terms().astype(float)
        lines -= lines.mean(axis=0)
        slopes = np.linalg.solve(lines.T @ lines + np.eye(lines.shape[1]), lines.T @ ends)
        targets = np.hstack([ends, ends - lines @ slopes])  # the latter have less noise
        found = []
        for k in self.features:
            x = self._rows.column(k)
            if self._rows.table.sheet.fields[k].nominal or self._is_trait_of_units(x):
                continue
            if not are_codes(x[tested], targets, self._calendar(k, x[tested])):
                continue
            if (
                self._rows.within_variance_fraction([*self._rows.fixed_effects, renumbered(x)])
                > MIN_VARIANCE_WITHIN_CODES
            ):
                found.append(k)
        return found
