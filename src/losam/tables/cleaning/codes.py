"""Numbers that stand for a missing value, such as -999. Each needs evidence that it is one."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, standardise
from losam.base.messages import counted, listing, option
from losam.base.notices import Kind
from losam.tables.sheet import Remarks, Sheet

CODE = re.compile(
    r"-?(9{2,}[789]?|8{3,}|7{3,})(\.9+)?|-[1789](\.9+)?|-9\.9+e\+\d+|-?32767|-32768|65535"
)
MANY_VALUES = 10  # from which a column's range says what is far from it
FAR = 4  # ranges from the rest: no evidence is needed so far out, where nearer ones are kept
PREDICTORS = 5  # other columns that are asked whether a value is true
CLEAR = 4.0  # standard errors by which they must be able to tell
AGREES = 0.25  # share of the shift that a true value predicts, from which they agree with it
MAX_CODES = 3  # in a run at one end of a column, such as 97, 98 and 99
STEPS_APART = 5  # mean steps between the other values, from which a gap cuts a code off
PRICE_REACH = 8  # ranges, in place of one, where a few values may be prices that end in 99
RARE = 0.01  # share of the rows up to which rows of zeros are taken for fillers
STRAYS = (-9, -8, -7, -1, 7, 8, 9)  # usual codes beside these `SCALES`
SCALES = ([0, 1], *(list(range(1, top + 1)) for top in range(2, 6)))
STRAY_SHARE = 0.3  # of the rows, at most
MIN_STRAYS = 5  # rows, on a scale of three steps or more


def without_codes(sheet: Sheet, real: Callable[[Any], set[Any]], remarks: Remarks) -> Sheet:
    """Codes become missing cells. `real` gives the values that the user vouches for in a column."""
    sheet = _without_filler_rows(sheet, real, remarks)
    levels = {
        k: np.unique(f.values[np.isfinite(f.values)])
        for k, f in enumerate(sheet.fields)
        if f.labels is None
    }
    proven = {code for values in levels.values() for code in _suspects(values, set())}
    suspects = {
        k: [code for code in _suspects(values, proven) if code not in real(sheet.fields[k].name)]
        for k, values in levels.items()
    }
    if not any(suspects.values()):
        return sheet
    blanked = [
        replace(f, values=np.where(np.isin(f.values, suspects.get(k, [])), np.nan, f.values))
        for k, f in enumerate(sheet.fields)
    ]
    fields = list(sheet.fields)
    found = []
    coded_columns = []
    for k, code in ((k, code) for k, codes in suspects.items() for code in codes):
        name = fields[k].name
        coded = fields[k].values == code
        others = [row for j, f in enumerate(blanked) if j != k for row in f.indicators()]
        agrees = _row_agrees(blanked[k].values, others, coded, code)
        if agrees is False or (agrees is None and _is_plainly_a_code(code, blanked[k].values)):
            found.append(f"{code:g} in {name!r} ({coded.sum():,})")
            coded_columns.append(name)
            fields[k] = replace(fields[k], values=np.where(coded, np.nan, fields[k].values))
        elif agrees is None:
            remarks.warn(
                Kind.CODES,
                f"{code:g} stands apart from the other values of {name!r}, in {coded.sum():,} rows,"
                f" and was kept. If it means missing, give"
                f" {option('missing', [f'{name}={code:g}'])}.",
                [name],
            )
    if found:
        remarks.note(
            Kind.CODES,
            f"treated as codes for missing, with the number of cells: {listing(found)}. If they are"
            f" measurements, name them with {option('not_missing')}",
            coded_columns,
        )
    return replace(sheet, fields=fields)


def warn_of_strays(sheet: Sheet, real: Callable[[Any], set[Any]], remarks: Remarks) -> None:
    """Warn of a 9 or a -1 in a column that is otherwise yes/no, or a short scale."""
    warned = {name for notice in remarks.of_kind(Kind.CODES) for name in notice.columns}
    for field in sheet.fields:
        values, counts = np.unique(field.values[~np.isnan(field.values)], return_counts=True)
        strays = np.isin(values, STRAYS)
        steps = values[~strays].tolist()
        if field.labels or field.name in warned or not strays.any() or steps not in SCALES:
            continue
        stray = values[strays][counts[strays].argmax()]
        count = counts[strays].max()
        if stray in real(field.name) or counts[strays].sum() > STRAY_SHARE * counts.sum():
            continue
        # -1, 0 and 1 may be a scale, and a longer run may be a count with a tail.
        if stray == -1 and steps[0] == 0 and count > counts[~strays].min() / 2:
            continue
        if len(steps) == 2 or count >= MIN_STRAYS:
            remarks.warn(
                Kind.CODES,
                f"{field.name!r} runs from {steps[0]:g} to {steps[-1]:g}, but has {stray:g} in"
                f" {counted(count, 'row')}, which was kept as a number. If it means missing, give"
                f" {option('missing', [f'{field.name}={stray:g}'])}.",
                [field.name],
            )


def _row_agrees(x: Floats, others: list[Floats], coded: Bools, code: float) -> bool | None:
    """Whether the other columns predict such a value in its rows; None if they cannot tell."""
    sound = np.isfinite(x)
    if not others or sound.sum() < 3 * MANY_VALUES:
        return None
    Z = np.array(others)
    Z[np.isinf(Z)] = np.nan
    centres = np.nansum(Z, axis=1) / np.maximum(np.sum(~np.isnan(Z), axis=1), 1)
    Z = standardise(np.where(np.isnan(Z), centres[:, None], Z).T)
    Z = Z - Z[sound].mean(axis=0)
    y = x[sound] - x[sound].mean()
    n = sound.sum()
    z_scores = y @ standardise(Z[sound]) / (y.std() * np.sqrt(n) + 1e-300)
    related = [k for k in np.argsort(-np.abs(z_scores))[:PREDICTORS] if abs(z_scores[k]) > CLEAR]
    if not related:
        return None
    predicted = Z[:, related] @ np.linalg.lstsq(Z[sound][:, related], y)[0]
    expected = predicted[sound].var() / y.var() * (code - x[sound].mean())
    shift = predicted[coded].mean()
    error = predicted[sound].std() / np.sqrt(coded.sum())
    if shift / expected > AGREES and abs(shift) > CLEAR * error / 2:
        return True
    if abs(expected) < CLEAR * error:
        return None
    # A curve that levels off predicts less, so rows that stand out are in doubt.
    return None if shift * np.sign(expected) > predicted[sound].std() + 2 * error else False


def _is_plainly_a_code(code: float, x: Floats) -> bool:
    """Return whether a value is far out, or negative where nothing else is."""
    sound = x[np.isfinite(x)]
    if not len(sound) or (code % 1 and np.mean(np.isclose(sound % 1, code % 1)) > 0.5):
        return False  # as in prices that all end in 99
    gap = max(sound.min() - code, code - sound.max())
    return bool(gap > FAR * np.ptp(sound) or code < 0 <= sound.min())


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
    codes = listing(f"{code:g}" for code in np.unique(numeric[0][filler]))
    remarks.note(
        Kind.CODES, f"treated as missing: {sheet.where(filler)}, with {codes} in every cell"
    )
    fields = [
        f if f.labels else replace(f, values=np.where(filler, np.nan, f.values))
        for f in sheet.fields
    ]
    return replace(sheet, fields=fields)
