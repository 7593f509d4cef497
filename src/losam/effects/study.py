"""A data set and a design, from which an estimate is made for any adjustment set."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Bools
from losam.effects.data.covariates import CovariateFeatures
from losam.effects.data.dataset import Dataset
from losam.effects.designs.base import Design, Fit
from losam.effects.estimators.covariate_adjustment import complete_data_estimate
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.linear_regression import linear_regression
from losam.effects.estimators.missing_data import Missingness, observation_probability
from losam.effects.estimators.sample import Sample
from losam.effects.nuisance.cross_fit import checked_learner, without_trees
from losam.effects.tuning import (
    COMPLETE_CASES_RANGE,
    MAX_INAPPLICABLE_FRACTION,
    MIN_COMPLETE_FRACTION,
    MIN_OBSERVATION_PROBABILITY,
)


class Completeness(NamedTuple):
    """How the missing values in an adjustment set are handled."""

    complete: Bools  # the complete cases: they have the treatment and every other covariate
    with_indicators: list[int]  # the covariates that get a missing indicator instead


class Study:
    """No estimate depends on the order of the table's rows or columns."""

    def __init__(self, data: Dataset, design: Design) -> None:
        self.data = data
        self.design = design
        self.learner = checked_learner(data.request.learner, data.request.seed)
        self.features = CovariateFeatures(data)
        self.completeness = cache(self._completeness)

    def fit(self, adjusted: frozenset[int]) -> Fit:
        """Return the estimate at every reported treatment value, with what it was made from."""
        estimate = self.estimate(adjusted, self.data.question.estimand(whole_curve=True))
        return Fit(self.design, self.data, self.features, adjusted, self.sample(adjusted), estimate)

    def estimate(
        self,
        adjusted: frozenset[int],
        estimand: Estimand,
        subgroup: Bools | None = None,
        missing_indicators: bool = False,
    ) -> Estimate:
        """Return the estimate under an adjustment set, on all rows or on a `subgroup`.

        With `missing_indicators`, no row is lost for a missing covariate.
        """
        complete = ~np.isnan(self.data.treatment)
        if not missing_indicators:
            complete = self.completeness(adjusted).complete
        sample = self.sample(adjusted)
        missingness = Missingness(
            complete,
            self.features.missingness_predictors(adjusted, with_treatment=True),
            self.features.imputed(self.data.question.treatment),
            () if complete.all() else self.features.outcomes,
        )
        if subgroup is not None:
            sample, missingness = sample.of_rows(subgroup), missingness.of_rows(subgroup)
        return self.design.estimate(estimand, sample, missingness)

    def unadjusted(self) -> Estimate:
        """Return the crude comparison of the rows that have the treatment and the outcome."""
        sample = replace(self.sample(()), fixed_effects=[]).of_rows(self.data.observed)
        return complete_data_estimate(replace(self.data.question.estimand(), adopted=None), sample)

    def linear_regression(self, adjusted: frozenset[int]) -> Estimate | None:
        """Return a linear regression's estimate, on the complete cases of the same covariates."""
        sample = self.sample(adjusted)
        if not self.design.requirements.absorbs_large_categories:
            every = [*sample.fixed_effects, *sample.covariates.large_categories()]
            sample = replace(sample, fixed_effects=every)
        rows = self.completeness(adjusted).complete & self.data.observed
        return linear_regression(self.data.question.estimand(), sample.of_rows(rows))

    def sample(self, adjusted: Collection[int]) -> Sample:
        """Return all rows, with these covariates."""
        data = self.data
        return Sample(
            rows=data.places,
            treatment=data.treatment,
            outcome=data.outcome,
            weights=data.weights,
            covariates=self.features.covariates(adjusted),
            fixed_effects=[*data.fixed_effects, *self.features.fixed_effects(adjusted)[0].values()],
            clusters=data.clusters,
            fold=data.fold,
            learner=self.learner,
            randomised=self.design.randomised,
            times=data.times,
        )

    def _completeness(self, adjusted: frozenset[int]) -> Completeness:
        """Weight the complete cases, unless too few remain or a covariate is not for everyone."""
        data = self.data
        complete = ~np.isnan(data.treatment)
        with_indicators: list[int] = []
        if self.design.randomised:  # a missing indicator cannot bias a trial
            return Completeness(complete, with_indicators)
        for k in self.features.ranked(adjusted):
            observed = ~np.isnan(data.column(k))
            if observed.all() or data.table.names[k] in data.source.worded:
                continue
            if (
                self.design.weights_complete_cases
                and self._are_enough(complete & observed)
                and self._applies_to_all(observed, adjusted)
            ):
                complete = complete & observed
            else:
                with_indicators.append(k)
        return Completeness(complete, with_indicators)

    def _are_enough(self, rows: Bools) -> bool:
        """Return whether these complete cases can stand for all rows."""
        data = self.data
        minimum = np.clip(MIN_COMPLETE_FRACTION * len(rows), *COMPLETE_CASES_RANGE)
        return np.sum(rows & data.observed) >= minimum and data.can_compare(
            rows, data.fixed_effects
        )

    def _applies_to_all(self, observed: Bools, adjusted: frozenset[int]) -> bool:
        """Return whether any row could have a value, unlike a question put only to smokers."""
        if np.mean(~observed) <= MAX_INAPPLICABLE_FRACTION:
            return True
        sample = replace(self.sample(()), learner=without_trees(self.learner))
        predictors = self.features.missingness_predictors(adjusted, with_treatment=False)
        probability = observation_probability(sample, observed, predictors)
        return bool(np.mean(probability < MIN_OBSERVATION_PROBABILITY) <= MAX_INAPPLICABLE_FRACTION)
