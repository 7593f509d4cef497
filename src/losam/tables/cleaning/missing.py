"""Missing cells: the codes that stand for them, and the user's choice of what to do about them."""

import re
from dataclasses import replace

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import listing, option
from losam.tables.options import ReadOptions
from losam.tables.sheet import Sheet

CODE = re.compile(
    r"-?(9{2,}[789]?|8{3,}|7{3,})(\.9+)?|-[1789](\.9+)?|-9\.9+e\+\d+|-?32767|-32768|65535"
)
MANY_VALUES = 10


def without_codes(sheet: Sheet, notes: list[str]) -> Sheet:
    """A value counts as a code only if it looks like one and also stands apart from its column."""
    sheet = _without_filler_rows(sheet, notes)
    levels = {
        k: np.unique(f.values[np.isfinite(f.values)])
        for k, f in enumerate(sheet.fields)
        if f.labels is None
    }
    proven = {code for values in levels.values() for code in _codes(values, set())}
    fields, found = list(sheet.fields), []
    for k, values in levels.items():
        for code in _codes(values, proven):
            coded = fields[k].values == code
            found.append(f"{code:g} in {fields[k].name!r} ({coded.sum():,})")
            fields[k] = replace(fields[k], values=np.where(coded, np.nan, fields[k].values))
    if found:
        notes.append(
            f"treated as codes for missing, with the number of cells: {listing(found)}. If they are"
            f" measurements, give {option('as_is', True)}"
        )
    return replace(sheet, fields=fields)


def _codes(levels: Floats, proven: set[float]) -> list[float]:
    """At either end of the distinct values, the run of code-like ones that a gap cuts off."""
    found = []
    for ordered in (levels, levels[::-1]):
        run = next(
            (k for k, value in enumerate(ordered[:4]) if not CODE.fullmatch(f"{value:.10g}")), 0
        )
        for k in range(run, 0, -1):
            rest = ordered[k:]
            sound = (
                rest[[not CODE.fullmatch(f"{v:.10g}") or abs(v) < 10 for v in rest]]
                if len(rest) < 200
                else rest[:-3]
            )
            if len(sound) < 2:
                continue
            code, gap, span = ordered[k - 1], abs(ordered[k - 1] - rest[0]), np.ptp(sound)
            reach = 1 if len(sound) > MANY_VALUES or code < 0 else 8  # a few prices may end in 99
            step = span / (len(sound) - 1)
            alone_below_zero = code < 0 <= rest.min() and gap > 5 * step and len(sound) > 2
            if (
                (gap > reach * span and abs(code) > 1)
                or alone_below_zero
                or (code in proven and abs(code) > 90 and gap > 5 * step)
            ):
                found += ordered[:k].tolist()
                break
    return found


def _without_filler_rows(sheet: Sheet, notes: list[str]) -> Sheet:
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
    codes = listing(f"{code:g}" for code in np.unique(numeric[0][filler]))
    notes.append(f"treated as missing: {sheet.where(filler)}, with {codes} in every cell")
    fields = [
        f if f.labels else replace(f, values=np.where(filler, np.nan, f.values))
        for f in sheet.fields
    ]
    return replace(sheet, fields=fields)


def note_lone_zeros(sheet: Sheet, notes: list[str]) -> None:
    """Zero is too often a measurement to be treated as a code unasked."""
    suspects = []
    for field in sheet.fields:
        levels = np.unique(field.values[field.values > 0])
        heap = np.sum(field.values == 0) >= 3 and not np.any(field.values < 0)
        if (
            heap
            and field.labels is None
            and len(levels) > 2 * MANY_VALUES
            and levels[0] > 5 * np.median(np.diff(levels))
            and levels[0] > np.nanmedian(levels) / 12
        ):
            suspects.append(field.name)
    if suspects:
        way = option("missing", [f"{name}=0" for name in suspects])
        notes.append(
            f"0 stands apart from the other values of {listing(map(repr, suspects))}, and was kept."
            f" If it means missing, give {way}"
        )


def with_gaps_settled(sheet: Sheet, options: ReadOptions, notes: list[str]) -> Sheet:
    """Incomplete rows are kept, dropped or refused. An infinite value is never kept."""
    values = sheet.matrix()
    incomplete = ~np.isfinite(values).all(axis=1)
    if not incomplete.any():
        return sheet
    count = f"{incomplete.sum():,} of {len(values):,} rows"
    if options.drop_missing:
        notes.append(f"dropped {count} with missing values")
        return sheet.of_rows(~incomplete)
    for row, k in np.argwhere(~np.isfinite(values) if options.refuse_missing else np.isinf(values))[
        :1
    ]:
        kind = "an infinite value" if np.isinf(values[row, k]) else "a missing value"
        raise ValueError(
            f"column {sheet.fields[k].name!r} has {kind} on {sheet.where(row)}. "
            f"Drop the {count} that are incomplete with {option('drop_missing', True)}"
        )
    empty = np.isnan(values).all(axis=1)
    if empty.any():
        notes.append(f"set aside {sheet.where(empty)}: every cell is missing")
    shares = np.isnan(values[~empty]).mean(axis=0)
    gappy = [
        f"{f.name} {max(share, 0.001):.1%}"
        for f, share in zip(sheet.fields, shares, strict=True)
        if share
    ]
    if gappy:
        notes.append(
            f"missing cells: {', '.join(gappy)}. Each comparison uses the rows that have its"
            " columns, which assumes that cells are missing at random"
        )
    return sheet.of_rows(~empty)
