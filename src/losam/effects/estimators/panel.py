"""A sample as a panel: the rows that difference-in-differences can compare, and their terms."""

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.estimators.sample import Sample, renumbered
from losam.effects.estimators.scores import g_coefficients
from losam.effects.nuisance.fixed_effects import (
    demeaned,
    is_constant_within,
    within_variance_fraction,
)
from losam.effects.tuning import MAX_TOLERATED_VIOLATIONS

NEVER = np.iinfo(np.int32).max  # the period of adoption of a unit that does not adopt
HELD_OUT = 1e-7  # a relative weight that keeps a row out of a fit, yet gives it a residual
MAX_TREND_TERMS = 12  # functions of time, by which a covariate may change a unit's trend
MAX_TREND_VALUES = 3_000_000  # rows times trend terms
MIN_ROWS_PER_TREND_TERM = 10  # untreated rows
MIN_CONTROLS_PER_TERM = 10  # units, for a covariate to get a quadratic term too
MAX_INDICATORS = 200  # of the commonest levels of a large category that changes within units


def adoption_times(treated: Bools, units: Ints, times: Ints) -> Ints:
    """Return for each row the first period in which its unit is treated, or `NEVER`."""
    first = np.full(units.max() + 1, NEVER)
    np.minimum.at(first, units[treated], times[treated])
    return first[units]


def comparable(treated: Bools, not_yet_treated: Bools, units: Ints, periods: Ints) -> Bools:
    """Return the rows that are not yet treated, and the treated rows that they can impute.

    Those need such a row both in their unit and in their period. An untreated row after a
    switch-off is neither, as the effect may linger.
    """
    has_controls = [np.bincount(level, not_yet_treated)[level] > 0 for level in (units, periods)]
    return not_yet_treated | (treated & has_controls[0] & has_controls[1])


