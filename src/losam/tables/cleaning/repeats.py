"""Rows that were pasted in several times, told from the natural repeats of few-valued columns."""

import numpy as np

from losam.base.arrays import Bools, Ints
from losam.base.checks import MIN_ROWS
from losam.base.messages import option
from losam.base.notices import Kind
from losam.tables.sheet import Remarks, Sheet

MIN_SHARE = 0.01  # of the rows; fewer repeats do no harm
LONELY_SHARE = 0.7  # higher keeps more true repeats, and more pasted ones
DESIGN_SHARE = 0.1  # of the rows without a near neighbour, under which repeats are by design


def without_repeats(sheet: Sheet, remarks: Remarks) -> Sheet:
    """Rows that repeat by chance have neighbours that differ from them in just one column."""
    columns = [field.values for field in (*sheet.fields, *sheet.roles.values())]
    rng = np.random.default_rng(0)
    n = len(sheet.places)

    def hashed(values: np.ndarray) -> np.ndarray:
        levels, which = np.unique(values, return_inverse=True)
        return rng.integers(2**63, size=len(levels), dtype=np.uint64)[which]

    if len(columns) < 2 or len(np.unique(columns[0], equal_nan=True)) > (1 - MIN_SHARE) * n:
        return sheet
    parts = np.array([hashed(values) for values in columns])
    keys, first, which, counts = np.unique(
        parts.sum(axis=0), return_index=True, return_inverse=True, return_counts=True
    )
    if n - len(keys) <= max(1, MIN_SHARE * n) or len(keys) < MIN_ROWS:
        return sheet
    lonely = counts > 1
    for part in parts:
        _, group, sizes = np.unique(keys - part[first], return_inverse=True, return_counts=True)
        lonely &= sizes[group] == 1
    allowed = counts // np.gcd.reduce(counts)  # the whole table, several times over
    at_rest, particular = _kinds_of_row(sheet, first)
    lonely &= ~at_rest
    if lonely.any() and lonely.sum() >= LONELY_SHARE * np.sum((counts > 1) & ~at_rest):
        pasted = ~at_rest if lonely.sum() > MIN_ROWS else lonely & particular
        allowed = np.where(pasted, 1, allowed)
        if (doubtful := int(np.sum((allowed - 1)[lonely]))) > max(2, MIN_SHARE * n):
            remarks.warn(
                Kind.REPEATS,
                f"{doubtful:,} of {n:,} rows repeat a few others exactly, and were kept. If they"
                " are copies and not separate observations, remove them.",
            )
    elif (
        lonely.mean() < DESIGN_SHARE and allowed.max() == 1
    ):  # a balanced design, or a full factorial
        return sheet
    if allowed.sum() > n - max(2, MIN_SHARE * n):
        return sheet
    ranking = np.argsort(which, kind="stable")
    occurrence = np.empty(n, int)
    occurrence[ranking] = np.arange(n) - np.repeat(np.cumsum(counts) - counts, counts)
    kept = occurrence < allowed[which]
    remarks.note(
        Kind.REPEATS,
        f"{n - kept.sum():,} of {n:,} rows were repeated copies of others, and each is counted"
        f" once. If they are separate observations, give {option('keep', ['repeats'])}",
    )
    return sheet.of_rows(kept)


def _kinds_of_row(sheet: Sheet, first: Ints) -> tuple[Bools, Bools]:
    """Return whether each distinct row is at rest, and whether it is too particular to recur.

    At rest, as on a dry day, half its numbers are 0 or at their column's end. A particular row has
    two numbers that no other row has.
    """
    resting, unshared = np.zeros((2, len(first)), int)
    numeric = [field.values[first] for field in sheet.fields if field.labels is None]
    for values in numeric:
        _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
        rests = (values == 0) | (values == np.nanmin(values)) | (values == np.nanmax(values))
        resting += rests & (len(counts) > 2)
        unshared += ~rests & (counts[which] == 1) & (values % 1 != 0)
    return (2 * resting >= len(numeric)) & (resting > 0) & (unshared < 2), unshared >= 2
