"""Missing cells: the user's choice of what to do about them, and zeros that may be some."""

import numpy as np

from losam.base.messages import listing, option
from losam.tables.options import ReadOptions
from losam.tables.sheet import Remarks, Sheet

MANY_VALUES = 10  # with fewer distinct values, a frequent one is no sign of a code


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


def with_gaps_settled(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """Incomplete rows are kept, dropped or refused. An infinite value is never kept."""
    values = sheet.matrix()
    incomplete = ~np.isfinite(values).all(axis=1)
    if not incomplete.any():
        return sheet
    count = f"{incomplete.sum():,} of {len(values):,} rows"
    if options.drop_missing:
        remarks.notes.append(f"dropped {count} with missing values")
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
        remarks.notes.append(f"set aside {sheet.where(empty)}: every cell is missing")
    shares = np.isnan(values[~empty]).mean(axis=0)
    gappy = [
        f"{f.name} {max(share, 0.001):.1%}"
        for f, share in zip(sheet.fields, shares, strict=True)
        if share
    ]
    if gappy:
        remarks.details.append(
            f"missing cells: {listing(gappy, most=20)}. Each comparison uses the rows that have its"
            " columns, which assumes that cells are missing at random"
        )
    return sheet.of_rows(~empty)
