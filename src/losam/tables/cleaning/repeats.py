"""Rows that were pasted in several times, told from observations that are merely alike."""

import numpy as np

from losam.base.arrays import Bools, Ints
from losam.base.checks import MIN_ROWS
from losam.base.messages import option
from losam.base.notices import Kind
from losam.tables.doubts import Doubt, Interpretation
from losam.tables.sheet import Remarks, Sheet

MIN_SHARE = 0.01  # of the rows; fewer repeats do no harm
MIN_NEAR_PAIRS = 0.1  # of those that chance would give, for repeats to be natural


def without_repeats(sheet: Sheet, remarks: Remarks, is_asked: bool) -> Sheet:
    """Count a row once if it is plainly a copy, or if that `is_asked`. An identifier counts too."""
    columns = [field.values for field in (*sheet.identifiers, *sheet.fields, *sheet.roles.values())]
    n = len(sheet.places)
    if not is_asked and (len(columns) < 2 or len(np.unique(columns[0])) > (1 - MIN_SHARE) * n):
        return sheet
    rng = np.random.default_rng(0)
    levels = [np.unique(values, return_inverse=True)[1] for values in columns]
    parts = np.array([rng.integers(2**63, size=n, dtype=np.uint64)[level] for level in levels])
    keys, first, counts = np.unique(parts.sum(axis=0), return_index=True, return_counts=True)
    allowed = np.ones(len(keys), int)
    if not is_asked:
        if n - len(keys) <= max(2, MIN_SHARE * n) or len(keys) < MIN_ROWS:
            return sheet
        at_rest, particular = _kinds_of_row(sheet, first)
        copies = np.gcd.reduce(counts)  # the whole table, several times over
        allowed = counts // copies
        if not _are_natural(keys, parts[:, first], np.where(at_rest, 1, counts)):
            many = np.sum((counts > 1) & ~at_rest) > MIN_ROWS
            allowed = np.where(~at_rest if many else particular, 1, allowed)
            _doubt(int(np.sum((allowed - 1)[~at_rest])), n, remarks)
        elif allowed.max() == 1:  # a balanced design
            return sheet
    if allowed.sum() < n:
        remarks.note(
            Kind.REPEATS,
            f"{n - allowed.sum():,} of {n:,} rows were repeated copies of others, and each is"
            f" counted once. If they are separate observations, give {option('keep', ['repeats'])}",
        )
    ranking = np.argsort(parts.sum(axis=0), kind="stable")
    occurrence = np.arange(n) - np.repeat(np.cumsum(counts) - counts, counts)
    return sheet.of_rows(np.sort(ranking[occurrence < np.repeat(allowed, counts)]))


def _doubt(count: int, n: int, remarks: Remarks) -> None:
    if count > max(2, MIN_SHARE * n):
        separate = Interpretation("separate observations", {"keep": ["repeats"]})
        copies = Interpretation("copies", {"drop_repeats": True})
        finding = f"{count:,} of {n:,} rows repeat a few others exactly."
        remarks.doubts.append(Doubt(Kind.REPEATS, finding, separate, copies, fraction=count / n))


def _are_natural(keys: np.ndarray, parts: np.ndarray, counts: Ints) -> bool:
    """Return whether about as many pairs of rows differ in just one column as chance would give.

    If two rows agree in a column with probability p, each identical pair has (1 - p) / p such
    pairs.
    """

    def pairs(groups: np.ndarray) -> float:
        sizes = np.bincount(np.unique(groups, return_inverse=True)[1], counts)
        return float(sizes @ (sizes - 1) / 2)

    identical, every = pairs(keys), pairs(0 * keys)
    for part in parts:
        agreeing = (pairs(part) - identical) / (every - identical)
        near = pairs(keys - part) - identical
        if near and near * agreeing >= MIN_NEAR_PAIRS * identical * (1 - agreeing):
            return True
    return not identical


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
