"""One question's table, from which an estimate is made for any adjustment set."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Bools, Ints
from losam.base.checks import MIN_ROWS
from losam.effects.data.covariates import Columns
from losam.effects.data.dataset import Rows
from losam.effects.data.design import Design
from losam.effects.data.question import Question
from losam.effects.data.reading import Source
from losam.effects.data.request import Request
from losam.effects.estimators import missing_data
from losam.effects.estimators.aipw import aipw_estimate
from losam.effects.estimators.callaway_santanna import Panel
from losam.effects.estimators.censoring import with_censoring
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.g_estimation import g_estimate
from losam.effects.estimators.sample import Sample, renumbered
from losam.effects.nuisance.cross_fit import checked_learner, without_trees
from losam.effects.nuisance.fixed_effects import within_variance_fraction
from losam.effects.nuisance.folds import FOLDS
from losam.effects.tuning import (
    COMPLETE_CASES_RANGE,
    MAX_INAPPLICABLE_FRACTION,
    MIN_COMPLETE_FRACTION,
    MIN_OBSERVATION_PROBABILITY,
    MIN_WITHIN_VARIANCE,
)


class NoComparison(ValueError):
    """The rows of a panel cannot show the effect."""


class Completeness(NamedTuple):
    """How the gaps in an adjustment set are met."""

    complete: Bools  # the rows that have the cause, and each column but those adjusted for in part
    in_part: list[int]  # the columns that are adjusted for only where they are known


class Study(Rows):
    """The rows with their columns. Neither's order in the table plays a part in an estimate."""

    def __init__(self, source: Source, question: Question, request: Request) -> None:
        self.learner = checked_learner(request.learner, request.seed)
        super().__init__(source, question, request)
        self.columns = Columns(self)
        self.completeness = cache(self._completeness)

    def estimate(
        self,
        adjusted: frozenset[int],
        estimand: Estimand,
        group: Bools | None = None,
        keeping_gaps: bool = False,
    ) -> Estimate:
        """The estimate with these columns adjusted for, on all the rows or on a `group` alone.

        With `keeping_gaps`, no row is lost for a gap in one of them: it gets an indicator.
        """
        sample = self.sample(adjusted)
        complete = (
            ~np.isnan(self.treatment) if keeping_gaps else self.completeness(adjusted).complete
        )
        known = self.columns.always_known(adjusted, with_cause=estimand.among_treated)
        if group is not None:
            sample, complete, known = sample.of_rows(group), complete[group], known.of_rows(group)
        if self.question.design is Design.COHORTS:
            return _by_cohorts(estimand, sample)
        compared = complete & ~np.isnan(sample.outcome)
        estimator = partial(
            self._with_outcomes, estimand.without_levels_rare_in(sample.treatment[compared])
        )
        return missing_data.with_ipw_for_missing(estimator, sample, complete, known)

    def unadjusted(self, estimand: Estimand) -> Estimate:
        """The plain comparison of the rows that have the cause and the outcome."""
        sample = replace(self.sample(()), fixed_effects=[])
        return _compared(replace(estimand, adopted=None), sample.of_rows(self.measured))

    def strata_names(self, adjusted: Collection[int]) -> dict[Any, Ints]:
        """The columns within whose levels the rows are compared, each with the rows' levels."""
        if self.question.design is Design.COHORTS:
            return {}
        roles = self.table.sheet.roles
        names = [roles[role].name for role in ("unit", "time")[: len(self.fixed_effects)]]
        of_columns = self.columns.strata(adjusted)[0]
        names += [self.table.names[k] for k in of_columns]
        return dict(zip(names, [*self.fixed_effects, *of_columns.values()], strict=True))

    def sample(self, adjusted: Collection[int]) -> Sample:
        """All the rows, with these columns."""
        return Sample(
            rows=self.places,
            treatment=self.treatment,
            outcome=self.outcome,
            weights=self.weights,
            covariates=self.columns.covariates(adjusted),
            fixed_effects=[*self.fixed_effects, *self.columns.strata(adjusted)[0].values()],
            clusters=self.clusters,
            fold=self.fold,
            learner=self.learner,
            randomised=self.question.design is Design.TRIAL,
            times=self.times,
        )

    def _with_outcomes(self, estimand: Estimand, sample: Sample) -> Estimate:
        """The estimate on rows that have the cause and the columns, but perhaps no outcome."""
        seen = ~np.isnan(sample.outcome)
        if seen.all():
            return _compared(estimand, sample)
        columns = [self.columns.filled(self.question.treatment), *sample.covariates.columns]
        known = replace(sample.covariates, columns=columns)
        return missing_data.with_ipw_for_missing(partial(_compared, estimand), sample, seen, known)

    def _completeness(self, adjusted: frozenset[int]) -> Completeness:
        """A gap costs its row, unless too few would be left, or the column is not for everyone."""
        complete = ~np.isnan(self.treatment)
        in_part: list[int] = []
        if self.question.design is Design.TRIAL:  # where an indicator for the gap cannot bias
            return Completeness(complete, in_part)
        for k in self.columns.ranked(adjusted):
            seen = ~np.isnan(self.column(k))
            if seen.all() or self.table.names[k] in self.source.worded:
                continue
            weighted = self.question.design is not Design.COHORTS
            if (
                weighted
                and self._are_enough(complete & seen)
                and self._applies_to_all(seen, adjusted)
            ):
                complete = complete & seen
            else:
                in_part.append(k)
        return Completeness(complete, in_part)

    def _are_enough(self, rows: Bools) -> bool:
        """Whether these rows can stand for all."""
        fewest = np.clip(MIN_COMPLETE_FRACTION * len(rows), *COMPLETE_CASES_RANGE)
        return np.sum(rows & self.measured) >= fewest and self.can_answer(rows, self.fixed_effects)

    def can_answer(self, rows: Bools, strata: Sequence[Ints]) -> bool:
        """Whether these rows alone hold a comparison, within these strata."""
        rows = rows & self.measured
        t = self.treatment[rows]
        levels = self.question.change if self.question.is_discrete else ()
        if len(t) < MIN_ROWS or any(np.sum(t == at) < self.question.fewest_rows for at in levels):
            return False
        within = within_variance_fraction(
            self.exposure[rows], [renumbered(level[rows]) for level in strata]
        )
        clusters = len(np.unique(self.clusters[rows]))
        return bool(
            within > MIN_WITHIN_VARIANCE and np.ptp(self.outcome[rows]) and clusters >= FOLDS
        )

    def _applies_to_all(self, seen: Bools, adjusted: frozenset[int]) -> bool:
        """Not so for a test that only the sick can have, or a question put only to smokers."""
        if np.mean(~seen) <= MAX_INAPPLICABLE_FRACTION:
            return True
        sample = replace(self.sample(()), learner=without_trees(self.learner))
        chance = missing_data.observation_probability(
            sample, seen, self.columns.always_known(adjusted)
        )
        return bool(np.mean(chance < MIN_OBSERVATION_PROBABILITY) <= MAX_INAPPLICABLE_FRACTION)


def _compared(estimand: Estimand, sample: Sample) -> Estimate:
    """The estimate on rows that have no gap."""
    if estimand.horizon is not None:
        return with_censoring(partial(_uncensored, estimand), sample, estimand)
    return _uncensored(estimand, sample)


def _by_cohorts(estimand: Estimand, sample: Sample) -> Estimate:
    if found := Panel(sample, estimand).estimate():
        return found
    raise NoComparison(
        "no unit is seen both before and after it adopts, at times at which another unit is seen"
        " that has not adopted yet. So the panel holds no comparison"
    )


def _uncensored(estimand: Estimand, sample: Sample) -> Estimate:
    if estimand.is_discrete and not sample.fixed_effects:
        return aipw_estimate(sample, estimand)
    return g_estimate(sample, estimand)
