"""The features of each candidate covariate, and a ranking of the likeliest confounders."""

import math
from collections.abc import Collection, Iterable
from functools import cache, cached_property

import numpy as np

from losam.base.arrays import Floats, Ints, standardise
from losam.effects.data.dataset import Dataset
from losam.effects.data.text_columns import calendar_of
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.codes import are_codes
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.features import Features
from losam.effects.tuning import MIN_WITHIN_VARIANCE

MAX_TESTED_ROWS = 20_000  # on which covariates are ranked, and tested for being category codes
MIN_VARIANCE_WITHIN_CODES = 0.05  # of the treatment, for numbers to be taken as codes
MAX_MISSING_IN_PREDICTOR = 0.1  # fraction, in a predictor of being a complete case


class CovariateFeatures:
    """The features of every covariate, by its index in the table, whatever its role."""

    def __init__(self, data: Dataset) -> None:
        self._data = data
        observed = np.flatnonzero(data.observed)
        tested = observed[:: math.ceil(len(observed) / MAX_TESTED_ROWS)]
        ends = standardise(np.column_stack([data.exposure, data.outcome])[tested])
        self.features = {k: self._features_of(k, data.column(k)) for k in data.others}
        for k in self._codes(tested, ends):
            self.features[k] = self._features_of(k, data.column(k), codes=True)

        def confounding(k: int) -> float:
            associations = np.sum((self.features[k].simple_terms[tested].T @ ends) ** 2, axis=0)
            return float(np.prod(associations + len(ends)))

        self._ranking = sorted(data.others, key=confounding, reverse=True)
        self.imputed = cache(self._imputed)

    def ranked(self, columns: Collection[int]) -> list[int]:
        """Return these columns, the likeliest confounder first."""
        return [k for k in self._ranking if k in columns]

    def covariates(self, adjusted: Collection[int]) -> Covariates:
        """Return the features of an adjustment set."""
        return self._together(self.features[k] for k in self.ranked(adjusted))

    def missingness_predictors(self, adjusted: Collection[int], with_treatment: bool) -> Covariates:
        """Return the nearly complete covariates, and perhaps the treatment."""
        data = self._data
        columns = [data.question.treatment] * with_treatment + self.ranked(adjusted)
        nearly_complete = [
            k for k in columns if np.isnan(data.column(k)).mean() <= MAX_MISSING_IN_PREDICTOR
        ]
        return self._together(map(self.imputed, nearly_complete))

    @cached_property
    def outcomes(self) -> list[Features]:
        """The features of the outcome, and of any follow-up time."""
        data = self._data
        times = [] if data.question.horizon is None or data.times is None else [data.times]
        return [Features(values) for values in (data.outcome, *times)]

    def fixed_effects(self, adjusted: Collection[int]) -> tuple[dict[int, Ints], list[int]]:
        """Return the large categories to absorb, and those collinear with the treatment."""
        fixed_effects: dict[int, Ints] = {}
        collinear: list[int] = []
        if not self._data.requirements.absorbs_large_categories:
            return fixed_effects, collinear
        for k in self.ranked(adjusted):
            level = self.features[k].large_category
            if level is None:
                continue
            every = [*self._data.fixed_effects, *fixed_effects.values(), level]
            if self._data.within_variance_fraction(every) > MIN_WITHIN_VARIANCE:
                fixed_effects[k] = level
            else:
                collinear.append(k)
        return fixed_effects, collinear

    def _together(self, columns: Iterable[Features]) -> Covariates:
        return Covariates(list(columns), np.arange(len(self._data.places)))

    def _features_of(self, k: int, x: Floats, codes: bool = False) -> Features:
        nominal = self._data.table.sheet.fields[k].nominal
        return Features(x, not nominal, nominal or codes, self._calendar(k, x))

    def _calendar(self, k: int, x: Floats) -> Floats | None:
        return calendar_of(x) if self._data.table.names[k] in self._data.source.dates else None

    def _imputed(self, k: int) -> Features:
        """Return a column's features after imputation, so that they do not reveal missingness."""
        x = self._data.column(k)
        if k in self.features and not np.isnan(x).any():
            return self.features[k]
        return self._features_of(
            k, np.where(np.isnan(x), np.nanquantile(x, 0.5, method="lower"), x)
        )

    def _is_trait_of_units(self, x: Floats) -> bool:
        """Return whether x nearly identifies the units, whose effects would mimic codes."""
        units = self._data.units
        if not self._data.unit or 2 * len(np.unique(x)) <= units.max():
            return False
        return len(np.unique(renumbered(x) * len(x) + units)) == units.max() + 1

    def _codes(self, tested: Ints, ends: Floats) -> list[int]:
        """Return the numeric columns that act on the treatment or outcome as category codes
        would."""
        linear_terms = Covariates(list(self.features.values()), tested).linear_terms().astype(float)
        linear_terms -= linear_terms.mean(axis=0)
        slopes = np.linalg.solve(
            linear_terms.T @ linear_terms + np.eye(linear_terms.shape[1]), linear_terms.T @ ends
        )
        targets = np.hstack([ends, ends - linear_terms @ slopes])  # the latter have less noise
        codes = []
        for k in self.features:
            x = self._data.column(k)
            if self._data.table.sheet.fields[k].nominal or self._is_trait_of_units(x):
                continue
            if not are_codes(x[tested], targets, self._calendar(k, x[tested])):
                continue
            if (
                self._data.within_variance_fraction([*self._data.fixed_effects, renumbered(x)])
                > MIN_VARIANCE_WITHIN_CODES
            ):
                codes.append(k)
        return codes
