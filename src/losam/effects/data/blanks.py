"""Blank times, durations and treatments that carry meaning, as they mark one kind of row."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.stats import fisher_exact

from losam.base.arrays import Bools
from losam.base.notices import Kind
from losam.effects.data.question import Question
from losam.effects.diagnosis import Obstacle
from losam.effects.tuning import ALPHA_MEANINGFUL_BLANKS, MAX_BLANKS_DIFFERENCE
from losam.tables.sheet import Sheet

MIN_BLANK_UNITS = 0.05  # fraction of a panel's units that have no treatment at all


def blank_times(sheet: Sheet, cause: Any) -> Iterator[Obstacle]:
    """Yield an obstacle if a panel's time is blank mostly at one value of the treatment."""
    treatment = next((field for field in sheet.fields if field.name == cause), None)
    if treatment and (time := sheet.roles.get("time")):
        blank = np.isnan(time.values)
        if blank.any() and _differs(blank, treatment.values == np.nanmin(treatment.values)):
            yield Obstacle(
                Kind.MEANINGFUL_BLANKS,
                f"{time.name!r} is blank mostly at one value of {cause!r}. If it counts from"
                " adoption, give instead a calendar time, which every row has.",
            )


def blank_outcomes_or_treatments(sheet: Sheet, question: Question) -> Iterator[Obstacle]:
    """Yield one for durations that depend on the event, and for units that have no treatment."""
    treatment, outcome = (sheet.fields[k] for k in (question.treatment, question.outcome))
    if duration := sheet.roles.get("duration"):
        known = ~np.isnan(outcome.values)
        event = outcome.values == question.event
        blank = np.isnan(duration.values) | ((duration.values == 0) & ~event)
        if _differs(blank[known], event[known]):
            yield Obstacle(
                Kind.MEANINGFUL_BLANKS,
                f"{duration.name!r} is blank or 0 in {blank[known & ~event].mean():.0%} of the rows"
                f" with no event, and blank in {blank[event].mean():.0%} of those with one. Fill in"
                " each row's time to its event, or to the end of its follow-up.",
            )
    if "time" in sheet.roles:
        units = sheet.roles["unit"].values.astype(int)
        lost = np.bincount(units, ~np.isnan(treatment.values)) == 0
        if lost.mean() >= MIN_BLANK_UNITS:
            yield Obstacle(
                Kind.MEANINGFUL_BLANKS,
                f"{treatment.name!r} is missing in every row of {lost.sum():,} of"
                f" {sheet.roles['unit'].name!r}. If they are never treated, write the untreated"
                " value there. If their treatment is unknown, remove their rows.",
            )


def _differs(blank: Bools, kind: Bools) -> bool:
    """Return whether far more rows of this kind, or far fewer, are blank."""
    counts = np.array([[np.sum(rows & blank), np.sum(rows & ~blank)] for rows in (kind, ~kind)])
    shares = counts[:, 0] / counts.sum(axis=1).clip(1)
    return bool(
        np.ptp(shares) > MAX_BLANKS_DIFFERENCE
        and fisher_exact(counts).pvalue < ALPHA_MEANINGFUL_BLANKS
    )