class Panel:
    """The comparable rows of a sample. Each array has an entry for each of them."""

    def __init__(self, sample: Sample, adopted: float) -> None:
        """`adopted` is the value that the treatment switches to."""
        units, times, adoption, treated, not_yet_treated = _histories(sample, adopted)
        self.rows = comparable(treated, not_yet_treated, units, times)  # of the sample

        # A large category that is a trait of the units gets its own effect in each period.
        categories = sample.covariates.large_categories()
        traits = [level for level in categories if is_constant_within(level, units)]
        strata = np.unique([0 * units, *traits], axis=1, return_inverse=True)[1].ravel()
        within_strata = comparable(
            treated, not_yet_treated, units, strata * (times.max() + 1) + times
        )
        lost = np.sum(self.rows & ~within_strata) / np.sum(self.rows & treated)
        self._strata_overlap = lost <= MAX_TOLERATED_VIOLATIONS
        if self._strata_overlap:
            self.rows = within_strata

        rows = self.rows
        self.strata = strata[rows] * self._strata_overlap
        self.units, self.clusters = renumbered(units[rows]), renumbered(sample.clusters[rows])
        self.times, self.adoption, self.treated = times[rows], adoption[rows], treated[rows]
        self.periods = renumbered(self.strata * (times.max() + 1) + self.times)
        self.cells = renumbered(self.units * (times.max() + 1) + self.times)
        self.outcome, self.weights = sample.outcome[rows], sample.weights[rows]
        changing = [level for level in categories if not any(level is trait for trait in traits)]
        self._linear_terms = sample.covariates.linear_terms()[rows].astype(float)
        self._indicators = [_indicators(level[rows]) for level in changing]

    @staticmethod
    def holds_comparison(sample: Sample, adopted: float) -> bool:
        """Return whether any treated row of the sample is comparable."""
        units, times, _, treated, not_yet_treated = _histories(sample, adopted)
        return bool(comparable(treated, not_yet_treated, units, times)[treated].any())

    @property
    def is_balanced(self) -> bool:
        """Whether each unit has one row in each period, with one weight and the same covariates."""
        return (
            len(self.units) == self.cells.max() + 1
            and len(self.units) == (self.units.max() + 1) * len(np.unique(self.times))
            and not (self.strata.any() or self._indicators)
            and all(
                is_constant_within(x, self.units) for x in (self.weights, *self._linear_terms.T)
            )
        )

    def traits(self) -> Floats:
        """Return the (n, k) covariates of each unit in its first period, perhaps with squares.

        Those that differ mostly between the rows of one unit and period are no traits of it.
        """
        first_cell = np.full(self.units.max() + 1, NEVER)
        np.minimum.at(first_cell, self.units, self.cells)
        means = self.means_within(self.cells, self._linear_terms)
        of_cells = means[self.cells].var(axis=0) > self._linear_terms.var(axis=0) / 2
        traits = means[first_cell][:, of_cells]
        traits = traits[:, traits.std(axis=0) > 1e-6]
        numeric = [len(np.unique(x)) > 2 for x in traits.T]
        controls = len(np.unique(self.units[self.adoption == self.adoption.max()]))
        if controls >= MIN_CONTROLS_PER_TERM * (traits.shape[1] + sum(numeric)):
            traits = np.hstack([traits, traits[:, numeric] ** 2])
        return traits[self.units]

    def terms(self) -> Floats:
        """Return the (n, k) covariates as they change, and the traits times functions of time."""
        traits = self.traits()
        affordable = int(np.sum(~self.treated)) // (
            MIN_ROWS_PER_TREND_TERM * max(traits.shape[1], 1)
        )
        affordable = min(affordable, MAX_TREND_VALUES // max(traits.size, 1))
        distinct = np.unique(self.times)
        count = max(min(affordable, MAX_TREND_TERMS, len(distinct) - 1), 1)
        knots = np.quantile(distinct, np.linspace(0, 1, count + 1))
        trends = [
            traits * np.interp(self.times, knots, peak)[:, None] for peak in np.eye(count + 1)[1:]
        ]
        changing = [not is_constant_within(x, self.units) for x in self._linear_terms.T]
        terms = np.hstack([self._linear_terms[:, changing], *self._indicators, *trends])
        within = (
            demeaned(terms, [self.units, self.periods], np.ones(len(terms)))
            if terms.size
            else terms
        )
        return terms[:, within.std(axis=0) > 1e-5]

    def within(self, values: Floats, weights: Floats) -> Floats:
        """Return the values less the unit and period effects of the untreated rows."""
        weights = np.where(self.treated, HELD_OUT, 1) * weights
        return demeaned(values, [self.units, self.periods], weights)

    def residuals(self, values: Floats, terms: Floats, weights: Floats) -> Floats:
        """Return the values less their fit, on the untreated rows, by unit, period and terms."""
        within = self.within(np.column_stack([values, terms]), weights)
        slopes = g_coefficients(within[:, 1:], within[:, 0], weights * ~self.treated)
        return within[:, 0] - within[:, 1:] @ slopes

    def treatment_r2(self, terms: Floats) -> float:
        """Return how nearly the fixed effects and the terms determine the treatment.

        What the terms leave is the inverse of their variance inflation factor, which grows with
        the leverage of the mean treated row in the fit on the untreated rows.
        """
        fixed_effects = [self.units, self.periods]
        left = within_variance_fraction(1.0 * self.treated, fixed_effects) * self._strata_overlap
        if not terms.size:
            return 1 - left
        within = self.within(terms, np.ones(len(terms)))
        untreated, mean = within[~self.treated], within[self.treated].mean(axis=0)
        gram = untreated.T @ untreated + HELD_OUT * np.eye(len(mean))
        leverage = mean @ np.linalg.solve(gram, mean)
        return float(1 - left / (1 + leverage * left * len(terms) * self.treated.var()))

    def means_within(self, level: Ints, values: Floats, weights: Floats | None = None) -> Floats:
        """Return the weighted mean of the (n, k) values at each level."""
        weights = self.weights if weights is None else weights
        sums = np.zeros((level.max() + 1, values.shape[1]))
        np.add.at(sums, level, weights[:, None] * values)
        return sums / np.bincount(level, weights).clip(1e-300)[:, None]


def _histories(sample: Sample, adopted: float) -> tuple[Ints, Ints, Ints, Bools, Bools]:
    """Return the units, times and adoption times, and the observed rows of each arm."""
    assert sample.times is not None
    units, times = sample.fixed_effects[0], sample.times.astype(int)
    treated = sample.treatment == adopted
    adoption = adoption_times(treated, units, times)
    observed = ~np.isnan(sample.treatment + sample.outcome)
    return units, times, adoption, observed & treated, observed & (times < adoption)


def _indicators(level: Ints) -> Floats:
    commonest = np.argsort(-np.bincount(level), kind="stable")
    return 1.0 * np.equal.outer(level, commonest[1 : MAX_INDICATORS + 1])
