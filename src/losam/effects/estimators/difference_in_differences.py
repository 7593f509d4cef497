"""Difference-in-differences by the diff-diff library, which is imported only when it is needed.

Callaway and Sant'Anna's estimator (J Econom 2021) serves a balanced panel whose treatment stays on
and whose covariates do not change. Gardner's two-stage estimator (2022) serves any other: it fits
the outcome on the untreated rows, and averages the residuals of the treated rows.
"""

import warnings
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.estimate import Estimate, Overlap, SamplingError
from losam.effects.estimators.few_treated import FewTreated
from losam.effects.estimators.panel import NEVER, Panel
from losam.effects.estimators.proportional_trends import poisson_fit
from losam.effects.estimators.sample import Sample, renumbered
from losam.effects.estimators.scores import Means
from losam.effects.nuisance.fixed_effects import is_constant_within

MAX_INFLUENCE_VALUES = 5e6  # rows times cohorts: Callaway and Sant'Anna's estimator stores so many
MAX_EVENT_STUDY_VALUES = 1e7  # rows times event times: the two-stage estimator stores so many
MAX_DUMMY_VALUES = 1e8  # rows times fixed effects, which the two-stage estimator loops over
MIN_ADOPTERS_PER_TERM = 10  # in every cohort, for a propensity score to be fitted


class EventTime(NamedTuple):
    """The ATT at one event time, as a difference or as a fraction of the untreated mean."""

    effect: float
    error: SamplingError
    treated_mean: float  # of the outcome


class DifferenceInDifferences:
    """One fit of the library's estimator."""

    def __init__(self, panel: Panel, is_ratio: bool) -> None:
        self.panel = panel
        self.is_ratio = is_ratio
        self.terms = panel.terms()
        self._baseline: Floats = np.ones(len(panel.outcome))  # the outcome is a multiple of it
        self.pooled_ratio = 1.0  # a first estimate, which the library's then corrects
        if is_ratio:
            self._baseline, self.pooled_ratio = poisson_fit(panel, self.terms)
        self._outcome = panel.outcome / self._baseline
        self._weights = panel.weights * self._baseline
        self._event_times = np.where(panel.adoption < NEVER, panel.times - panel.adoption, NEVER)
        cohorts = np.unique(panel.adoption, return_counts=True)[1]
        self.by_cohorts = (
            panel.is_balanced
            and not is_ratio
            and len(cohorts) * len(panel.units) <= MAX_INFLUENCE_VALUES
        )
        with warnings.catch_warnings(action="ignore"):  # our own checks cover what they say
            self._result = self._callaway_santanna() if self.by_cohorts else self._two_stage()
        reference = self._event_times == -1 if self.by_cohorts else ~panel.treated
        self._few = FewTreated(panel, self._outcome, self._weights, self.terms, reference)

    def att(self) -> tuple[float, SamplingError]:
        """Return the treated rows' mean effect beyond the `pooled_ratio`, and its error."""
        treated = self.panel.treated
        shares = self._weights * treated / (self._weights @ treated)
        effect, standard_error = self._result.overall_att, self._result.overall_se
        if not self.by_cohorts:  # the library's own mean gives all of a unit's rows one weight
            rows = self._result.treatment_effects
            exact = self._cell_means(self._weights[:, None], np.ones(len(treated)))[treated, 0]
            effect = np.average(rows["tau_hat"], weights=exact)
            standard_error *= np.sqrt(
                np.sum((exact / exact.sum()) ** 2) / np.sum(rows["weight"] ** 2)
            )
        scale = np.average(self._baseline[treated], weights=self.panel.weights[treated])
        return float(scale * effect), self._few.error(standard_error, shares).times(float(scale))

    def event_study(self) -> tuple[dict[int, EventTime], EventTime | None]:
        """Return each event time but the reference, and the linear trend of those before it."""
        with warnings.catch_warnings(action="ignore"):
            study = self._result.aggregate("event_study")
        estimates = {}
        for time, effect, se in zip(study.event_time, study.att, study.se, strict=True):
            if time != -1 and np.isfinite(effect):
                shares = self._shares_at(time)
                mean = float(shares @ self.panel.outcome)
                error = self._few.error(np.nan_to_num(se), shares)
                if time >= 0 and self.is_ratio:
                    effect = self.pooled_ratio * (1 + effect) - 1
                    error = error.times(self.pooled_ratio)
                estimates[int(time)] = EventTime(float(effect), error, mean)
        leads = [time for time in estimates if time < 0]
        if not leads:
            return estimates, None
        slopes = np.array(
            [(time + 1) * (self._weights @ (self._event_times == time)) for time in leads]
        )
        slopes /= np.abs(slopes).sum()
        variance = 0.0
        if study.vcov is not None:
            places = np.flatnonzero(np.isin(study.vcov_index, leads))
            known = slopes[np.isin(leads, study.vcov_index)]
            variance = max(known @ np.nan_to_num(study.vcov[np.ix_(places, places)]) @ known, 0)
        contrast = np.zeros(len(self._weights))
        for slope, time in zip(slopes, leads, strict=True):
            contrast += slope * self._shares_at(time)
        trend = float(slopes @ [estimates[time].effect for time in leads])
        return estimates, EventTime(trend, self._few.error(np.sqrt(variance), contrast), np.nan)

    def _shares_at(self, event_time: int) -> Floats:
        weights = self._weights * (self._event_times == event_time)
        return weights / weights.sum()

    def _callaway_santanna(self) -> Any:
        from diff_diff import CallawaySantAnna

        panel = self.panel
        traits = panel.traits()
        smallest = np.unique(panel.adoption[panel.times == panel.times[0]], return_counts=True)[
            1
        ].min()
        model = CallawaySantAnna(
            control_group="not_yet_treated",
            base_period="universal",
            estimation_method="dr"
            if smallest >= MIN_ADOPTERS_PER_TERM * traits.shape[1]
            else "reg",
            pscore_fallback="unconditional",
            cluster="cluster",
        )
        return self._fitted(model, self._outcome, traits, panel.weights)

    def _two_stage(self) -> Any:
        """Fit with one weight for each unit, as the library requires.

        Each row is first rescaled about its cell's weighted mean. A cell's plain mean then equals
        that weighted mean, and has its variance.
        """
        from diff_diff import TwoStageDiD

        panel, weights = self.panel, self._weights
        ones = np.ones(len(weights))
        values = np.column_stack([self._outcome, self.terms])
        means = self._cell_means(values, weights)
        values = means + weights[:, None] / self._cell_means(weights[:, None], ones) * (
            values - means
        )
        counted = panel.treated | (np.bincount(panel.units, panel.treated) == 0)[panel.units]
        of_units = panel.means_within(panel.units, weights[:, None], 1.0 * counted)[panel.units, 0]
        horizon = max(int(MAX_EVENT_STUDY_VALUES / (2 * len(weights))), 3)
        model = TwoStageDiD(cluster="cluster", pretrends=True, horizon_max=horizon)
        keys: dict[str, Any] = {}
        if len(weights) * (panel.units.max() + panel.periods.max()) > MAX_DUMMY_VALUES:
            # The library's variance takes time for each row times each fixed effect. With those
            # partialled out, units that are alike can share one, and strata serve as clusters.
            values = panel.within(values, of_units)
            values[:, 0] = panel.residuals(values[:, 0], values[:, 1:], of_units)
            of_units = 2 ** (np.round(2 * np.log2(of_units / of_units.mean())) / 2)
            alike = renumbered(renumbered(of_units) * len(weights) + renumbered(panel.adoption))
            keys = {"unit": alike, "stratum": 0}
            if panel.strata.any() and is_constant_within(panel.strata, panel.clusters):
                keys["cluster"] = panel.strata
        return self._fitted(model, values[:, 0], values[:, 1:], of_units, **keys)

    def _cell_means(self, values: Floats, weights: Floats) -> Floats:
        """Return for each row the means of the (n, k) values in its unit and period."""
        return self.panel.means_within(self.panel.cells, values, weights)[self.panel.cells]

    def _fitted(
        self, model: Any, outcome: Floats, terms: Floats, weights: Floats, **keys: Any
    ) -> Any:
        """Return the library's result. It counts periods from 1, and each stratum has its own."""
        import pandas as pd
        from diff_diff import SurveyDesign

        panel = self.panel
        start = 1 + keys.pop("stratum", panel.strata) * (panel.times.max() + 1)
        covariates = {f"x{k}": x for k, x in enumerate(terms.T)}
        columns = {
            "y": outcome,
            "unit": panel.units,
            "cluster": panel.clusters,
            "period": start + panel.times,
            "adoption": np.where(panel.adoption < NEVER, start + panel.adoption, 0),
            "weight": weights / weights.mean(),
        }
        survey = SurveyDesign(weights="weight") if np.ptp(columns["weight"]) > 1e-9 else None
        table = pd.DataFrame(columns | keys | covariates)
        return model.fit(
            table, "y", "unit", "period", "adoption", list(covariates) or None, survey_design=survey
        )


