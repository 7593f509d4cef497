"""Staggered difference-in-differences (Callaway and Sant'Anna, J. Econometrics 2021).

An adoption cohort is the units that were last observed untreated in one period, the reference
period, and first observed treated in another. Its change from the reference period to each other
period is compared with that of the not-yet-treated units. Standard errors are clustered by unit.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate, Overlap
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import Comparison, Means, difference_in_differences
from losam.effects.nuisance.smooth import SPLINE_SCALE
from losam.effects.tuning import EXTREME_ADOPTION_ODDS, MAX_RELATIVE_ODDS

NEVER = np.iinfo(np.int32).max  # the time of adoption of a unit that does not adopt
LINEAR_SCALE = 3.0  # of linear terms and indicators, so that the ridge hardly shrinks them
MIN_ADOPTERS_PER_TERM = (  # with fewer, no propensity is fitted, and the regression does all
    10  # under which a cohort's odds are not fitted, and the regression does all
)


class Contrast(NamedTuple):
    """A group-time comparison: one cohort in one period."""

    event_time: int  # since adoption
    treated: Ints  # the cohort's cells at that time
    controls: Ints
    references: Ints  # the cells of the cohort and then of the controls, in the reference period
    comparison: Comparison
    violations: Bools  # of positivity, for each unit of the cohort


class Panel:
    """A sample as cells: the weighted means of one unit's rows at one time."""

    def __init__(self, sample: Sample, estimand: Estimand) -> None:
        assert sample.times is not None
        self._sample = sample
        self._estimand = estimand
        periods = sample.times.astype(int)
        shape = sample.clusters.max() + 1, periods.max() + 1
        self.adoption = np.full(shape[0], NEVER)
        is_treated = sample.treatment == estimand.adopted
        np.minimum.at(self.adoption, sample.clusters[is_treated], periods[is_treated])

        self._rows = np.flatnonzero(~np.isnan(sample.treatment + sample.outcome))
        keys = (sample.clusters * shape[1] + periods)[self._rows]
        keys, self._cell_of_row = np.unique(keys, return_inverse=True)
        self._unit = keys // shape[1]  # of each cell
        self._cell = np.full(shape, -1, np.int32)  # of each unit and time; -1 where unobserved
        self._cell.flat[keys] = np.arange(len(keys))
        self._weights: Any = np.bincount(self._cell_of_row, sample.weights[self._rows])
        self._outcome = self.cell_means(sample.outcome)
        self._linear_terms = self.cell_means(sample.covariates.linear_terms())
        blocks = [SPLINE_SCALE * block for block in sample.covariates.splines()]
        for level in sample.covariates.large_categories():
            blocks.append(LINEAR_SCALE * np.equal.outer(level, np.unique(level)))
        self._splines = self.cell_means(np.hstack([np.empty((len(periods), 0)), *blocks]))

    def cell_means(self, values: Floats) -> Floats:
        """Return each cell's weighted mean of these (n,) or (n, k) values."""
        fractions = self._sample.weights[self._rows] / self._weights[self._cell_of_row]
        places = self._cell_of_row, np.arange(len(fractions))
        return sparse.csr_array((fractions, places)) @ values[self._rows].astype(float)

    def estimate(self) -> Estimate | None:
        """Return the ATT over all treated cells, or None if none has a control."""
        contrasts = list(self.contrasts(earlier=False))
        return self._pooled(contrasts) if contrasts else None

    def event_study(self) -> tuple[dict[int, Estimate], Estimate | None]:
        """Return the ATT at each event time, and the mean of the placebo effects before
        adoption."""
        event_times = defaultdict(list)
        for contrast in self.contrasts(earlier=True):
            event_times[contrast.event_time].append(contrast)
        earlier = [
            contrast
            for event_time in event_times
            if event_time < 0
            for contrast in event_times[event_time]
        ]
        estimates = {
            event_time: self._pooled(event_times[event_time]) for event_time in sorted(event_times)
        }
        return estimates, self._pooled(earlier) if earlier else None

    def arm_weights(self) -> tuple[Floats, Floats, Floats]:
        """Return each row's weight as an adopter, a control and an adjusted control."""
        weights = np.zeros((3, len(self._unit)))
        for contrast in self.contrasts(earlier=False):
            adopters, controls = np.split(contrast.references, [len(contrast.treated)])
            s = self._weights[contrast.treated]
            plain = self._weights[contrast.controls]
            weights[0, adopters] += s
            weights[1, controls] += s.sum() * plain / plain.sum()
            weights[2, controls] += contrast.comparison.weights
        of_rows = np.zeros((3, len(self._sample.rows)))
        fractions = self._sample.weights[self._rows] / self._weights[self._cell_of_row]
        of_rows[:, self._rows] = fractions * weights[:, self._cell_of_row]
        return of_rows[0], of_rows[1], of_rows[2]

    def contrasts(self, earlier: bool) -> Iterator[Contrast]:
        """Yield each cohort in each period after its reference, and perhaps the `earlier` ones."""
        observed = self._cell >= 0
        times = np.arange(observed.shape[1])
        references = np.where(observed & (times < self.adoption[:, None]), times, -1).max(axis=1)
        adopters = (self.adoption < NEVER) & (references >= 0)
        for reference, adoption in np.unique(
            [references[adopters], self.adoption[adopters]], axis=1
        ).T:
            cohort = np.flatnonzero((references == reference) & (self.adoption == adoption))
            not_yet_treated = np.flatnonzero(observed[:, reference] & (self.adoption > adoption))
            if not len(not_yet_treated):
                continue
            units = np.r_[cohort, not_yet_treated]
            treated = np.arange(len(units)) < len(cohort)
            odds = self._propensity_odds(self._cell[units, reference], treated)
            for time in times[(times > reference) | (earlier & (times < reference))]:
                used = observed[units, time] & (treated | (self.adoption[units] > time))
                if treated[used].any() and not treated[used].all():
                    cells = self._cell[units[used], reference], self._cell[units[used], time]
                    yield self._contrast(int(time - adoption), *cells, treated[used], odds[used])

    def _contrast(
        self, event_time: int, reference: Ints, now: Ints, treated: Bools, odds: Floats
    ) -> Contrast:
        """Compare, given the covariates in the reference period and their changes since."""
        changes = self._linear_terms[now] - self._linear_terms[reference]
        linear_terms = np.hstack([self._linear_terms[reference], changes[:, changes.any(axis=0)]])
        x = np.hstack([LINEAR_SCALE * linear_terms, self._splines[reference]])
        change = self._outcome[now] - self._outcome[reference]
        capped = np.minimum(odds, MAX_RELATIVE_ODDS * odds[~treated].mean())
        comparison = difference_in_differences(change, x, treated, self._weights[now], capped)
        return Contrast(
            event_time,
            now[treated],
            now[~treated],
            reference,
            comparison,
            odds[treated] > EXTREME_ADOPTION_ODDS,
        )

    def _propensity_odds(self, cells: Ints, treated: Bools) -> Floats:
        """Return e(x) / (1 - e(x)), the odds of cohort membership in the reference period."""
        X = self._linear_terms[cells]
        if not X.size or min(treated.sum(), np.sum(~treated)) < MIN_ADOPTERS_PER_TERM * X.shape[1]:
            return np.ones(len(cells))
        weights = self._weights[cells] / self._weights[cells].mean()
        with warnings.catch_warnings(action="ignore"):  # the regression makes up for a poor fit
            model = LogisticRegression(solver="newton-cholesky").fit(X, treated, weights)
        return np.exp(model.decision_function(X).clip(-30, 30))

    def _pooled(self, contrasts: list[Contrast]) -> Estimate:
        """Return the mean effect θ over the contrasts' treated cells.

        A unit's influence is Σ s (effect - θ) where it is treated, less Σ α residual where it is a
        control. Its rows share that equally.
        """
        treated = np.concatenate([contrast.treated for contrast in contrasts])
        controls = np.concatenate([contrast.controls for contrast in contrasts])
        effects, alpha, residuals = map(
            np.concatenate, zip(*(contrast.comparison for contrast in contrasts), strict=True)
        )
        s = self._weights[treated]
        effect = s @ effects / s.sum()
        mean = s @ self._outcome[treated] / s.sum()

        sample = self._sample
        used = np.zeros(len(self._unit), bool)
        used[
            np.concatenate([treated, controls, *(contrast.references for contrast in contrasts)])
        ] = True
        compared = np.zeros(len(sample.rows), bool)
        compared[self._rows] = used[self._cell_of_row]
        rows_of_unit = np.bincount(sample.clusters, compared).clip(1)

        def shared(cells: Ints, values: Floats) -> Floats:
            totals = np.bincount(self._unit[cells], values, len(self.adoption)) / s.sum()
            return len(compared) * compared * (totals / rows_of_unit)[sample.clusters]

        both = np.r_[treated, controls]
        sizes = shared(both, np.r_[s, np.abs(alpha)])
        influence = shared(both, np.r_[s * (effects - effect), -alpha * residuals])
        plug_in = shared(treated, s * (self._outcome[treated] - mean))
        # The mean without treatment comes first, unless the change was asked the other way round.
        order = [0, 1] if self._estimand.values[1] == self._estimand.adopted else [1, 0]
        means = Means(
            values=np.array([mean - effect, mean])[order],
            plug_in=np.column_stack([plug_in, plug_in]),
            weights=np.column_stack([-sizes, np.zeros(len(sizes))])[:, order],
            residuals=influence / np.maximum(sizes, 1e-300),
        )
        violations = np.concatenate([contrast.violations for contrast in contrasts])
        return Estimate.on(
            replace(sample, outcome=np.where(compared, sample.outcome, np.nan)),
            replace(self._estimand, is_discrete=False),  # its weights are not those of two arms
            means,
            Overlap(violations=float(s @ violations / s.sum())),
        )
