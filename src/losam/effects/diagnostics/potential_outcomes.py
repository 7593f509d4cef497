"""The mean potential outcome at each treatment value, as a record holds it."""

from contextlib import suppress

import numpy as np

from losam.effects.data.dataset import Dataset
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import Fit
from losam.effects.estimators.inference import NoRatio, effect_of, mean_of
from losam.effects.estimators.support import supports_mean
from losam.effects.record import Contrast, Mean


def mean_rows(fit: Fit) -> list[Mean]:
    """Return a row for each treatment level, or each point of the dose-response curve."""
    data = fit.data
    values = fit.estimate.estimand.values
    analysed = fit.estimate.treatment[fit.analysed]
    if data.question.is_discrete:
        shown = np.unique(data.treatment[~np.isnan(data.treatment)])
        counts = [np.sum(analysed == level) for level in shown]
    else:
        shown = np.sort(values)
        nearest = np.searchsorted((shown[1:] + shown[:-1]) / 2, analysed)
        counts = list(np.bincount(nearest, minlength=len(shown)))
    labels = data.table.sheet.fields[data.question.treatment].labels
    rows = []
    for value, count in zip(shown.tolist(), counts, strict=True):
        name = labels[int(value)] if labels else value
        k = values.tolist().index(value) if value in values else None
        if k is not None and (
            k < 2 or data.request.ignore_checks or supports_mean(fit.estimate, k)
        ):
            mean = mean_of(fit.estimate, k)
            rows.append(Mean(name, mean.value, mean.low, mean.high, int(count)))
        else:
            rows.append(Mean(name, None, None, None, int(count)))
    return rows


def contrast_rows(fit: Fit) -> list[Contrast]:
    """Return every other level of a discrete treatment against the reference level."""
    data, estimate = fit.data, fit.estimate
    if not data.question.is_discrete:
        return []
    labels = data.table.sheet.fields[data.question.treatment].labels
    values = estimate.estimand.values.tolist()
    rows = []
    for value in np.setdiff1d(data.treatment[~np.isnan(data.treatment)], values[:1]).tolist():
        row = Contrast(labels[int(value)] if labels else value, None, None, None)
        k = values.index(value) if value in values else 0
        if k == 1 or (k and (data.request.ignore_checks or supports_mean(estimate, k))):
            with suppress(NoRatio):
                effect = effect_of(estimate.against_first(k))
                row = Contrast(row.value, effect.value, effect.low, effect.high)
        rows.append(row)
    return rows


def event_counts(fit: Fit) -> list[int]:
    """Count the events among the analysed rows of each arm, if the outcome is a risk."""
    data = fit.data
    if data.question.event is None or not data.question.is_discrete:
        return []
    levels = np.unique(data.treatment[~np.isnan(data.treatment)])
    return [
        int(np.nansum(fit.estimate.outcome[fit.estimate.treatment == level])) for level in levels
    ]


def curve_of(data: Dataset, means: list[Mean]) -> tuple[list[list[float]], list[str]]:
    """Return the means as a record's `curve` and `levels`."""
    field = data.table.sheet.fields[data.question.treatment]
    known = [row for row in means if row.mean is not None]
    place = {label: float(k) for k, label in enumerate(field.labels or [])}
    points = [(place.get(row.value, row.value), row.mean, row.low, row.high) for row in known]
    levels = []
    if data.question.is_discrete:
        levels = [value_text(field, point[0], exact=True) for point in points]
    return np.array(points, float).T.tolist(), levels
