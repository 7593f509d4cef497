"""A policy that switches on and stays on (Callaway and Sant'Anna, J. Econometrics 2021).

A cohort is the units that were last seen without it at one time, their base, and first seen with
it at another. Its change from the base to each other time is compared with that of the units that
have not adopted by then, by `scores.difference_in_differences`. A cluster is a unit.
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
LINEAR_SCALE = 3.0  # of lines and indicators, so that the ridge hardly shrinks them
MIN_ADOPTERS_PER_TERM = (
    10  # under which a cohort's odds are not fitted, and the regression does all
)


class Contrast(NamedTuple):
    """One cohort at one time."""

    step: int  # since adoption
    treated: Ints  # the cohort's cells at that time
    controls: Ints
    bases: Ints  # the cells of the cohort and then of the controls, at the base
    found: Comparison
    unsupported: Bools  # for each of the cohort


class Panel:
    """A sample as cells: the weighted means of one unit's rows at one time."""

    def __init__(self, sample: Sample, estimand: Estimand) -> None:
        assert sample.times is not None
        self._sample = sample
        self._estimand = estimand
        steps = sample.times.astype(int)
        shape = sample.clusters.max() + 1, steps.max() + 1
        self.adoption = np.full(shape[0], NEVER)
        has_it = sample.cause == estimand.adopted
        np.minimum.at(self.adoption, sample.clusters[has_it], steps[has_it])

        self._rows = np.flatnonzero(~np.isnan(sample.cause + sample.outcome))
        keys = (sample.clusters * shape[1] + steps)[self._rows]
        keys, self._cell_of_row = np.unique(keys, return_inverse=True)
        self._unit = keys // shape[1]  # of each cell
        self._cell = np.full(shape, -1, np.int32)  # of each unit and time; -1 is a hole
        self._cell.flat[keys] = np.arange(len(keys))
        self._weights: Any = np.bincount(self._cell_of_row, sample.weights[self._rows])
        self._outcome = self.cell_means(sample.outcome)
        self._lines = self.cell_means(sample.covariates.lines())
        blocks = [SPLINE_SCALE * block for block in sample.covariates.curves()]
        for level in sample.covariates.large_categories():
            blocks.append(LINEAR_SCALE * np.equal.outer(level, np.unique(level)))
        self._curves = self.cell_means(np.hstack([np.empty((len(steps), 0)), *blocks]))

    def cell_means(self, values: Floats) -> Floats:
        """Of (n,) or (n, k) values of the sample's rows."""
        shares = self._sample.weights[self._rows] / self._weights[self._cell_of_row]
        places = self._cell_of_row, np.arange(len(shares))
        return sparse.csr_array((shares, places)) @ values[self._rows].astype(float)

    def estimate(self) -> Estimate | None:
        """The mean effect over the cells that have adopted. None if none has any controls."""
        contrasts = list(self.contrasts(earlier=False))
        return self._pooled(contrasts) if contrasts else None

    def by_step(self) -> tuple[dict[int, Estimate], Estimate | None]:
        """The effect at each step since adoption, and the mean of those before it."""
        steps = defaultdict(list)
        for contrast in self.contrasts(earlier=True):
            steps[contrast.step].append(contrast)
        earlier = [contrast for step in steps if step < 0 for contrast in steps[step]]
        estimates = {step: self._pooled(steps[step]) for step in sorted(steps)}
        return estimates, self._pooled(earlier) if earlier else None

    def arm_weights(self) -> tuple[Floats, Floats, Floats]:
        """Each row's weight at a base: as an adopter, as a control, and as an adjusted control."""
        weights = np.zeros((3, len(self._unit)))
        for contrast in self.contrasts(earlier=False):
            adopters, controls = np.split(contrast.bases, [len(contrast.treated)])
            s = self._weights[contrast.treated]
            plain = self._weights[contrast.controls]
            weights[0, adopters] += s
            weights[1, controls] += s.sum() * plain / plain.sum()
            weights[2, controls] += contrast.found.weights
        of_rows = np.zeros((3, len(self._sample.rows)))
        shares = self._sample.weights[self._rows] / self._weights[self._cell_of_row]
        of_rows[:, self._rows] = shares * weights[:, self._cell_of_row]
        return of_rows[0], of_rows[1], of_rows[2]

    def contrasts(self, earlier: bool) -> Iterator[Contrast]:
        """Each cohort at each time after its base, and perhaps at the `earlier` ones too."""
        seen = self._cell >= 0
        times = np.arange(seen.shape[1])
        bases = np.where(seen & (times < self.adoption[:, None]), times, -1).max(axis=1)
        adopters = (self.adoption < NEVER) & (bases >= 0)
        for base, adoption in np.unique([bases[adopters], self.adoption[adopters]], axis=1).T:
            cohort = np.flatnonzero((bases == base) & (self.adoption == adoption))
            waiting = np.flatnonzero(seen[:, base] & (self.adoption > adoption))
            if not len(waiting):
                continue
            units = np.r_[cohort, waiting]
            treated = np.arange(len(units)) < len(cohort)
            odds = self._odds(self._cell[units, base], treated)
            for time in times[(times > base) | (earlier & (times < base))]:
                used = seen[units, time] & (treated | (self.adoption[units] > time))
                if treated[used].any() and not treated[used].all():
                    cells = self._cell[units[used], base], self._cell[units[used], time]
                    yield self._contrast(int(time - adoption), *cells, treated[used], odds[used])

    def _contrast(self, step: int, base: Ints, now: Ints, treated: Bools, odds: Floats) -> Contrast:
        """Given the columns at the base, and how they have changed since."""
        moves = self._lines[now] - self._lines[base]
        lines = np.hstack([self._lines[base], moves[:, moves.any(axis=0)]])
        x = np.hstack([LINEAR_SCALE * lines, self._curves[base]])
        change = self._outcome[now] - self._outcome[base]
        capped = np.minimum(odds, MAX_RELATIVE_ODDS * odds[~treated].mean())
        found = difference_in_differences(change, x, treated, self._weights[now], capped)
        return Contrast(
            step, now[treated], now[~treated], base, found, odds[treated] > EXTREME_ADOPTION_ODDS
        )

    def _odds(self, cells: Ints, treated: Bools) -> Floats:
        """Of being in the cohort, given the columns at its base."""
        X = self._lines[cells]
        if not X.size or min(treated.sum(), np.sum(~treated)) < MIN_ADOPTERS_PER_TERM * X.shape[1]:
            return np.ones(len(cells))
        weights = self._weights[cells] / self._weights[cells].mean()
        with warnings.catch_warnings(action="ignore"):  # the regression makes up for a poor fit
            model = LogisticRegression(solver="newton-cholesky").fit(X, treated, weights)
        return np.exp(model.decision_function(X).clip(-30, 30))

    def _pooled(self, contrasts: list[Contrast]) -> Estimate:
        """The mean effect θ over the contrasts' treated cells.

        A unit's influence is Σ s (effect - θ) where it is treated, less Σ α residual where it is a
        control. Its rows share that equally.
        """
        treated = np.concatenate([contrast.treated for contrast in contrasts])
        controls = np.concatenate([contrast.controls for contrast in contrasts])
        effects, alpha, residuals = map(
            np.concatenate, zip(*(contrast.found for contrast in contrasts), strict=True)
        )
        s = self._weights[treated]
        effect = s @ effects / s.sum()
        mean = s @ self._outcome[treated] / s.sum()

        sample = self._sample
        used = np.zeros(len(self._unit), bool)
        used[np.concatenate([treated, controls, *(contrast.bases for contrast in contrasts)])] = (
            True
        )
        compared = np.zeros(len(sample.rows), bool)
        compared[self._rows] = used[self._cell_of_row]
        rows_of_unit = np.bincount(sample.clusters, compared).clip(1)

        def shared(cells: Ints, values: Floats) -> Floats:
            totals = np.bincount(self._unit[cells], values, len(self.adoption)) / s.sum()
            return len(compared) * compared * (totals / rows_of_unit)[sample.clusters]

        both = np.r_[treated, controls]
        sizes = shared(both, np.r_[s, np.abs(alpha)])
        influence = shared(both, np.r_[s * (effects - effect), -alpha * residuals])
        spread = shared(treated, s * (self._outcome[treated] - mean))
        # The mean without the policy comes first, unless the change was asked the other way round.
        order = [0, 1] if self._estimand.values[1] == self._estimand.adopted else [1, 0]
        means = Means(
            values=np.array([mean - effect, mean])[order],
            spread=np.column_stack([spread, spread]),
            weights=np.column_stack([-sizes, np.zeros(len(sizes))])[:, order],
            residuals=influence / np.maximum(sizes, 1e-300),
        )
        unsupported = np.concatenate([contrast.unsupported for contrast in contrasts])
        return Estimate.on(
            replace(sample, outcome=np.where(compared, sample.outcome, np.nan)),
            replace(self._estimand, has_levels=False),  # its weights are not those of two arms
            means,
            Overlap(unsupported=float(s @ unsupported / s.sum())),
        )
