"""Subgroup analysis: the effect in each subgroup, and a test of heterogeneity."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy.special import chdtrc

from losam.base.arrays import Bools, Floats
from losam.base.checks import MIN_SHOWN_ROWS
from losam.base.messages import counted, listing, option
from losam.base.notices import Kind
from losam.effects.data.dataset import Dataset
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import NoComparison
from losam.effects.diagnosis import Diagnosis
from losam.effects.estimators import inference
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.scales import linked
from losam.effects.estimators.support import obstacle_to
from losam.effects.record import Group
from losam.effects.study import Study
from losam.effects.tuning import (
    MAX_POSITIVITY_VIOLATIONS,
    MIN_EFFECTIVE_CLUSTERS,
    MIN_EVENTS_PER_ARM,
)

MAX_SUBGROUPS = 100


def groups_of(data: Dataset, k: int) -> dict[object, Bools]:
    """Return the rows at each level of column k, or in each of its tertiles."""
    field = data.table.sheet.fields[k]
    x = data.column(k)
    values = np.unique(x[~np.isnan(x)])
    if field.labels and len(values) > MAX_SUBGROUPS:
        raise ValueError(
            f"{field.name!r} has {len(values):,} levels, and {option('by')} takes {MAX_SUBGROUPS}"
        )
    text_of = (
        partial(_date_text, values)
        if field.name in data.source.dates
        else partial(value_text, field)
    )
    if field.labels or len(values) <= 3:
        return {text_of(value, exact=True): x == value for value in values}
    cuts = np.unique(np.nanquantile(x, [1 / 3, 2 / 3], method="lower").clip(max=values[-2]))
    third = np.where(np.isnan(x), -1, np.searchsorted(cuts, x))
    groups: dict[object, Bools] = {}
    for rows in (third == place for place in range(len(cuts) + 1)):
        ends = [text_of(end) for end in np.unique([x[rows].min(), x[rows].max()])]
        if " to ".join(ends) in groups or len(set(ends)) < len(ends):
            ends = [text_of(end, exact=True) for end in (x[rows].min(), x[rows].max())]
        groups[" to ".join(ends)] = rows
    return groups


def _date_text(days: Floats, day: float, exact: bool = False) -> str:
    """Return one of these `days` since 1970 as a date, with its time only if that is needed."""
    moment = np.datetime64(round(day * 86_400), "s")
    return str(moment if exact and np.any(days % 1) else moment.astype("M8[D]"))


def group_effects(
    study: Study, k: int, adjusted: frozenset[int], notices: Diagnosis
) -> tuple[list[Group], float | None]:
    """Return each subgroup's effect, from its rows alone, and the p-value of their equality."""
    fixed_effects = study.sample(adjusted).fixed_effects
    complete = study.completeness(adjusted).complete
    rows = []
    estimates = {}
    for name, group in groups_of(study.data, k).items():
        row = Group(name, None, None, None, int(np.sum(group & study.data.observed)))
        if study.data.can_compare(group & complete, fixed_effects):
            with suppress(NoComparison, inference.NoRatio):
                estimate = study.estimate(adjusted, study.data.question.estimand(), group)
                if study.data.request.ignore_checks or not obstacle_to(estimate):
                    effect = inference.effect_of(estimate)
                    analysed = int(np.sum(~np.isnan(estimate.outcome)))
                    row = Group(name, effect.value, effect.low, effect.high, analysed)
                    estimates[name] = estimate
        rows.append(row)
    _warn(study.data, k, rows, estimates, notices)
    return rows, _p_value(study.data, list(estimates.values())) if len(estimates) > 1 else None


def _p_value(data: Dataset, estimates: list[Estimate]) -> float:
    """Return the p-value of a Wald test. Subgroups are correlated where they share clusters."""
    scale = data.question.scale
    cluster_of = np.zeros(len(data.table.values), int)
    cluster_of[data.places] = data.clusters

    def cluster_sums(estimate: Estimate) -> Floats:
        influence = inference.influence_on_effect(estimate)
        sums = np.bincount(cluster_of[estimate.rows], influence, data.clusters.max() + 1)
        return sums / (np.linalg.norm(sums) or 1.0)

    effects = list(map(inference.effect_of, estimates))
    values = np.array([linked(effect.value, scale) for effect in effects])
    # From the intervals, so that it allows for few rows or units as they do
    standard_errors = np.array([linked(e.high, scale) - linked(e.low, scale) for e in effects]) / (
        2 * 1.96
    )
    sums = np.array(list(map(cluster_sums, estimates)))
    correlation = sums @ sums.T
    np.fill_diagonal(correlation, 1)
    contrasts = np.diff(np.eye(len(values)), axis=0)
    covariance = (
        contrasts @ (correlation * np.outer(standard_errors, standard_errors)) @ contrasts.T
    )
    differences = contrasts @ values
    return float(chdtrc(len(differences), differences @ np.linalg.pinv(covariance) @ differences))


def _warn(
    data: Dataset, k: int, rows: list[Group], estimates: dict[object, Estimate], notices: Diagnosis
) -> None:
    column = data.table.names[k]
    sizes = {row.group: row.rows for row in rows}
    problems = {
        (
            Kind.NO_SUBGROUP_ESTIMATE,
            "the observations, their overlap or their follow-up cannot support an estimate",
        ): [row.group for row in rows if row.estimate is None],
        (Kind.OVERLAP, "overlap is poor, so the estimate relies on the outcome model"): [
            name
            for name, estimate in estimates.items()
            if estimate.overlap.violations > MAX_POSITIVITY_VIOLATIONS
        ],
        (
            Kind.FEW_CLUSTERS,
            "the confidence interval rests on very few observations, clusters or events",
        ): [
            name
            for name, estimate in estimates.items()
            if inference.effective_clusters(estimate) < MIN_EFFECTIVE_CLUSTERS
            or inference.min_event_count(estimate) < MIN_EVENTS_PER_ARM
        ],
    }
    for (kind, problem), names in problems.items():
        if names:
            shown = dict.fromkeys(
                name if sizes[name] >= MIN_SHOWN_ROWS else "a rare level" for name in names
            )
            notices.warn(kind, f"Where {column!r} is {listing(shown)}, {problem}.", [column])
    if missing := int(np.isnan(data.column(k)).sum()):
        notices.note(
            Kind.MISSING_VALUES,
            f"in no subgroup, as {column!r} is missing: {counted(missing, 'row')}",
            [column],
        )
