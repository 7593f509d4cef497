"""The mean outcome at each value of the cause, as a record holds it."""

import numpy as np

from losam.effects.data.typed_values import value_text
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.inference import mean_of
from losam.effects.record import Mean
from losam.effects.study import Study


def mean_rows(study: Study, found: Estimate) -> list[Mean]:
    """A row for each level of the cause, or for each point of a number's curve."""
    values = found.estimand.values
    compared = found.treatment[~np.isnan(found.outcome)]
    if study.question.is_discrete:
        shown = np.unique(study.treatment[~np.isnan(study.treatment)])
        counts = [np.sum(compared == level) for level in shown]
    else:
        shown = np.sort(values)
        nearest = np.searchsorted((shown[1:] + shown[:-1]) / 2, compared)
        counts = list(np.bincount(nearest, minlength=len(shown)))
    labels = study.table.sheet.fields[study.question.treatment].labels
    rows = []
    for value, count in zip(shown.tolist(), counts, strict=True):
        name = labels[int(value)] if labels else value
        if value in values:
            mean = mean_of(found, values.tolist().index(value))
            rows.append(Mean(name, mean.value, mean.low, mean.high, int(count)))
        else:
            rows.append(Mean(name, None, None, None, int(count)))
    return rows


def event_counts(study: Study, found: Estimate) -> list[int]:
    """The compared rows with the event at each level, if the outcome is a risk."""
    if study.question.event is None or not study.question.is_discrete:
        return []
    levels = np.unique(study.treatment[~np.isnan(study.treatment)])
    return [int(np.nansum(found.outcome[found.treatment == level])) for level in levels]


def rows_left_out(study: Study, found: Estimate) -> dict[str, int]:
    """For each reason that has any: how many rows were not compared."""
    in_table = len(study.table.values)
    uncompared = np.isnan(found.outcome)
    why = "no comparison" if study.question.adopted is not None else "a gap in an adjusted column"
    counts = {
        "set aside on reading": study.source.rows - len(np.unique(study.table.sheet.places)),
        "a gross error in the cause": len(study.outliers),
        "not in the random sample": in_table - len(study.outliers) - len(study.places),
        "a gap in the cause or the outcome": int(np.sum(~study.measured)),
        why: int(np.sum(uncompared & study.measured)),
    }
    return {reason: count for reason, count in counts.items() if count}


def curve_of(study: Study, means: list[Mean]) -> tuple[list[list[float]], list[str]]:
    """The same as a record's `curve` and `levels`."""
    field = study.table.sheet.fields[study.question.treatment]
    known = [row for row in means if row.mean is not None]
    place = {label: float(k) for k, label in enumerate(field.labels or [])}
    points = [(place.get(row.value, row.value), row.mean, row.low, row.high) for row in known]
    levels = []
    if study.question.is_discrete:
        levels = [value_text(field, point[0], exact=True) for point in points]
    return np.array(points, float).T.tolist(), levels
