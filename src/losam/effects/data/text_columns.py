"""Columns of text that an effect needs as numbers: dates, and numbers with words among them."""

from dataclasses import replace

import numpy as np

from losam.base.arrays import Floats
from losam.tables.cleaning.times import clock
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.sheet import Field, Sheet

YEAR = 365.2425  # days
HARMONICS = np.arange(1, 4)  # of a yearly or a daily cycle
MAX_NUMERIC_LEVELS = 20  # distinct ones, up to which each can be a level of a category


def as_days(field: Field, sheet: Sheet, options: ReadOptions) -> Field:
    """A column of dates as days since 1970. Raise if some are no dates."""
    times, unit = clock(replace(sheet, roles={"time": field}), options)
    if unit == "months":
        times = (times - (12 * 1970 + 1)).astype("M8[M]").astype("M8[D]") - np.datetime64(0, "D")
        times = times / np.timedelta64(1, "D")
    elif unit == "seconds":
        times = times / 86_400
    return Field(field.name, times)


def calendar_of(days: Floats) -> Floats:
    """Return (n, k) features of the weekday, season and time of day, where the dates show them."""
    distinct = np.unique(days[~np.isnan(days)])
    step = np.median(np.diff(distinct))
    blocks = [np.empty((len(days), 0))]
    if step < 7 and np.ptp(distinct) > 14:
        blocks.append(np.equal.outer(np.floor(days) % 7, range(1, 7)))
    for period in (1, YEAR):
        if 2 * step < period < np.ptp(distinct):
            angles = 2 * np.pi * np.outer(days / period % 1, HARMONICS)
            blocks += [np.cos(angles).round(6), np.sin(angles).round(6)]
    return np.hstack(blocks)


def as_numbers(field: Field, options: ReadOptions) -> Field | None:
    """A column of text with NaN for its words. None unless most cells are numbers, and many."""
    labels = field.labels or []
    mark = options.decimal or cells.decimal_evidence(labels)[0] or "."
    numbers = np.array([*(cells.number(label, mark) for label in labels), None], float)
    values = numbers[np.nan_to_num(field.values, nan=-1).astype(int)]
    mostly = 2 * np.isfinite(values).sum() > np.isfinite(field.values).sum()
    return (
        Field(field.name, values)
        if mostly and np.isfinite(numbers).sum() > MAX_NUMERIC_LEVELS
        else None
    )
