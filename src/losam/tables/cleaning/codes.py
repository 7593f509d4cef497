"""Numbers that may stand for a missing value, such as -999."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import counted, listing, option
from losam.base.notices import Kind
from losam.tables.doubts import missing_or_not
from losam.tables.parsing.cells import label
from losam.tables.sheet import Remarks, Sheet

CODE = re.compile(
    r"-?(9{2,}[789]?|8{3,}|7{3,})(\.9+)?|-[1789](\.9+)?|-9\.9+e\+\d+|-?32767|-32768|65535"
)
MANY_VALUES = 10  # from which a column's range says what is far from it
FAR = 4  # ranges from the rest, beyond which a code is the likelier reading
MAX_CODES = 3  # in a run at one end of a column, such as 97, 98 and 99
STEPS_APART = 5  # mean steps between the other values, from which a gap cuts a code off
PRICE_REACH = 8  # ranges, in place of one, where a few values may be prices that end in 99
RARE = 0.01  # share of the rows up to which rows of zeros are taken for fillers
STRAYS = (-9, -8, -7, -1, 7, 8, 9)  # usual codes beside these `SCALES`
SCALES = ([0, 1], *(list(range(1, top + 1)) for top in range(2, 6)))
STRAY_SHARE = 0.3  # of the rows, at most
MIN_STRAYS = 5  # rows, on a scale of three steps or more


def without_codes(sheet: Sheet, real: Callable[[Any], set[Any]], remarks: Remarks) -> Sheet:
    """Record a doubt about each code-like value, and make it missing if it is far out.

    `real` gives the values that the user vouches for in a column.
    """
    sheet = _without_filler_rows(sheet, real, remarks)
    levels = {
        f.name: np.unique(f.values[np.isfinite(f.values)]) for f in sheet.fields if not f.labels
    }
    columns_with = Counter(code for values in levels.values() for code in _suspects(values, set()))
    fields = []
    for field in sheet.fields:
        name, values = field.name, field.values
        suspects = _suspects(levels[name], set(columns_with)) if name in levels else []
        strays = _strays(values) if name in levels and not suspects else []
        rest = np.setdiff1d(levels.get(name, []), suspects + strays)
        for code in sorted({*suspects, *strays} - real(name)):
            coded = values == code
            is_missing = _is_far_out(code, rest) and not strays
            remarks.doubts.append(
                missing_or_not(
                    Kind.CODES,
                    f"{label(code)} stands apart from the other values of {name!r}, in"
                    f" {counted(int(coded.sum()), 'row')}.",
                    name,
                    label(code),
                    is_missing,
                    fraction=coded.mean(),
                    is_amount_ruled_out=is_missing
                    and (columns_with[code] > 1 or (code < -90 and rest[0] >= 0)),
                )
            )
            values = np.where(coded & is_missing, np.nan, values)
        fields.append(replace(field, values=values))
    return replace(sheet, fields=fields)


def _strays(x: Floats) -> list[float]:
    """Find a 9 or a -1 in a column that is otherwise yes/no, or a short scale."""
    values, counts = np.unique(x[~np.isnan(x)], return_counts=True)
    strays = np.isin(values, STRAYS)
    steps = values[~strays].tolist()
    if not strays.any() or steps not in SCALES or counts[strays].sum() > STRAY_SHARE * counts.sum():
        return []
    count = counts[strays].max()
    # -1, 0 and 1 may be a scale, and a longer run may be a count with a tail.
    is_scale = values[0] == -1 and steps[0] == 0 and counts[0] > counts[~strays].min() / 2
    return (
        values[strays].tolist() if not is_scale and (len(steps) == 2 or count >= MIN_STRAYS) else []
    )


def _is_far_out(code: float, rest: Floats) -> bool:
    """Return whether a value is far from the `rest`, or negative where none of those is."""
    if not len(rest) or (code % 1 and np.mean(np.isclose(rest % 1, code % 1)) > 0.5):
        return False  # as in prices that all end in 99
    return bool(max(rest[0] - code, code - rest[-1]) > FAR * np.ptp(rest) or code < 0 <= rest[0])


def _suspects(levels: Floats, proven: set[float]) -> list[float]:
    """Find the runs of code-like values that lie apart at either end of the distinct ones."""
    found = []
    for ordered in (levels, levels[::-1]):
        ends = ordered[: MAX_CODES + 1]
        run = next((k for k, value in enumerate(ends) if not _looks_like_a_code(value)), 0)
        for k in range(run, 0, -1):
            if _is_cut_off(ordered[k - 1], ordered[k:], proven):
                found += ordered[:k].tolist()
                break
    return found


def _looks_like_a_code(value: float) -> bool:
    return bool(CODE.fullmatch(f"{value:.10g}"))


def _is_cut_off(code: float, rest: Floats, proven: set[float]) -> bool:
    """Whether a gap parts the code from the `rest` of the distinct values, nearest first."""
    if len(rest) < 200:
        sound = rest[[not _looks_like_a_code(value) or abs(value) < 10 for value in rest]]
    else:  # too many to look at each, so the other end's codes are just left out
        sound = rest[:-MAX_CODES]
    if len(sound) < 2:
        return False
    gap = abs(code - rest[0])
    span = np.ptp(sound)
    reach = 1 if len(sound) > MANY_VALUES or code < 0 else PRICE_REACH
    if gap > reach * span and abs(code) > 1:
        return True
    if gap <= STEPS_APART * (span / (len(sound) - 1)):
        return False
    alone_below_zero = code < 0 <= rest.min() and len(sound) > 2
    a_code_elsewhere = code in proven and abs(code) > 90
    return bool(alone_below_zero or a_code_elsewhere)


def _without_filler_rows(sheet: Sheet, real: Callable[[Any], set[Any]], remarks: Remarks) -> Sheet:
    """Rows with one and the same number in every cell, which no other row comes near."""
    numeric = [field.values for field in sheet.fields if field.labels is None]
    if len(numeric) < 3:
        return sheet
    alike = np.all([values == numeric[0] for values in numeric[1:]], axis=0)
    if not 0 < alike.sum() < len(alike) / 2:
        return sheet
    apart = np.zeros(len(alike), int)
    for values in numeric:
        others = np.unique(values[~alike & np.isfinite(values)])
        if len(others) > MANY_VALUES:
            margin = np.ptp(others) / 5
            apart += (values < others[0] - margin) | (values > others[-1] + margin)
    if not (filler := alike & (apart >= 2)).any():
        return sheet
    filler &= ~np.isin(numeric[0], [value for f in sheet.fields for value in real(f.name)])
    zeros = filler & (numeric[0] == 0)
    if zeros.sum() > max(2, RARE * len(zeros)):  # such as the days on which a shop was shut
        remarks.warn(
            Kind.CODES,
            f"{zeros.sum():,} rows have 0 in every cell, far from the other rows, and were kept. If"
            f" they are not measurements, give {option('missing', ['0'])}.",
        )
        filler &= ~zeros
    if not filler.any():
        return sheet
    codes = listing(label(code) for code in np.unique(numeric[0][filler]))
    remarks.note(
        Kind.CODES, f"treated as missing: {sheet.where(filler)}, with {codes} in every cell"
    )
    fields = [
        f if f.labels else replace(f, values=np.where(filler, np.nan, f.values))
        for f in sheet.fields
    ]
    return replace(sheet, fields=fields)
