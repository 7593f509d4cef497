"""Follow-up that is recorded as intervals (start-stop rows), or that starts after time 0."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.stats import binom

from losam.base.arrays import Bools, Floats, Ints
from losam.base.checks import MIN_ROWS
from losam.base.notices import Kind
from losam.effects.data.request import Request
from losam.effects.diagnosis import Obstacle
from losam.effects.tuning import ALPHA_INTERVAL_ROWS
from losam.tables.cleaning.identifiers import names_subjects
from losam.tables.sheet import Field, Remarks, Sheet

ENTRY = re.compile(r"(?i)entry|enter|start|begin|trunc|enrol|delay|(?<![a-z])t(ime)?_?0")
MIN_CHAINED_FRACTION = 0.8  # of the later rows, that start where the one before stops
MIN_LATE_FRACTION = 0.02  # of the subjects, that enter after time 0
MIN_BINDING_ROWS = 5  # that would enter after their exit, if the two columns were unrelated


class Intervals(NamedTuple):
    """Rows that are intervals of their subjects' follow-up."""

    subject: Field
    start: Field | None
    stops: Floats
    order: Ints  # the rows, by subject and then by time


def one_row_a_subject(
    sheet: Sheet, request: Request, remarks: Remarks, obstacles: list[Obstacle]
) -> Sheet:
    """Return each subject's first row, with the time and the outcome of its first event or last
    row.

    A treatment that changes, and delayed entry, are added to the `obstacles`.
    """
    fields = {field.name: field for field in sheet.fields}
    if not fields.keys() >= {request.cause, request.outcome}:
        return sheet
    treatment, outcome = fields.pop(request.cause), fields.pop(request.outcome)
    duration = sheet.roles["duration"]
    entries = [field for field in fields.values() if _is_entry(field, duration)]
    found = next(_intervals(sheet, list(fields.values()), outcome), None)
    if found:
        order = found.order
        is_first = np.r_[True, np.diff(found.subject.values[order]) != 0]
        first, last = order[is_first], _last_rows(outcome.values[order], is_first)
        subject = np.cumsum(is_first) - 1
        at_risk = np.arange(len(order)) <= last[subject]
        if np.any(np.abs(treatment.values[order] - treatment.values[first][subject])[at_risk] > 0):
            text = (
                f"{treatment.name!r} changes between the intervals of one {found.subject.name!r}. A"
                " time-varying treatment needs a marginal structural model, such as R's ltmle fits."
            )
            obstacles.append(Obstacle(Kind.TIME_VARYING_TREATMENT, text))
        remarks.note(
            Kind.INTERVALS,
            f"the {len(order):,} rows are intervals of {len(first):,} of {found.subject.name!r}."
            " Each counts once, up to its first event, with the covariates of its first row",
            [found.subject.name],
        )
        ended = outcome.of_rows(order[last])
        sheet = sheet.of_rows(first)
        entries = [found.start.of_rows(first)] if found.start else []
        sheet = replace(
            sheet.without([entry.name for entry in entries]),
            roles=sheet.roles | {"duration": replace(duration, values=found.stops[order[last]])},
        )
        sheet = replace(sheet, fields=[ended if f.name == ended.name else f for f in sheet.fields])
        sheet = sheet.with_identifiers([f for f in sheet.fields if f.name == found.subject.name])
    for entry in entries:
        if np.mean(entry.values > 0) > MIN_LATE_FRACTION:
            text = (
                f"By {entry.name!r}, follow-up starts after time 0 (delayed entry, or left"
                " truncation), so those whose event came earlier are missing. Use a method that"
                " takes entry times, such as lifelines' KaplanMeierFitter."
            )
            obstacles.append(Obstacle(Kind.DELAYED_ENTRY, text))
    return sheet


def _is_entry(field: Field, duration: Field) -> bool:
    """Return whether a column is named like an entry time, and is bound to precede the exit."""
    if field.labels or not ENTRY.search(str(field.name)) or np.any(field.values > duration.values):
        return False
    exits = np.sort(duration.values[~np.isnan(duration.values)])
    return bool(
        np.searchsorted(exits, np.nan_to_num(field.values)).sum() > MIN_BINDING_ROWS * len(exits)
    )


def _intervals(sheet: Sheet, others: list[Field], outcome: Field) -> Iterator[Intervals]:
    """Yield each way in which a subject's rows follow one another. Two eyes' rows do not.

    A row starts where the one before stops, and its duration is its stop or its length. With no
    column of starts, a subject's rows have distinct times and only the last can have the event.
    """
    duration = sheet.roles["duration"].values
    named = [sheet.roles["unit"]] if "unit" in sheet.roles else []
    named += [field for field in others if names_subjects(field.name)]
    starts = [field for field in others if not field.labels and np.min(field.values) >= 0]
    starts = [
        field
        for field in starts
        if np.mean(field.values == 0) > 0.01 or ENTRY.search(str(field.name))
    ]
    for subject in [
        *named,
        *(field for field in others if starts and not np.any(field.values % 1)),
    ]:
        count = len(np.unique(subject.values))
        if np.isnan(subject.values + duration).any() or not MIN_ROWS <= count < len(duration):
            continue
        for start in starts:
            order = np.lexsort([start.values, subject.values])
            later = np.diff(subject.values[order]) == 0
            for stops in (duration, start.values + duration):
                chained = np.isclose(start.values[order][1:], stops[order][:-1], rtol=1e-4)[later]
                if chained.mean() >= MIN_CHAINED_FRACTION and np.mean(stops > start.values) > 0.9:
                    yield Intervals(subject, start, stops, order)
        order = np.lexsort([duration, subject.values])
        if any(subject is field for field in named) and _only_last_rows_differ(
            outcome.values[order], duration[order], np.diff(subject.values[order]) == 0
        ):
            yield Intervals(subject, None, duration, order)


def _only_last_rows_differ(outcome: Floats, times: Floats, continues: Bools) -> bool:
    """Return whether the rows before each subject's last are all alike, beyond chance."""
    earlier = outcome[:-1][continues]
    if np.ptp(earlier) or np.any(np.diff(times)[continues] == 0):
        return False
    return bool(binom.pmf(0, len(earlier), np.mean(outcome != earlier[0])) < ALPHA_INTERVAL_ROWS)


def _last_rows(outcome: Floats, is_first: Bools) -> Ints:
    """Return each subject's first row with an event, or else its last row.

    No event is what most rows have that another row follows.
    """
    values, counts = np.unique(outcome[:-1][~is_first[1:]], return_counts=True)
    ends = np.flatnonzero(
        (np.abs(outcome - values[counts.argmax()]) > 0) | np.r_[is_first[1:], True]
    )
    return ends[np.searchsorted(ends, np.flatnonzero(is_first))]
