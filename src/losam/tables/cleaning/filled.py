"""Signs that missing cells were filled in before the table was saved. Nothing is repaired."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.base.messages import listing
from losam.base.notices import Kind, Notices
from losam.tables.cleaning.computed import rounding_of
from losam.tables.doubts import Doubt, missing_or_not
from losam.tables.sheet import Field, Sheet

MANY_VALUES = 20  # with fewer distinct values, ties are no sign of anything
MIN_SHARE = 0.03  # of a column's cells: fewer change no edge
CENTRAL = 0.02  # of the interquartile range from the mean, or of the ranks from the median
SPIKE = 1.5  # times the cells on the second commonest value
UNIT_SLACK = 0.25  # of an SD from 1, within which 0 may be a standardised column's mean
HEAPED = 0.06  # share of the cells on the second commonest value, from which heaps are the rule


def imputation_doubts(sheet: Sheet, real: Callable[[Any], set[Any]]) -> Iterator[Doubt]:
    """Yield a doubt about each spike at a mean or median, unless the user vouches for its value."""
    for field in _measurements(sheet):
        if (at := _central_spike(field.values)) and float(at) not in real(field.name):
            finding = f"{field.name!r} has a spike at {at}, as if missing values were imputed."
            fraction = np.mean(field.values == float(at))
            yield missing_or_not(Kind.FILLED, finding, field.name, at, False, fraction=fraction)


def warn_of_interpolation(sheet: Sheet, follows: Bools, notices: Notices) -> None:
    """Warn of the series that were carried forward, and of those that were interpolated.

    `follows[k]` says whether row k + 1 is the step after row k.
    """
    found: dict[str, list[str]] = {"carried forward": [], "interpolated": []}
    for field in _measurements(sheet):
        values, counts = np.unique(field.values, return_counts=True)
        x = np.where(field.values == values[counts.argmax()], np.nan, field.values)  # a dry spell
        unit = rounding_of(field.values)
        steps = np.where(follows, np.diff(x) / unit[1:], np.nan)
        bends = np.diff(np.where(np.abs(steps) > 0.5, np.diff(x), np.nan)) / unit[2:]
        if _spikes_at_zero(steps, 0.5):
            found["carried forward"].append(field.name)
        if _spikes_at_zero(bends, 1.5):
            found["interpolated"].append(field.name)
    for how, names in found.items():
        if names:
            notices.warn(
                Kind.FILLED,
                f"Values of {listing(map(repr, names))} seem to be {how} over missing values,"
                " which makes false lags. If so, leave those cells blank in the file.",
                names,
            )


def _measurements(sheet: Sheet) -> list[Field]:
    return [f for f in sheet.fields if not f.labels and len(np.unique(f.values)) > MANY_VALUES]


def _central_spike(x: Floats) -> str | None:
    """The value, as text, that is far commoner than any other and lies at the rest's centre."""
    x = x[np.isfinite(x)]
    values, counts = np.unique(x, return_counts=True)
    second, most = np.sort(counts)[-2:]
    at = float(values[counts.argmax()])
    beyond_chance = SPIKE * second + 3 * np.sqrt(second)
    if most < max(MIN_SHARE * len(x), beyond_chance):
        return None
    rest = x[x != at]
    ties = second / len(x)
    standardised = abs(rest.std() - 1) <= UNIT_SLACK
    if ties > HEAPED or (at == 0 and not standardised):  # round answers, or no change
        return None
    at_median = abs(np.mean(rest < at) - 0.5) < CENTRAL + ties
    slack = max(CENTRAL * np.ptp(np.quantile(rest, [0.25, 0.75])), np.diff(values).min())
    at_mean = abs(rest.mean() - at) < slack
    return repr(at).removesuffix(".0") if at_median or at_mean else None


def _spikes_at_zero(differences: Floats, width: float) -> bool:
    """Whether many lie within `width` of zero, though few lie just beyond it and some further."""
    sizes = np.abs(differences[np.isfinite(differences)])
    within = int(np.sum(sizes <= width))
    near = int(np.sum(sizes <= 3 * width))
    expected = near - within
    spike = within > 2 * expected + 3 * np.sqrt(expected) + max(MIN_SHARE * len(sizes), 5)
    return bool(spike and near < 0.8 * len(sizes))