@dataclass(frozen=True, kw_only=True)
class PanelEstimate(Estimate):
    """An estimate with the fit that it came from."""

    fit: DifferenceInDifferences


def panel_estimate(panel: Panel, sample: Sample, estimand: Estimand) -> PanelEstimate:
    """Return the means with and without treatment, over the panel's treated rows."""
    fit = DifferenceInDifferences(panel, estimand.scale == "ratio")
    effect, error = fit.att()
    weights = np.zeros(len(sample.rows))
    weights[panel.rows] = panel.weights * panel.treated
    outcome = np.where(panel.rows, sample.outcome, np.nan)
    mean = float(weights @ np.nan_to_num(outcome) / weights.sum())
    plug_in = weights * np.nan_to_num(outcome - mean) / weights.mean()
    untreated = (mean - effect) / fit.pooled_ratio
    slope = untreated / mean if fit.is_ratio and mean > 0 else 1.0  # of it on the treated mean
    # The mean without treatment comes first, unless the change was asked the other way round.
    order = [0, 1] if estimand.values[1] == estimand.adopted else [1, 0]
    means = Means(
        values=np.array([untreated, mean])[order],
        plug_in=np.column_stack([slope * plug_in, plug_in])[:, order],
        weights=np.zeros((len(weights), 2)),
        residuals=np.zeros(len(weights)),
    )
    estimate = Estimate.on(
        replace(sample, outcome=outcome),
        replace(estimand, is_discrete=False),  # its weights are not those of two arms
        means,
        Overlap(treatment_r2=panel.treatment_r2(fit.terms)),
    )
    return PanelEstimate(**vars(replace(estimate, imputed=(order[0], error.times(slope)))), fit=fit)
