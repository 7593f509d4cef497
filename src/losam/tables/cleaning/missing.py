"""Missing cells: the user's choice of what to do about them, and zeros that may be some."""

from dataclasses import replace

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.tables.options import ReadOptions
from losam.tables.sheet import Field, Remarks, Sheet

MANY_VALUES = 20  # with fewer distinct values, a frequent one is no sign of a code
MIN_ZEROS = 3
MIN_TICKS = 5  # and blanks, in a tick box
BLANK = "(blank)"
STEPS_APART = 5  # typical steps between values, from which the least of them is far from 0
NEAR_ZERO = 12  # a least value under this fraction of the median is just the foot of a long tail


def note_lone_zeros(sheet: Sheet, notices: Notices) -> None:
    """Zero is too often a measurement to be treated as a code unasked."""
    suspects = []
    for field in sheet.fields:
        if field.labels is None and _has_lone_zeros(field.values):
            suspects.append(field.name)
    if suspects:
        way = option("missing", [f"{name}=0" for name in suspects])
        notices.note(
            Kind.CODES,
            f"0 stands apart from the other values of {listing(map(repr, suspects))}, and was kept."
            f" If it means missing, give {way}",
            suspects,
        )


def _has_lone_zeros(x: Floats) -> bool:
    """Whether several cells are 0, and a gap parts them from the many values above."""
    levels = np.unique(x[x > 0])
    if np.sum(x == 0) < MIN_ZEROS or np.any(x < 0) or len(levels) <= MANY_VALUES:
        return False
    step = np.median(np.diff(levels))
    return bool(levels[0] > STEPS_APART * step and levels[0] > np.median(levels) / NEAR_ZERO)


def with_missing_settled(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """Incomplete rows are kept, dropped or refused. An infinite value is never kept."""
    values = sheet.matrix()
    incomplete = ~np.isfinite(values).all(axis=1)
    if not incomplete.any():
        return sheet
    count = f"{incomplete.sum():,} of {len(values):,} rows"
    if options.drop_missing:
        remarks.note(Kind.DROPPED, f"dropped {count} with missing values")
        return sheet.of_rows(~incomplete)
    refused = ~np.isfinite(values) if options.refuse_missing else np.isinf(values)
    if refused.any():
        row, k = np.argwhere(refused)[0]
        kind = "an infinite value" if np.isinf(values[row, k]) else "a missing value"
        raise ValueError(
            f"column {sheet.fields[k].name!r} has {kind} on {sheet.where(row)}. "
            f"Drop the {count} that are incomplete with {option('drop_missing', True)}"
        )
    empty = np.isnan(values).all(axis=1)
    if empty.any():
        remarks.note(Kind.DROPPED, f"set aside {sheet.where(empty)}: every cell is missing")
    shares = np.isnan(values[~empty]).mean(axis=0)
    fractions = {f.name: share for f, share in zip(sheet.fields, shares, strict=True) if share}
    if fractions:
        sizes = (f"{name} {max(share, 0.001):.1%}" for name, share in fractions.items())
        remarks.detail(
            Kind.MISSING_VALUES,
            f"missing cells: {listing(sizes, most=20)}. Each comparison uses the rows that have its"
            " columns, which assumes that cells are missing at random",
            fractions,
        )
    return sheet.of_rows(~empty)


def with_tick_boxes(sheet: Sheet, remarks: Remarks) -> Sheet:
    """Return the sheet with each column of one word, or of 1, among blanks as a binary variable."""
    fields = list(sheet.fields)
    filled = ~np.all([np.isnan(field.values) for field in fields], axis=0)
    for k, field in enumerate(fields):
        ticked = ~np.isnan(field.values)
        is_tick = len(field.labels) == 1 if field.labels else np.all(field.values[ticked] == 1)
        if is_tick and min(ticked.sum(), np.sum(filled & ~ticked)) >= MIN_TICKS:
            labels = field.labels and [
                "no" if field.labels[0].casefold() == "yes" else BLANK,
                *field.labels,
            ]
            fields[k] = Field(field.name, np.where(filled, ticked, np.nan), labels)
            remarks.note(
                Kind.CATEGORIES, f"{field.name!r} is a tick box, so blank means no", [field.name]
            )
    return replace(sheet, fields=fields)
